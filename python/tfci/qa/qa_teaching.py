# SPDX-License-Identifier: GPL-3.0-or-later
"""The lab, the drawings, and what the guide and the demos' notes claim."""

import functools
import json
import pydoc
import re

import matplotlib
import numpy as np
import pytest
from companion import EXAMPLES
from gnuradio import tfci
from gnuradio.tfci import examples, lab
from gnuradio.tfci.figures.report import ebn0_at, gain
from gnuradio.tfci.widgets import status
from matplotlib.figure import Figure
from numpy.testing import assert_array_equal
from scipy.linalg import hadamard
from support import ROOT, quick_or_long


def briefly(*arguments, simulate=tfci.simulate, **settings):
    return simulate(*arguments, **{**settings, "errors": 150})


@pytest.mark.parametrize("is_solved", [False, True])
def test_the_lab_runs_and_only_its_answers_solve_it(is_solved, capsys, monkeypatch, tmp_path):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(tfci, "simulate", quick_or_long(briefly, tfci.simulate))
    monkeypatch.setattr(lab, "in_fading", functools.cache(lab.in_fading))
    matplotlib.use("agg")
    cells = json.loads((EXAMPLES / "lab.ipynb").read_text())["cells"]
    texts, names = ["".join(cell["source"]) for cell in cells], {}
    for cell, text, following in zip(cells, texts, [*texts[1:], ""]):
        # An answer follows the cell that checks its task.
        for answer in re.findall(r"<details>.*```python(.*?)```", following * is_solved, re.S):
            exec(answer, names)
        if cell["cell_type"] == "code":
            exec(text, names)
    names["plt"].close("all")
    verdicts = re.findall(r"^(Right(?=\.$)|Not yet(?=\. \S))", capsys.readouterr().out, re.M)
    assert verdicts == ["Right" if is_solved else "Not yet"] * 11
    if is_solved:
        assert names["decoder"].place(700) == (10, 28, -1) and names["mine"].min_distance == 19
        theirs, ours = (ebn0_at(lab.in_fading(names[one]), 1e-3) for one in ("proposal", "mine"))
        assert theirs - ours == pytest.approx(5, abs=0.5) and names["distances"] == [8, 5]


WORD = tfci.code().encode(69)[0]
BETTER = tfci.code("tdd-8psk-optimal")
MEASURED = tfci.measured_point(3, 2000, 20), [
    tfci.measured_point(db, 1000, errors) for db, errors in ((2, 100), (3, 1))
]


@pytest.mark.parametrize(
    "check, answers, said",
    [
        (lab.check_word, [WORD.tolist()], "Right."),
        (lab.check_word, [tuple(map(str, WORD))], "Right."),
        (lab.check_word, [str(WORD)], "Right."),
        (lab.check_word, [WORD ^ (np.arange(32) == 9)], "column 9"),
        (lab.check_word, [WORD[:30]], "yours has 30"),
        (lab.check_word, [2.0 * WORD - 1], "Right."),
        (lab.check_word, ["0b" + "".join(map(str, WORD))], "Right."),
        (lab.check_word, [tfci.code().generator()[[0, 2, 6]].sum(axis=0)], "modulo 2"),
        (lab.check_interleaver, [{9, 5, 7}], "Right."),
        (lab.check_word, [1011], "between the quotes"),
        (lab.check_distance, [12, 6], "The distance is right"),
        (lab.check_distance, ["12", 5], "Set distance to a number"),
        (lab.check_transform, [[3] + [0] * 7, [3] * 8, 0], "Every sign is turned round"),
        (lab.check_place, [10, 668], "The mask is right"),
        (lab.check_split, [7, (10, 22), [8, 5]], "The DCH's comes first"),
        (lab.check_interleaver, [[1, 3, 5]], "at the bottom"),
        (lab.check_puncturing, [BETTER], "Right."),
        (lab.check_puncturing, [list(range(48))], "Its distance is"),
        (lab.check_puncturing, [tfci.code()], "must be (48,10)"),
        (lab.check_puncturing, [tfci.designed(BETTER, 19, 0, [], False)], "Take its .code"),
        (lab.check_puncturing, [None], "Set mine to a code"),
        (lab.check_link, [*MEASURED, 0.5], "Right."),
        (lab.check_link, [*MEASURED, 2], "The interval will do"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_the_labs_hint_fits_the_answer(check, answers, said, capsys):
    check(*answers)
    assert said in capsys.readouterr().out


def test_help_shows_a_function_as_one():
    for item in (tfci.design, tfci.fec_encoder, tfci.kernels):
        assert "PyCapsule" not in pydoc.render_doc(item)
    assert "`.code`" in pydoc.render_doc(tfci.design)


def test_the_guides_rule_from_a_value_to_its_peak():
    code = tfci.code("fdd")
    decoder = tfci.decoder(code)
    for value in range(1024):
        peaks = decoder.stages(2.0 * code.encode(value)[0] - 1, value // 64)[-1]
        assert peaks[value % 32] == (-32 if value & 32 else 32)
    points = 2 ** np.arange(5) @ code.generator()[:5]
    assert points.tolist() == [*range(1, 16), *range(17, 32), 0, 16]


def test_the_glossary_has_the_words_of_the_status_label():
    glossary = (ROOT / "docs/how_it_works.md").read_text().split("## Glossary")[1].lower()
    terms = " ".join(re.findall(r"^\|(.*?)\|", glossary, re.M))
    labels = " ".join(label for label, _ in status._ROWS.values()).lower().split()
    assert {word for word in labels if word.removesuffix("s") not in terms} <= {"state", "last"}


def test_each_stage_is_a_hadamard_transform_of_blocks():
    code = tfci.code("fdd-draft", 10, 30)
    soft = np.random.default_rng(1).integers(-9, 10, 30)
    mask = tfci.code("fdd-draft").encode(5 * 64)[0]
    points = -np.append(soft, [0, 0]) * (1 - 2.0 * mask)
    stages = tfci.decoder(code).stages(soft, 5)
    assert stages.shape == (6, 32)
    for stage, row in enumerate(stages):
        assert_array_equal(row, (points.reshape(-1, 1 << stage) @ hadamard(1 << stage)).ravel())


def test_the_butterflies_that_are_drawn_give_the_numbers_that_are_drawn():
    code, axes = tfci.code("split", 3), Figure().subplots()
    tfci.plots.draw_stages(axes, tfci.decoder(code), 2.0 * code.encode(5) - 1, within=32)
    numbers = {text.get_position(): float(text.get_text()) for text in axes.texts}
    unused, added, subtracted = (line.get_xydata().reshape(-1, 3, 2) for line in axes.lines)
    sums = {place: 0 for place in numbers if place[0] > 0}
    for sign, lines in ((1, added), (-1, subtracted)):
        for start, end, _ in lines:
            sums[tuple(end)] += sign * numbers[tuple(start)]
    assert len(sums) == 3 * 8 and sums.items() <= numbers.items()
    assert len(unused) == 2 * (5 * 32 - 3 * 8)
    (ringed,) = [text for text in axes.texts if text.get_bbox_patch().get_linewidth() == 2]
    assert (ringed.get_position(), ringed.get_text()) == ((3, 5), "10")


@pytest.mark.parametrize(
    "word, allowed, title, first_number",
    [
        ([1, -1, -1, -1, -1, 1, 1, 1], [], "5 wins, in a tie with 6 and 7", "1"),
        ([3, -2, -1, -3, -2, 4, 1, 2], [0, 1, 2], "2 wins among the allowed values", "3"),
        ([0.03, -0.02, -0.01, -0.03, -0.02, 0.04, 0.01, 0.02], [], "5 wins", "0.03"),
        ([0] * 8, [], "0 wins, in a tie with 7 others", "0"),
    ],
)
def test_a_drawing_says_why_its_winner_won(word, allowed, title, first_number):
    axes = Figure().subplots()
    tfci.plots.draw_stages(axes, tfci.decoder(tfci.code("walsh", 3), allowed, invert=True), word)
    assert (axes.get_title(), axes.texts[0].get_text()) == (title, first_number)


def test_every_codes_lightest_words_are_drawn():
    axes = Figure().subplots()
    tfci.plots.draw_weights(axes, {text: tfci.code(text) for text in ("fdd:10:8", "fdd:10")})
    assert axes.get_xlim()[1] > 12


def test_a_gains_margin_is_that_of_repeated_runs():
    def curve(seed):
        return tfci.simulate("fdd:6", [0, 2], errors=10**6, words=2048, seed=seed, threads=1)

    gains = [gain(curve(seed), curve(seed + 1000), 0.08) for seed in range(300)]
    gains_db, margins_db = np.transpose(gains)
    assert 1.96 * gains_db.std() == pytest.approx(margins_db.mean(), rel=0.15)


@pytest.mark.parametrize(
    "code, words, settings, cause",
    [
        ("fdd", 2, {}, "the number of soft bits is 64"),
        ("fdd", 1, {"mask": 16}, "mask is 16"),
        ("fdd", 1, {"within": 16}, "within is 16"),
        ("walsh:7", 1, {}, "has 128 points"),
    ],
)
def test_what_cannot_be_drawn_is_refused(code, words, settings, cause):
    decoder = tfci.decoder(tfci.code(code))
    with pytest.raises(ValueError, match=cause):
        tfci.plots.draw_stages(
            Figure().subplots(), decoder, -np.ones((words, decoder.code.n)), **settings
        )


def test_a_repr_makes_an_equal_object():
    code = tfci.code("fdd", 10, 30)
    for thing, field in (
        (code, "n"),
        (tfci.decoder(code, range(3, 200), 0.5, True, "generic"), "allowed"),
        (tfci.decoder(code, [1, 7], invert=True), "invert"),
        (tfci.code_pair(7, 30, True), "name"),
        (tfci.split_field(3, "dsch"), "field"),
        (tfci.downlink_channel("dpch", 128, 5, 30), "offset"),
        (tfci.tdd_channel(timeslot=5), "timeslot"),
    ):
        again = eval(repr(thing))
        assert repr(again) == repr(thing) and getattr(again, field) == getattr(thing, field)
    assert "allowed=range(3, 200)" in repr(tfci.decoder(code, range(3, 200)))
    assert "frames=[2, 1]" in repr(tfci.first_interleaving([2, 1]))
    assert "name='fdd', min_bits=1" in repr(tfci.code_families()[0])


def test_the_guides_facts_about_the_rows():
    draft, standard = tfci.code("fdd-draft"), tfci.code("fdd")
    degrees = []
    for row in draft.generator():
        for span in (1, 2, 4, 8, 16):  # To the coefficients of its polynomial.
            halves = row.reshape(-1, 2, span)
            halves[:, 1] ^= halves[:, 0]
        degrees.append(max(bin(term).count("1") for term in np.flatnonzero(row)))
    assert degrees == [0] + [1] * 5 + [3] * 4
    reordered = draft.generator()[[1, 2, 3, 4, 5, 0, 6, 7, 8, 9]]
    assert sorted(reordered.T.tolist()) == sorted(standard.generator().T.tolist())


def test_the_guides_facts_about_smaller_codes():
    assert [tfci.decoder(tfci.code("fdd", k)).masks for k in range(6, 11)] == [1, 2, 4, 8, 16]
    assert tfci.decoder(tfci.code("fdd", 4)).stages(-np.ones(32)).shape[1] == 16
    rows = tfci.code("fdd").generator()
    for k in range(1, 10):
        chosen = {5: [0, 1, 2, 3, 5], 7: [0, 1, 2, 3, 4, 6, 7]}.get(k, range(k))
        field = tfci.code("split", k)
        assert_array_equal(field.generator(), rows[chosen][:, field.positions])


def test_the_note_of_the_hard_split():
    def rates(ebn0_db):
        fields = (tfci.split_field(1, name) for name in ("dch", "dsch"))
        return [tfci.simulate(field, ebn0_db, errors=1000)[0].wer for field in fields]

    (small, large), (later_small, later_large) = rates(2), rates(5)
    assert 1.5 * small < large and later_small > 1.5 * later_large


def test_the_note_of_puncture_or_repeat():
    def needed_db(code, ebn0_db, **channel):
        points = tfci.simulate(
            code,
            ebn0_db,
            errors=quick_or_long(150, 1000),
            modulation="8psk",
            symbols=True,
            **channel
        )
        return ebn0_at(points, 1e-3)

    fading = {"channel": "rayleigh", "timing": "tdd"}
    assert needed_db("tdd-8psk:5", [15, 17], **fading) == pytest.approx(16, abs=0.5)
    assert needed_db("tdd-8psk-repeat:5", [23, 25], **fading) == pytest.approx(24, abs=0.5)
    for ebn0_db, channel in (([4, 5.5], {}), ([19, 23], fading)):
        repeated, punctured = (
            needed_db(code, ebn0_db, **channel) for code in ("tdd-8psk-repeat", "tdd-8psk")
        )
        assert abs(repeated - punctured) < 1
    assert [len(examples.symbols_of(code)) for code in ("tdd-8psk", "tdd-8psk-repeat")] == [8, 4]
