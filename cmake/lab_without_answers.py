# SPDX-License-Identifier: GPL-3.0-or-later
"""Copies a notebook without its folded answers. Usage: lab_without_answers.py LAB COPY."""

import json
import sys
from pathlib import Path

source, copy = map(Path, sys.argv[1:])
lab = json.loads(source.read_bytes())
lab["cells"] = [
    cell for cell in lab["cells"] if not "".join(cell["source"]).startswith("<details>")
]
copy.write_text(json.dumps(lab, indent=1) + "\n")
