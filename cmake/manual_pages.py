# SPDX-License-Identifier: GPL-3.0-or-later
"""Turns the manual's pages into HTML. Usage: manual_pages.py SOURCE_FOLDER OUTPUT_FOLDER."""

import html
import re
import sys
from pathlib import Path

import markdown

STYLE = """
body { font: 17px/1.5 system-ui, sans-serif; max-width: 54em; margin: 1.5em auto; padding: 0 1em }
img { max-width: 100% }
pre { background: #f4f6f8; padding: .7em; overflow-x: auto }
code { font-size: 90% }
table { border-collapse: collapse; display: block; overflow-x: auto }
th, td { border: 1px solid #ccc; padding: .3em .6em; text-align: left; vertical-align: top }
"""


def as_html(text: str, first_page: str) -> str:
    body = markdown.markdown(text, extensions=["tables", "fenced_code", "toc"])
    body = re.sub(r'(href="[\w./]+)\.md\b', r"\1.html", body)
    title = html.escape(text.splitlines()[0].lstrip("# "))
    return (
        '<!DOCTYPE html>\n<html lang="en"><meta charset="utf-8">'
        '<meta name="viewport" content="width=device-width, initial-scale=1">'
        f"<title>{title}</title><style>{STYLE}</style>\n"
        f'<nav><a href="{first_page}#manual">All pages</a></nav>\n{body}\n</html>\n'
    )


def main() -> None:
    source, output = map(Path, sys.argv[1:])
    for page in (*source.glob("*.md"), *source.glob("docs/*.md")):
        made = output / page.relative_to(source).with_suffix(".html")
        made.parent.mkdir(parents=True, exist_ok=True)
        first_page = "README.html" if page.parent == source else "../README.html"
        made.write_text(as_html(page.read_text("utf-8"), first_page), "utf-8")


if __name__ == "__main__":
    main()
