# SPDX-License-Identifier: GPL-3.0-or-later
"""Numbers in text, as people save it."""
