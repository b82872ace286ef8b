# SPDX-License-Identifier: GPL-3.0-or-later
"""What the GRC definitions call while a flowgraph is edited, and when a variable changes."""

from .checks import check as check, is_editing as is_editing  # noqa: F401
from .cpp_text import cpp as cpp, cpp_list as cpp_list  # noqa: F401
from .fields import (  # noqa: F401
    channel_count as channel_count,
    code_bits as code_bits,
    code_text as code_text,
    listed as listed,
)
from .setters import try_setter as try_setter  # noqa: F401
