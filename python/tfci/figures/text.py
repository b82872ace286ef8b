# SPDX-License-Identifier: GPL-3.0-or-later
"""The page's own words. They are HTML."""

TITLE = "The TFCI proposals, measured"

OPENING = """Every 3G radio frame carries a Transport Format Combination Indicator (TFCI), a number
of up to 10 bits that says how to read the rest. Five 3GPP proposals say how to code it, and how to
interleave a compressed frame. This page repeats their measurements with an exact decoder."""

TERMS = """An (n,k) code sends k information bits in n. Its distance is the fewest bits in which two
words differ. AWGN is additive white Gaussian noise, and Eb/N0 is the energy of an information bit
over the noise density. A gain is the Eb/N0 that is saved at the same word error rate."""

VERDICTS = """An error rate <b>holds</b> within 25 %, and a gain within 0.15 dB or 15 %, whichever
is more. <b>Better</b> means a lower error rate or a larger gain than that, and <b>not
reproduced</b> means worse. <b>Not claimed</b> marks a figure that no proposal gives. Bars are 95 %
confidence intervals."""

INFERENCE = """The proposals leave out the settings below. They are <b>inferred</b>: they were
chosen because they reproduce the published points, so a verdict that rests on them is no
independent proof."""

INFERRED = (
    "Fading is Rayleigh with the Jakes spectrum, at 30 km/h and 2 GHz.",
    "The receiver knows the channel exactly.",
    "An FDD word is spread over 15 slots in 10 ms. A TDD word's halves are 5 ms apart.",
    "Two paths are equally strong, and are combined by maximum ratio.",
    (
        "Power control steps 1 dB a slot, one slot late, with 4 % of its commands wrong. Eb/N0 is"
        " the mean that is received."
    ),
    "The pair's two words are sent back to back, unless a row says otherwise.",
    "Three of the 7-bit curves count Eb over 10 bits. Each says so in its row.",
)

REFERENCES = (
    (
        "Samsung, <i>Harmonization impact on TFCI and New Optimal Coding for extended TFCI with"
        " almost no Complexity increase</i>, July 1999. Its first version is R1-99913; the text"
        " used here may be a revision."
    ),
    (
        "Mitsubishi Electric, <i>Discussion on De-shuffling in place of 1st IL in the context of"
        " Compressed Mode by puncturing</i>, Beijing, January 2000."
    ),
    (
        "A text proposal for TS 25.222 on TFCI coding for 8PSK in 1.28 Mcps TDD, against TR"
        " 25.928. Its title and number are lost."
    ),
    (
        "Samsung's proposal for the Release 5 work item <i>Enhancement on the DSCH Hard Split"
        " Mode</i>, and its revision. Their titles and numbers are lost."
    ),
)
