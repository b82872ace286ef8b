# SPDX-License-Identifier: GPL-3.0-or-later
"""Takes a recording through a receiver, to frames, cells or a link test's counts."""
