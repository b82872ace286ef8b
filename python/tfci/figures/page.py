# SPDX-License-Identifier: GPL-3.0-or-later
"""The report as one self-contained HTML page."""

import base64
from html import escape
from typing import Iterable, Mapping

from .report import Claim, Section

_STYLE = """
body { font: 15px/1.45 system-ui, sans-serif; max-width: 72em; margin: 2em auto; padding: 0 1em }
table { border-collapse: collapse; width: 100%; font-size: 14px }
th, td { border-bottom: 1px solid #ddd; padding: .3em .6em; text-align: left; vertical-align: top }
td:nth-child(4) { white-space: nowrap }
img { max-width: 100% }
figure { margin: 1.5em 0 }
.holds { background: #e3f4e1 }
.exceeded { background: #e1edf8 }
.not-reproduced { background: #fbe3df }
"""
_METHOD = """Every measured value comes from the module's own encoder and exact decoder,
and nothing is tuned to fit. An error rate <b>holds</b> within 25 %, and a gain within 0.15 dB or
15 %, whichever is more. <b>Exceeded</b> means better than published by more than that. Fading is
Rayleigh with the Jakes spectrum at 30 km/h and 2 GHz, with ideal channel knowledge. Power control
steps 1 dB a slot, one slot late, with 4 % of commands wrong, and Eb/N0 is the mean received. Bars
are 95 % confidence intervals."""


def _row(claim: Claim) -> str:
    cells = [f"<td>{escape(cell)}</td>" for cell in claim]
    cells[3] = f'<td class="{claim.verdict.replace(" ", "-")}">{claim.verdict}</td>'
    return f"<tr>{''.join(cells)}</tr>"


def page(sections: Iterable[Section], images: Mapping[str, bytes], made_by: str) -> str:
    """`images` holds each picture as PNG, by name."""
    title = "The TFCI proposals, measured"
    lines = [
        f'<!DOCTYPE html>\n<html lang="en"><meta charset="utf-8"><title>{title}</title>',
        f"<style>{_STYLE}</style><h1>{title}</h1><p>{_METHOD}</p><p>{escape(made_by)}</p>",
    ]
    header = "".join(f"<th>{name.capitalize()}</th>" for name in Claim._fields)
    for section in sections:
        lines.append(f"<h2>{escape(section.title)}</h2><table><tr>{header}</tr>")
        lines += [*map(_row, section.claims), "</table>"]
        for name, caption, _ in section.pictures:
            data = base64.b64encode(images[name]).decode()
            lines.append(
                f'<figure><img alt="{escape(caption)}" src="data:image/png;base64,{data}">'
            )
            lines.append(f"<figcaption>{escape(caption)}</figcaption></figure>")
    return "\n".join(lines) + "\n</html>\n"
