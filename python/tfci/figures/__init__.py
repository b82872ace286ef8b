# SPDX-License-Identifier: GPL-3.0-or-later
"""Redraws the results of the five proposals, and checks their claims."""

from . import better_codes, fdd_code, hard_split, interleaver, psk8, transport

SECTIONS = (
    fdd_code.section,
    hard_split.section,
    psk8.section,
    interleaver.section,
    transport.section,
    better_codes.section,
)
