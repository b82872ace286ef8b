# SPDX-License-Identifier: GPL-3.0-or-later
"""The 3GPP TFCI codes: encoders, an exact fast decoder, and GNU Radio blocks."""

from .tfci_python import *  # noqa: F401, F403
from .tfci_python import version as __version__  # noqa: F401
