# SPDX-License-Identifier: GPL-3.0-or-later
"""Another name for tfci.find_offsets."""

from .tfci_python import find_offsets as find_offsets  # noqa: F401
