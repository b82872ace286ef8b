# SPDX-License-Identifier: GPL-3.0-or-later
"""Numbers in the containers that users have, written by the programs that make them."""

import bz2
import gzip
import io
import lzma
import struct
import tarfile
import zipfile
import zlib

import numpy as np
import scipy.io
from gnuradio import blocks, gr
from support import finish, tag


def saved(save, *arguments, **named):
    file = io.BytesIO()
    save(file, *arguments, **named)
    return file.getvalue()


def npy(array):
    return saved(np.save, array)


def mat(compressed=True, version="5", **arrays):
    return saved(scipy.io.savemat, arrays, format=version, do_compression=compressed)


def zipped(members):
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return file.getvalue()


def tarred(members):
    file = io.BytesIO()
    with tarfile.open(None, "w", file) as archive:
        for name, content in members.items():
            member = tarfile.TarInfo(name)
            member.size = len(content)
            archive.addfile(member, io.BytesIO(content))
    return file.getvalue()


def sdriq(data, bits=16, rate=7_680_000, frequency_hz=2_140_000_000):
    header = struct.pack("<IQQII", rate, frequency_hz, 1_772_445_600_000, bits, 0)
    return header + struct.pack("<I", zlib.crc32(header)) + data


def iq_tar(data, samples, **changed):
    name = "File.complex.1ch.int16"
    fields = {"Samples": samples, "Clock": 7.68e6, "Format": "complex", "DataType": "int16"}
    fields |= {"ScalingFactor": 3e-5, "NumberOfChannels": 1, "DataFilename": name, **changed}
    xml = (
        '<?xml version="1.0" encoding="UTF-8"?><RS_IQ_TAR_FileFormat fileFormatVersion="1">'
        + "".join(f"<{key}>{value}</{key}>" for key, value in fields.items() if value is not None)
        + '<UserData><SpectrumAnalyzer><CenterFrequency unit="Hz">2140000000</CenterFrequency>'
        + "</SpectrumAnalyzer></UserData></RS_IQ_TAR_FileFormat>"
    )
    return tarred({"File.xml": xml.encode(), name: data, "open_in_browser.xslt": b"<a/>"})


def octave(**matrices):
    """As Octave's save writes by default."""
    text = "# Created by Octave 8.4.0, Mon Mar 02 10:00:00 2026 GMT\n"
    for name, rows in matrices.items():
        text += f"# name: {name}\n# type: matrix\n# rows: {len(rows)}\n# columns: {len(rows[0])}\n"
        text += "".join("".join(f" {cell}" for cell in row) + "\n" for row in rows) + "\n\n"
    return text.encode()


PACKERS = {
    "": lambda name, content: content,
    ".gz": lambda name, content: gzip.compress(content, 1),
    ".xz": lambda name, content: lzma.compress(content, preset=0),
    ".bz2": lambda name, content: bz2.compress(content, 1),
    ".zip": lambda name, content: zipped({"__MACOSX/._" + name: b"x", "run/" + name: content}),
}


def meta_sink(path, items, rate=7.68e6, detached=False, segment=50, tags=()):
    """Writes with GNU Radio's own block, and returns the file's content."""
    is_iq = np.iscomplexobj(items)
    source = getattr(blocks, "vector_source_" + "fc"[is_iq])(
        items.ravel().tolist(), False, 1, [tag(*t) for t in tags]
    )
    sink = blocks.file_meta_sink(
        4 << is_iq,
        str(path),
        rate,
        1,
        blocks.GR_FILE_FLOAT,
        is_iq,
        segment,
        detached_header=detached,
    )
    graph = gr.top_block()
    graph.connect(source, sink)
    finish(graph)
    sink.close()
    return path.read_bytes()


def wav(data, bits=16, size=None, rate=7_680_000, before=b"", after=b""):
    block = bits // 4
    fmt = struct.pack("<4sIHHIIHH", b"fmt ", 16, 1, 2, rate, rate * block, block, bits)
    start = (
        b"WAVE" + fmt + before + b"data" + struct.pack("<I", len(data) if size is None else size)
    )
    return b"RIFF" + struct.pack("<I", len(start + data + after)) + start + data + after
