# SPDX-License-Identifier: GPL-3.0-or-later
"""What a file is, and the numbers that it holds, for soft bits and for I/Q alike."""
