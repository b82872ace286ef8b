# SPDX-License-Identifier: GPL-3.0-or-later
"""The installed GRC definitions, as GNU Radio Companion reads them."""

import re
import subprocess
import sys

import numpy as np
import pytest
from companion import DEFINITIONS, Canvas
from gnuradio import tfci
from gnuradio.grc.core import Messages
from numpy.testing import assert_array_equal
from signatures import defaults_of
from support import ROOT, bpsk, build_with_cmake, finish, run

MASK = "00101000011000111111000001110111"
LACKING_KERNEL = "neon" if "sse" in tfci.kernels() else "avx2"
# They need a window, which the examples and qa_widgets.py give them.
WIDGETS = {name for name, block in DEFINITIONS.items() if block["category"].endswith("Displays")}
every_block = pytest.mark.parametrize("name", sorted(DEFINITIONS.keys() - WIDGETS))


def made(name, folder, **fields):
    """What the generated flowgraph makes of one block."""
    canvas = Canvas()
    canvas.add(name, "made", **fields)
    return canvas.load(folder).made


TDD_BLOCKS = (
    "tfci_tdd_transmitter_bc",
    "tfci_tdd_receiver_cf",
    "tfci_psk8_decoder_cs",
    "tfci_channel_bc",
)


def test_the_files_are_fresh(tmp_path):
    subprocess.run([sys.executable, ROOT / "tools/grc/generate.py", tmp_path], check=True)
    files = [
        {p.name: p.read_text() for p in folder.iterdir()} for folder in (tmp_path, ROOT / "grc")
    ]
    assert files[0] == files[1], "run tools/grc/generate.py"


@pytest.mark.parametrize("name", sorted(DEFINITIONS))
def test_the_help_explains_each_field_once(name):
    block = DEFINITIONS[name]
    for field in block["parameters"]:
        lines = re.findall(rf"^{re.escape(field['label'])}: \S.*\.$", block["documentation"], re.M)
        assert len(lines) == 1, field["label"]
        labels = field.get("option_labels", [])
        assert len(set(labels)) == len(field.get("options", []))
        assert not set(labels) & set(field.get("options", []))


@every_block
def test_a_slider_acts_or_the_help_says_that_it_does_not(name, tmp_path, caplog):
    block, last_line = DEFINITIONS[name], DEFINITIONS[name]["documentation"].splitlines()[-1]
    acting = re.split(", | and ", "".join(re.findall(r"acts on (.*?)\.", last_line)))
    assert "does not act" in last_line
    canvas, fields = Canvas(), [f for f in block["parameters"] if f["dtype"] != "enum"]
    for field in fields:
        value = repr(field["default"]) if field["dtype"] == "string" else field["default"]
        canvas.add("variable", "slider_" + field["id"], value=value)
    canvas.add(name, "made", **{field["id"]: "slider_" + field["id"] for field in fields})
    source, top = canvas.generate(tmp_path).read_text(), canvas.load(tmp_path)
    for field in fields:
        variable = "slider_" + field["id"]
        setter = source.split(f"def set_{variable}(")[1].split("def ")[0]
        assert ("self.made.set_" in setter) == (field["label"] in acting), field["label"]
        value = getattr(top, variable)
        # GRC's default slider gives floats.
        getattr(top, "set_" + variable)(float(value) if type(value) is int else value)
    assert not caplog.records


def test_a_wrong_value_from_a_slider_is_logged_and_the_old_one_stays(tmp_path, caplog):
    canvas = Canvas()
    canvas.add("variable", "slider", value="5")
    canvas.add("tfci_hard_split_encoder_sb", "made", dch_bits="slider")
    top = canvas.load(tmp_path)
    for value in (6.0, 6.5, 12.0):
        top.set_slider(value)
    assert top.made.dch_bits() == 6 and len(caplog.records) == 2
    assert "made keeps its setting: dch_bits is 12, but" in caplog.text


@every_block
def test_defaults_are_those_of_python(name):
    canvas = Canvas()
    block = canvas.add(name)
    assert canvas.errors() == []
    values = {key: param.get_evaluated() for key, param in block.params.items()}
    values.update(
        {key: value == "True" for key, value in values.items() if value in ("True", "False")}
    )
    subject = getattr(tfci, name[5:].replace("_xx", "_bb"))
    defaults = defaults_of(getattr(subject, "make", subject))
    if "code" in values:
        assert list(block.params["code"].options)[:11] == [f.name for f in tfci.code_families()]
        usual = tfci.code("tdd-8psk" if name in TDD_BLOCKS else "fdd")
        assert tfci.code(values["code"], values["bits"], values["length"]) == usual
    if "physical" in values:
        defaults.update(defaults_of(tfci.transport_link))
        assert (values["physical"], defaults.pop("channel")) == ("by-formats", "")
    if "timeslot" in values:
        del defaults["channel"]
        defaults.update(defaults_of(tfci.tdd_channel))
    if "ovsf" in values and "channel" in defaults:
        defaults.update(defaults_of(tfci.downlink_channel))
        defaults["channel"] = defaults.pop("type")
    for key in defaults.keys() - {"name", "marker"} - ({"bits"} if name == "tfci_code" else set()):
        assert values[key] == defaults[key], key


@pytest.mark.parametrize("kind, suffix", [("byte", "bb"), ("float", "ff"), ("complex", "cc")])
def test_the_default_marker_is_that_of_python(kind, suffix, tmp_path):
    block = made("tfci_first_interleaver_xx", tmp_path, type=kind, keep_pruned="True")
    usual = getattr(tfci, "first_interleaver_" + suffix)([5, 2, 5, 5], keep_pruned=True)
    assert_array_equal(run(block, [1] * 17).data, run(usual, [1] * 17).data)


SOFT = (
    "digital_chunks_to_symbols_xx",
    {"in_type": "byte", "out_type": "float", "symbol_table": "[-1, 1]", "dimension": 1},
)


@pytest.mark.parametrize(
    "between",
    [
        [SOFT],
        ["channel_bf"],
        ["frame_mapper_bb", SOFT, "frame_demapper_ff"],
        ["frame_mapper_bb", "uplink_transmitter_bc", "uplink_receiver_cf", "frame_demapper_ff"],
        ["frame_mapper_bb", "downlink_transmitter_bc", "downlink_receiver_cf", "frame_demapper_ff"],
        ["first_interleaver_xx", "first_deinterleaver_xx", SOFT],
        ["psk8_mapper_bc", "psk8_demapper_cf"],
    ],
    ids=range(7),
)
def test_blocks_work_together_as_they_come(between, tmp_path):
    canvas, values = Canvas(), list(range(100, 151))  # Whole TTIs, and whole symbols.
    canvas.wire(
        canvas.add("blocks_vector_source_x", type="short", vector=values, repeat="False"),
        *[
            canvas.add("tfci_" + link) if isinstance(link, str) else canvas.add(link[0], **link[1])
            for link in ["encoder_sb", *between, "ifht_decoder_fs"]
        ],
        canvas.add("blocks_vector_sink_x", "sink", type="short"),
    )
    top = canvas.load(tmp_path)
    finish(top)
    assert top.sink.data() == values


SHARED_CODES = [
    ({}, tfci.code()),
    ({"code": "split", "bits": "7", "mother": "True"}, tfci.code("split", 7).mother()),
    ({"length": "40", "positions": "range(2, 40)"}, tfci.code("fdd:10:40").select(range(2, 40))),
    (
        {"code": "custom", "ones": "False", "length": "30"},
        tfci.custom_code([MASK], False).resized(30),
    ),
    ({"code": "custom", "masks": f"{MASK}, {MASK[::-1]}"}, tfci.custom_code([MASK, MASK[::-1]])),
    ({"code": "text", "value": "nr:11:20", "mother": "True"}, tfci.code("nr", 11, 20)),
]


@pytest.mark.parametrize("fields, code", SHARED_CODES, ids=range(len(SHARED_CODES)))
def test_blocks_share_a_code_variable(fields, code, tmp_path):
    canvas = Canvas()
    canvas.add("tfci_code", "tfci_code_0", **fields)
    for name, block in DEFINITIONS.items():
        keys = {field["id"] for field in block["parameters"]}
        if "code_text" in keys and name not in {*TDD_BLOCKS, *WIDGETS}:  # TDD takes few lengths.
            shared = (
                {"code": "text", "bits": "99"} if "code" in keys else {"code_text": "tfci_code_0"}
            )
            canvas.add(name, name[5:], **shared)
    top = canvas.load(tmp_path)
    assert top.tfci_code_0 == canvas.graph.namespace["tfci_code_0"] == str(code)
    assert_array_equal(run(top.encoder_sb, [45]).data, code.encode(45)[0])
    assert run(top.ifht_decoder_fs, bpsk(code.encode(45))).data.tolist() == [45]


@pytest.mark.parametrize(
    "typed, positions",
    [
        ("range(2, 32)", range(2, 32)),
        ("[3, 1, 3]", [3, 1, 3]),
        ("3, 1, 3", [3, 1, 3]),
        ("0", [0]),
        ("", range(32)),
        ("None", range(32)),
        ("[i % 8 == 0 for i in range(32)]", [0, 8, 16, 24]),
    ],
)
def test_a_list_may_be_typed_in_any_way(typed, positions, tmp_path):
    block = made("tfci_encoder_sb", tmp_path, positions=typed)
    assert_array_equal(run(block, [145]).data, tfci.code().encode(145)[0, list(positions)])
    block = made("tfci_ifht_decoder_fs", tmp_path, bits="5", allowed=typed)
    assert set(run(block, bpsk(tfci.code().encode(range(32)))).data) == set(positions)


@pytest.mark.parametrize(
    "name, fields, sentence",
    [
        ("encoder_sb", {"code": "split"}, "Bits for code split is 10, but it must be from 1 to 9."),
        ("encoder_sb", {"bits": "2**40"}, "Bits is 1099511627776, which is too large."),
        ("encoder_sb", {"length": "30", "positions": "[30]"}, "An entry of Positions is 30, but"),
        ("encoder_sb", {"positions": "[1.5]"}, "An entry of Positions is 1.5, but"),
        ("encoder_sb", {"code": "text"}, "TFCI Code is 'tfci_code_0', but the flowgraph has no"),
        ("encoder_sb", {"code": "text", "code_text": "fdd:11"}, "Bits for code fdd is 11, but"),
        ("code", {"code": "custom", "masks": "0101"}, "Masks must be independent, but"),
        ("code", {"code": "cqi"}, "Bits for code cqi is 10, but it must be 5."),
        ("fec_decoder", {"code": "cqi"}, "Bits for code cqi is 10, but it must be 5."),
        ("fec_encoder", {"ndim": "1", "dim1": "0"}, "Dimension 1 is 0, but"),
        ("ifht_decoder_fs", {"bits": "4", "allowed": "[16]"}, "An entry of Allowed Values is 16,"),
        ("ifht_decoder_fs", {"kernel": LACKING_KERNEL}, f"Kernel is '{LACKING_KERNEL}', but"),
        ("pdu_decoder", {"invert": "'No'"}, "Invert is 'No', but it must be True or False."),
        ("pdu_decoder", {"false_alarm": "0"}, "False Alarm Rate is 0, but"),
        ("pdu_decoder", {"false_alarm": "'low'"}, "False Alarm Rate is 'low', but"),
        ("hard_split_encoder_sb", {"dch_bits": "0"}, "DCH Bits is 0, but it must be from 1 to 9."),
        (
            "frame_mapper_bb",
            {"length": "120", "link": "uplink"},
            "Length is 120, but it must be 30",
        ),
        ("first_interleaver_xx", {"segments": "[1, 2, 3]"}, "The number of Segments is 3, but"),
        ("first_interleaver_xx", {"segments": "[1.5]"}, "Segments is [1.5], but"),
        ("first_interleaver_xx", {"prune": "left"}, "Prune is 'left', but"),
        ("first_interleaver_xx", {"marker": "256"}, "Marker is 256, but"),
        ("downlink_transmitter_bc", {"slot_format": "2"}, "Slot Format"),
        ("uplink_receiver_cf", {"sample_rate": "1.8e6"}, "Sample Rate is 1800000, but"),
        ("uplink_receiver_cf", {"gap": "4, 9"}, "The Gap's slots in one frame is 9, but"),
        ("downlink_receiver_cf", {"gap": "4, 3"}, "Gap is given, but on the downlink only a DPCH"),
        ("uplink_transmitter_bc", {"ebn0": "'low'"}, "Eb/N0 (dB) is 'low', but"),
        ("channel_bf", {"hard": "'No'"}, "Hard Decisions is 'No', but"),
        ("channel_bf", {"seed": "-1"}, "Seed is -1, but"),
        ("channel_bc", {"channel": "rice"}, "Channel is 'rice', but"),
        ("fading_cc", {"delays": "0, -1"}, "Delays is [0, -1], but"),
        ("uplink_receiver_cf", {"code_text": "mine"}, "TFCI Code is 'mine', but"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_refusal_is_one_sentence(name, fields, sentence):
    canvas = Canvas()
    canvas.add("tfci_" + name, **fields)
    (error,) = canvas.errors()
    assert error.startswith(sentence) and error.endswith(".")


def set_as_advised(block, sentence):
    label, bits = re.search(
        r'Code to "(.*)", Bits to (\d+) and Mother Word to Yes', sentence
    ).groups()
    (name,) = [key for key, text in block.params["code"].options.items() if text == label]
    for key, value in {"code": name, "bits": bits, "mother": "True"}.items():
        block.params[key].set_value(value)


@pytest.mark.parametrize(
    "stages, fields",
    [
        (("hard_split_puncturer_bb", "hard_split_depuncturer_ff"), {}),
        (
            ("hard_split_puncturer_bb", "hard_split_depuncturer_ff"),
            {"dch_bits": 3, "draft": "True"},
        ),
        (("psk8_repeater_puncturer_bb", "psk8_combiner_ff"), {}),
        (("psk8_repeater_puncturer_bb", "psk8_combiner_ff"), {"bits": 5, "mode": "repeat"}),
    ],
    ids=range(4),
)
def test_grc_says_what_to_set_beside_a_stage_and_that_works(stages, fields, tmp_path, monkeypatch):
    canvas, values, warned = Canvas(), list(range(8)), []
    monkeypatch.setattr(Messages, "send_warning", warned.append)
    sender, receiver = (canvas.add("tfci_" + name, **fields) for name in stages)
    canvas.wire(sender, canvas.add(SOFT[0], **SOFT[1]), receiver)
    source = canvas.add("blocks_vector_source_x", type="short", vector=values, repeat="False")
    coders = []
    for port in range(len(sender.sinks)):
        coders += [canvas.add("tfci_encoder_sb"), canvas.add("tfci_ifht_decoder_fs")]
        head = canvas.add("blocks_head", type="byte")
        canvas.wire(source, coders[-2], head)
        canvas.graph.connect(head.sources[0], sender.sinks[port])
        canvas.graph.connect(receiver.sources[port], coders[-1].sinks[0])
        canvas.wire(coders[-1], canvas.add("blocks_vector_sink_x", f"sink_{port}", type="short"))
    assert len(canvas.errors()) + len(warned) == len(coders)
    for coder in coders:
        own = [text for text in warned if text.startswith(coder.name + " ")]
        set_as_advised(coder, *own, *coder.params["code"].get_error_messages())
    top = canvas.load(tmp_path)
    finish(top)
    assert all(getattr(top, f"sink_{port}").data() == values for port in range(len(sender.sinks)))


def test_another_code_that_stands_the_puncturing_is_not_refused(monkeypatch):
    canvas, warned = Canvas(), []
    monkeypatch.setattr(Messages, "send_warning", warned.append)
    canvas.wire(
        canvas.add("tfci_encoder_sb", "mine", bits=4), canvas.add("tfci_hard_split_puncturer_bb")
    )
    assert canvas.errors() == canvas.errors() == [] and len(warned) == 1
    assert warned[0].startswith("mine has an unusual code. For the Hard Split Puncturer, set Code")


def test_valid_without_confidence_is_caught():
    canvas = Canvas()
    decoder = canvas.add("tfci_ifht_decoder_fs")
    canvas.graph.connect(decoder.sources[2], canvas.add("blocks_null_sink", type="byte").sinks[0])
    assert canvas.errors() == ["To use valid, connect confidence too, if only to a Null Sink."]
    canvas.graph.connect(decoder.sources[1], canvas.add("blocks_null_sink", type="float").sinks[0])
    assert canvas.errors() == []


def test_uplink_data_without_a_dpdch_is_caught():
    canvas = Canvas()
    receiver = canvas.add("tfci_uplink_receiver_cf")
    canvas.graph.connect(receiver.sources[1], canvas.add("blocks_null_sink", type="float").sinks[0])
    assert canvas.errors() == ["DPDCH is None, but the data port needs a spreading factor."]


def test_a_code_of_distance_zero_gets_one_warning(monkeypatch):
    canvas, said = Canvas(), []
    monkeypatch.setattr(Messages, "send_warning", said.append)
    canvas.add("tfci_code", "too_short", length="15")
    canvas.add("tfci_encoder_sb", length="16")
    assert canvas.errors() == canvas.errors() == []
    assert len(said) == 1 and "too_short has distance 0" in said[0]


def test_every_cpp_template_compiles_and_gives_the_right_code(tmp_path):
    canvas = Canvas("cpp")
    for name, value in {"rate": "7.68e6", "flip": "False", "ratio": "7", "alarm": "0.1"}.items():
        canvas.add("variable", name, value=value)
    for i, (fields, _) in enumerate(SHARED_CODES):
        canvas.add("tfci_code", f"code_{i}", **fields)
    other_values = {
        "code": "split",
        "bits": "3 + 4",
        "mother": "True",
        "positions": "range(2, 32)",
        "allowed": "1, 2",
        "false_alarm": "alarm",
        "invert": "flip",
        "dch_bits": "ratio",
        "draft": "True",
        "type": "complex",
        "segments": "range(1, 3)",
        "keep_pruned": "True",
        "marker": "1 - 2j",
        "sample_rate": "rate",
        "scrambling_code": "2**8",
        "live": "True",
        "start_tag": 'a "True" start',
        "code_text": "code_0",
        "ebn0": "alarm",
        "dpdch_sf": "64",
    }
    for name, block in DEFINITIONS.items():
        python_only = {
            "tfci_fading_cc",
            "tfci_fec_encoder",
            "tfci_fec_decoder",
            "tfci_tdd_constellation",
            *WIDGETS,
        }
        assert ("cpp" in block["flags"]) != (name in python_only)
        if "cpp" in block["flags"]:
            keys = [field["id"] for field in block["parameters"]]
            others = {key: other_values[key] for key in keys if key in other_values}
            if name in TDD_BLOCKS:
                others.update(positions="range(24)", scrambling_code="2**6")
            for fields in ({}, {key: value for key, value in others.items() if key in keys}):
                canvas.add(name, **fields)
    for i in range(len(SHARED_CODES)):
        canvas.wire(
            canvas.add("blocks_file_source", type="short", file='"value.i16"', repeat="False"),
            canvas.add("tfci_encoder_sb", code="text", code_text=f"code_{i}"),
            canvas.add("blocks_file_sink", type="byte", file=f'"word_{i}.u8"'),
        )
    np.int16(45).tofile(tmp_path / "value.i16")
    subprocess.run(
        [build_with_cmake(canvas.generate(tmp_path)) / "canvas"],
        cwd=tmp_path,
        check=True,
        timeout=120,
    )
    for i, (_, code) in enumerate(SHARED_CODES):
        assert_array_equal(np.fromfile(tmp_path / f"word_{i}.u8", "u1"), code.encode(45)[0])
