# SPDX-License-Identifier: GPL-3.0-or-later
"""The report as one self-contained HTML page, for a desk and for a phone."""

import base64
import io
import re
from collections import Counter
from html import escape
from typing import Any, Iterator, Sequence

import numpy as np

from . import text
from .report import DIFFERS, EXCEEDED, HOLDS, Claim, Picture, Section

_PANEL_DPI = 150
# The CSV's word would read as a higher error rate, where a lower one is meant.
_VERDICT_WORDS = {EXCEEDED: "better"}
_STYLE = """
body { font: 16px/1.5 system-ui, sans-serif; max-width: 70em; margin: 1.5em auto; padding: 0 1em }
p, li, figcaption { max-width: 50em }
li { margin: .5em 0 }
h2 { margin-top: 1.6em; line-height: 1.2 }
figure { margin: 1.5em 0 .7em; break-inside: avoid }
.panels { display: grid; grid-template-columns: repeat(var(--columns), 1fr); gap: .7em }
img { width: 100%; max-width: 44em }
table { border-collapse: collapse; width: 100%; font-size: 15px }
th, td { padding: .3em .6em; text-align: left; vertical-align: top; overflow-wrap: anywhere }
th, .claim { border-top: 1px solid #ccc }
th:first-child { width: 9em }
.note td { color: #444; padding-top: 0 }
.verdict { padding: .1em .4em; border-radius: .3em; white-space: nowrap; background: #eee }
.holds { background: #cdebc9 }
.exceeded { background: #cfe3f6 }
.not-reproduced { background: #f9d0c9 }
@media (max-width: 700px) {
  .panels { grid-template-columns: 1fr }
  thead, td:empty { display: none }
  table, tbody, tr, td { display: block }
  td { padding: .1em 0 }
  .claim { margin-top: .6em; padding-top: .6em }
  td[data-label]::before { content: attr(data-label) ": "; color: #555 }
}
"""


def _panels(figure: Any) -> Iterator[tuple[str, bytes]]:
    """Yields each plot's title and its own PNG, so that a phone can stack the plots."""
    from matplotlib.backends.backend_agg import FigureCanvasAgg
    from matplotlib.image import imsave

    figure.set_dpi(_PANEL_DPI)
    canvas = FigureCanvasAgg(figure)
    canvas.draw()
    pixels_upwards = np.asarray(canvas.buffer_rgba())[::-1]
    for axes in figure.axes:
        box = axes.get_tightbbox(canvas.get_renderer()).padded(2)
        left, bottom, right, top = np.maximum(box.extents, 0).astype(int)
        png = io.BytesIO()
        imsave(png, pixels_upwards[bottom:top, left:right][::-1].copy(), format="png")
        yield axes.get_title(), png.getvalue()


def _figure(picture: Picture) -> str:
    images = "".join(
        f'<img alt="{escape(title or picture.caption)}"'
        f' src="data:image/png;base64,{base64.b64encode(png).decode()}">'
        for title, png in _panels(picture.figure)
    )
    return (
        f'<figure><div class="panels" style="--columns: {picture.columns}">{images}</div>'
        f"<figcaption>{escape(picture.caption)}</figcaption></figure>"
    )


def _badge(verdict: str, ending: str = "") -> str:
    words = _VERDICT_WORDS.get(verdict, verdict) + ending
    return f'<span class="verdict {verdict.replace(" ", "-")}">{words}</span>'


def _rows(claim: Claim) -> str:
    rows = (
        f'<tr class="claim"><td>{_badge(claim.verdict)}</td>'
        f'<td>{escape(claim.claim)}</td><td data-label="Published">{escape(claim.published)}</td>'
        f'<td data-label="Measured">{escape(claim.measured)}</td></tr>'
    )
    note = re.sub("`(.*?)`", r"<code>\1</code>", escape(claim.note))
    if note:
        rows += f'<tr class="note"><td></td><td colspan="3">{note}</td></tr>'
    return rows


def _table(claims: list[Claim]) -> str:
    headings = "".join(f"<th>{name}</th>" for name in ("Verdict", "Claim", "Published", "Measured"))
    body = "\n".join(map(_rows, claims))
    return f"<table><thead><tr>{headings}</tr></thead><tbody>\n{body}</tbody></table>"


def _summary_line(number: int, section: Section) -> str:
    counts = Counter(claim.verdict for claim in section.claims)
    badges = " ".join(
        _badge(verdict, f": {counts[verdict]}")
        for verdict in (HOLDS, EXCEEDED, DIFFERS)
        if counts[verdict]
    )
    link = f'<a href="#section-{number}">{escape(section.title)}</a>'
    return f"<b>{link}.</b> {escape(section.finding)} {badges}"


def _listed(kind: str, items: Sequence[str]) -> str:
    return f"<{kind}>{''.join(f'<li>{item}</li>' for item in items)}</{kind}>"


def page(sections: Sequence[Section], method: str) -> str:
    """The whole page as HTML. `method` says how the points were measured."""
    lines = [
        '<!DOCTYPE html>\n<html lang="en"><meta charset="utf-8">',
        '<meta name="viewport" content="width=device-width, initial-scale=1">',
        f"<title>{text.TITLE}</title><style>{_STYLE}</style><h1>{text.TITLE}</h1>",
        f"<p>{text.OPENING}</p><h2>Summary</h2>",
        _listed("ul", [_summary_line(*entry) for entry in enumerate(sections, 1)]),
        (
            '<p>The fading results, and three 7-bit curves, rest on <a href="#method">inferred'
            " settings</a>.</p>"
        ),
        f"<p>{text.TERMS}</p>",
    ]
    for number, section in enumerate(sections, 1):
        lines.append(f'<h2 id="section-{number}">{escape(section.title)}</h2>')
        lines.append(f"<p>{escape(section.introduction)}</p>")
        for picture in section.pictures:
            lines += [_figure(picture), _table(picture.claims)]
    lines += [
        f'<h2 id="method">Method</h2><p>{escape(method)}</p><p>{text.VERDICTS}</p>',
        f"<p>{text.INFERENCE}</p>{_listed('ul', text.INFERRED)}",
        "<h2>References</h2><p>All five are contributions to 3GPP TSG RAN WG1.</p>",
        _listed("ol", text.REFERENCES),
    ]
    return "\n".join(lines) + "\n</html>\n"
