# SPDX-License-Identifier: GPL-3.0-or-later
"""The 3GPP TFCI codes: encoders, an exact fast decoder, and GNU Radio blocks."""

from . import grc as grc, plots as plots  # noqa: F401
from .fading import fading_cc as fading_cc  # noqa: F401
from .functions import (  # noqa: F401
    broadcast as broadcast,
    channels as channels,
    receive as receive,
)
from .plain_functions import make_plain as _make_plain
from .simulation import simulate as simulate, union_bound as union_bound  # noqa: F401
from .tfci_python import *  # noqa: F401, F403
from .tfci_python import version as __version__  # noqa: F401

_make_plain(globals())
