# SPDX-License-Identifier: GPL-3.0-or-later
"""A picture keeps a digest of the files that it was made from, so a test can tell if it is old."""

import hashlib
import sys
from pathlib import Path
from typing import Sequence

from PIL import Image, PngImagePlugin


def _digest(sources: Sequence[Path]) -> str:
    return hashlib.sha256(b"".join(source.read_bytes() for source in sources)).hexdigest()


def stamp(picture: Path, sources: Sequence[Path]) -> None:
    notes = PngImagePlugin.PngInfo()
    notes.add_text("source", _digest(sources))
    Image.open(picture).convert("RGB").save(picture, pnginfo=notes, optimize=True)


def check(picture: Path, sources: Sequence[Path]) -> None:
    if Image.open(picture).info.get("source") != _digest(sources):
        sys.exit(f"{picture} is out of date; run {sys.argv[0]}.")
