# SPDX-License-Identifier: GPL-3.0-or-later
"""Opens any file down to its numbers: through compression, archives and headers."""

import os
from typing import Optional

from ..messages import warn
from . import sigmf
from .arrays import read_npy, read_npz
from .folders import PACKED_SUFFIXES, UNPACKERS, Archive, Folder, unpacked
from .iq_tar import description_in, read_iq_tar
from .kinds import kind_of
from .matlab import read_mat
from .meta_sink import read_meta_sink
from .octave import read_octave
from .sdriq import read_sdriq
from .source import Source
from .stored import Request, Stored, choose
from .wav import read_wav

_MOST_LAYERS = 8
_DETACHED = ".hdr"
# Without its signature, a file of this name is damaged, and not raw numbers.
_SIGNED = {".wav": "WAV", ".npy": "NumPy", ".npz": "NumPy", ".sdriq": "intact SDRangel"}


class _Opener:
    def __init__(self, request: Request) -> None:
        self._request = request
        self._layers = 0
        self.has_chosen = False

    def _enter(self, source: Source) -> None:
        self._layers += 1
        if self._layers > _MOST_LAYERS:
            raise ValueError(f"{source.name} is packed more than {_MOST_LAYERS} times over")

    def _unpacked(self, source: Source) -> tuple[Source, str]:
        while (kind := kind_of(source)) in UNPACKERS:
            self._enter(source)
            source = unpacked(source, kind)
        return source, kind

    def _beside(self, folder: Folder, path: str) -> Source:
        """Opens the other file of a pair, and unpacks it only if its name says it is compressed.

        Raw samples could start with any signature, so the content is not asked.
        """
        source = folder.open(path)
        return self._unpacked(source)[0] if path.endswith(PACKED_SUFFIXES) else source

    def _choose(self, source: Source, names: list[str], what: str) -> str:
        """Chooses by --variable. If an archive has one file, --variable chooses inside that."""
        if len(names) == 1 and what == "files":
            return names[0]
        name = choose(source, names, self._request.variable, what)
        self._request, self.has_chosen = self._request._replace(variable=None), True
        return name

    def _archive(self, source: Source, kind: str) -> Stored:
        self._enter(source)
        archive = Archive(source, kind)
        names = archive.names
        if {"[Content_Types].xml", "content.xml"} & set(names):
            raise ValueError(
                f"{source.name} cannot be read: it is a spreadsheet or a document; save it as CSV"
            )
        if names and all(name.endswith(".npy") for name in names):
            self.has_chosen = True
            return read_npz(source, archive, self._request)
        if recordings := [name for name in names if name.endswith(sigmf.META)]:
            return self.open(archive.open(self._choose(source, recordings, "recordings")), archive)
        if self._request.variable is None and (description := description_in(archive)):
            return read_iq_tar(description, archive, self._request)
        detached_headers = {name + _DETACHED for name in names}
        files = [name for name in names if name not in detached_headers]
        return self.open(archive.open(self._choose(source, files, "files")), archive)

    def _sigmf(self, meta: Source, folder: Folder, data: Optional[Source] = None) -> Stored:
        return sigmf.read_sigmf(
            meta, folder, lambda path: self._beside(folder, path), self._request, data
        )

    def _described(self, source: Source, folder: Folder) -> Optional[Stored]:
        """Reads a file by the metadata that lies beside it, or returns None if there is none."""
        if source.path.endswith(sigmf.DATA):
            if meta := folder.find(source.path.removesuffix(sigmf.DATA) + sigmf.META):
                return self._sigmf(self._beside(folder, meta), folder, source)
        if path := folder.find(source.path + _DETACHED):
            headers, kind = self._unpacked(folder.open(path))
            if kind == "meta sink":
                return read_meta_sink(headers, source, self._request)
        return None

    def _meta_sink(self, source: Source, folder: Folder) -> Stored:
        if not source.path.endswith(_DETACHED):
            return read_meta_sink(source, source, self._request)
        path = folder.find(source.path.removesuffix(_DETACHED))
        if path is None:
            raise ValueError(
                f"{source.name} holds a File Meta Sink's headers, and its data is not beside it"
            )
        return read_meta_sink(source, self._beside(folder, path), self._request)

    def open(self, source: Source, folder: Folder) -> Stored:
        source, kind = self._unpacked(source)
        suffix = os.path.splitext(source.path)[1].lower()
        if kind in ("zip", "tar") or suffix == sigmf.ARCHIVE:
            return self._archive(source, kind)
        if kind == "sigmf collection" or suffix == sigmf.COLLECTION:
            self._enter(source)
            path, self.has_chosen = sigmf.recording_of(source, folder, self._request), True
            return self.open(folder.open(path), folder)
        if kind == "sigmf" or suffix == sigmf.META:
            return self._sigmf(source, folder)
        if kind == "mat" or (kind == "raw" and suffix == ".mat"):  # Version 4 has no signature.
            self.has_chosen = True
            return read_mat(source, self._request)
        if kind == "octave":
            self.has_chosen = True
            return read_octave(source, self._request)
        if kind == "sdriq":
            return read_sdriq(source, self._request)
        if kind == "meta sink":
            return self._meta_sink(source, folder)
        if kind == "npy":
            return read_npy(source, self._request)
        if kind == "wav":
            return read_wav(source, self._request)
        if suffix in _SIGNED and (self._request.dtype is None or suffix == ".wav"):
            raise ValueError(f"{source.name} has no {_SIGNED[suffix]} header")
        return self._described(source, folder) or Stored(source, kind, source.pieces())


def open_contents(source: Source, request: Request = Request()) -> Stored:
    opener = _Opener(request)
    stored = opener.open(source, Folder(source))
    if request.variable is not None and not opener.has_chosen:
        warn(f"--variable does nothing, as {source.name} offers no choice")
    return stored
