# SPDX-License-Identifier: GPL-3.0-or-later
"""What a cell says of itself on its broadcast channel."""
