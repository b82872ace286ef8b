# SPDX-License-Identifier: GPL-3.0-or-later
"""Names a file by its content."""

import re

import numpy as np

from .sdriq import is_sdriq
from .source import Source
from .text.lines import first_text

# What can be read. Raw samples match one of these less than once in 10^7 files.
_KINDS = {
    "gzip": rb"\x1f\x8b\x08[\x00-\x1f]",
    "xz": rb"\xfd7zXZ\x00",
    "bzip2": rb"BZh[1-9](?:1AY&SY|\x17rE8P\x90)",
    "zip": rb"PK(?:\x03\x04|\x05\x06)",
    "tar": rb".{257}ustar",
    "npy": rb"\x93NUMPY",
    "mat": rb"MATLAB 5\.0 MAT-file",
    "wav": rb"(?:RIFF|RF64|BW64).{4}WAVE",
    "meta sink": rb"\x09\x07\x02\x00.(?:version|rx_rate|rx_time|size|type|cplx|strt|bytes)",
    "sigmf": rb'(?:\xef\xbb\xbf)?\s*\{(?=.*"global"\s*:\s*\{)(?=.*"core:)',
    "octave": rb"(?:\xef\xbb\xbf|.*[\r\n])?# name: [^\r\n]*[\r\n]+# type: ",
    "sigmf collection": rb'(?:\xef\xbb\xbf)?\s*\{\s*"collection"\s*:',
}

_CONTROL = re.compile(r"[\x00-\x08\x0e-\x19\x1c-\x1f]")

_UNPACK = "; unpack it first"
_AS_CSV = "; save it as CSV"
_CAPTURE = "a packet capture"
_REFUSED = {
    rb"MATLAB 7\.3 MAT-file": "a MAT-file of version 7.3; save it with -v7",
    rb"Octave-1-[LB]": "in Octave's own binary format; save it with -v7",
    rb"\x89HDF\r\n\x1a\n": "an HDF5 file",
    rb"\x28\xb5\x2f\xfd": "compressed with Zstandard" + _UNPACK,
    rb"\x04\x22\x4d\x18": "compressed with LZ4" + _UNPACK,
    rb"LZIP\x01": "compressed with lzip" + _UNPACK,
    rb"7z\xbc\xaf\x27\x1c": "a 7-Zip archive" + _UNPACK,
    rb"Rar!\x1a\x07": "a RAR archive" + _UNPACK,
    rb"\xd0\xcf\x11\xe0\xa1\xb1": "an old Excel or Word file" + _AS_CSV,
    rb"PAR1\x15": "a Parquet file" + _AS_CSV,
    rb"ARROW1": "an Arrow or Feather file" + _AS_CSV,
    rb"SQLite format 3": "an SQLite database",
    rb"\x80[\x04\x05]\x95.{3}\x00{5}|\x80[\x02\x03]c(?:numpy|pandas)": "a Python pickle",
    rb"BLUE(?:IEEE|EEEI)": "a Midas BLUE file",
    rb"TDSm.\x00\x00\x00": "a LabVIEW TDMS file",
    rb"\{TYPE: ?SMU-": "a Rohde & Schwarz waveform",
    rb"\xa1\xb2(?:\xc3\xd4|\x3c\x4d)\x00\x02|(?:\xd4\xc3|\x4d\x3c)\xb2\xa1\x02\x00": _CAPTURE,
    rb"\n\r\r\n.{4}(?:M<\+\x1a|\x1a\+<M)": _CAPTURE,
    rb"riff\x2e\x91\xcf\x11": "a Wave64 file; save it as WAV or RF64",
    rb"RIFX.{4}WAVE": "a big-endian WAV file",
    rb"RIFF.{4}[A-Z]{3}": "a RIFF file, but no WAV",
    rb"FORM.{4}AIF": "an AIFF file; save it as WAV",
    rb"fLaC[\x00\x80]": "a FLAC file; save it as WAV",
    rb"OggS\x00|ID3[\x02-\x04]\x00|\.snd\x00|caff\x00": "a sound file; save it as WAV",
    rb"\x89PNG\r\n|\xff\xd8\xff[\xe0\xe1].{2}(?:JFIF|Exif)|GIF8[79]a": "a picture",
    rb"%PDF-\d": "a PDF document",
    rb"\x7fELF[\x01\x02]": "a program",
    rb"version https://git-lfs": "a Git LFS pointer, and not the data; run git lfs pull",
    rb"(?i:\s*<(?:!doctype html|html))": "a web page; the download may have failed",
    rb"\s*<\?xml": "an XML file",
}


def may_be_text(source: Source) -> bool:
    """Raw samples can pass for letters, but not for clean lines or for many numbers."""
    text = first_text(source)
    if _CONTROL.search(text):
        return False
    # The last letter may be cut in two.
    has_clean_lines = "\n" in text and "\N{REPLACEMENT CHARACTER}" not in text[:-1]
    return has_clean_lines or _share(r"[\d\s,;.]", text) >= 0.25 or not text


def _share(letters: str, text: str) -> float:
    return len(re.findall(letters, text, re.ASCII)) / max(1, len(text))


def _is_surely_text(source: Source) -> bool:
    """Whether it is lines of numbers, whatever its name or --format says."""
    if not may_be_text(source):
        return False
    text = first_text(source)
    has_lines = "\n" in text or "\r" in text
    return has_lines and _share(r"\d", text) > 0.1 and _share(r"[^\x00-\x7f]", text) < 0.1


def seems_to_hold_doubles(head: bytes) -> bool:
    """Read as float32, a double's high half is of an ordinary size, and its low half of any."""
    with np.errstate(invalid="ignore"):
        sizes = np.abs(np.frombuffer(head, "<f4", len(head) // 8 * 2)).reshape(-1, 2)
        sizes = sizes[(sizes != 0).all(axis=1)]
        if len(sizes) < 8:
            return False
        low, high = ((sizes > 1e-12) & (sizes < 1e12)).mean(axis=0)
    return bool(high > 0.95 and low < 0.7)


def kind_of(source: Source) -> str:
    """A key of _KINDS, "sdriq", "text", or else "raw". Other known files are refused."""
    head = source.head()
    for kind, signature in _KINDS.items():
        if re.match(signature, head, re.S):
            return kind
    if is_sdriq(head):
        return "sdriq"
    for signature, what in _REFUSED.items():
        if re.match(signature, head, re.S):
            raise ValueError(f"{source.name} cannot be read: it is {what}")
    return "text" if _is_surely_text(source) else "raw"
