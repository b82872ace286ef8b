# SPDX-License-Identifier: GPL-3.0-or-later
"""What the Qt displays show of known input."""

import os
import re
import time

import numpy as np
import pmt
import pytest
from gnuradio import blocks, gr, tfci
from gnuradio.tfci import widgets
from gnuradio.tfci.widgets import style
from numpy.testing import assert_allclose
from PyQt5 import QtWidgets
from scipy.special import erfc
from support import finish

os.environ["QT_QPA_PLATFORM"] = "offscreen"
APPLICATION = QtWidgets.QApplication([])


def feed(view, *sources):
    """Returns the flowgraph, which must live for as long as the view is read."""
    graph = gr.top_block()
    for port, source in enumerate(sources):
        graph.connect(source, (view, port))
    finish(graph)
    view.refresh()
    return graph


def places(scatter):
    return scatter.getData()[0].tolist()


@pytest.mark.parametrize(
    "rate, text",
    [(0, "0"), (1, "1.0"), (0.1, "0.10"), (0.0996, "0.10"), (0.01234, "0.012"), (5e-5, "0.000050")],
)
def test_a_rate_has_two_digits(rate, text):
    assert style.two_digits(rate) == text


def test_a_tiny_rate_fits_its_label():
    assert style.two_digits(1.04e-9) == "1.0e-09"


def test_a_meter_shows_no_rate_before_it_has_one():
    meter = widgets.rate_meter("Rates", "a, b")
    assert meter.lines() == ["a:  waiting", "b:  waiting"]
    graph = feed(meter, blocks.vector_source_f([1, 0.25]), blocks.vector_source_f([1, 0]))
    assert graph and meter.lines() == ["a:  0.25", "b:  0"]


def test_the_decoder_view_against_brute_force():
    code = tfci.code()
    signs = 2.0 * code.encode(range(1024)) - 1
    # Seven weak wrong bits lead towards a word that is 12 away. Only hard decisions follow them.
    rival = np.flatnonzero((signs != signs[145]).sum(axis=1) == 12)[0]
    wrong = np.flatnonzero(signs[rival] != signs[145])[:7]
    soft = signs[145] * np.linspace(1, 2, 32)
    soft[wrong] *= -0.1
    view = widgets.decoder_view(code)
    feed(view, blocks.vector_source_s([3, 145]), blocks.vector_source_f([*signs[3], *soft]))
    assert places(view.bits.crosses) == wrong.tolist() and "7 of 32" in view.bits.title.text()
    for is_hard, word in ((False, soft), (True, np.sign(soft))):
        view.hard.setChecked(is_hard)
        best = np.argsort(-signs @ word, kind="stable")[:2].tolist()
        assert places(view.correlations.winner) + places(view.correlations.runner_up) == best
        assert best[0] == (rival if is_hard else 145) and places(view.stages.ring) == [best[0] % 32]
        for ring in (view.correlations.winner, view.stages.ring):
            assert ring.opts["pen"].color().name() == (style.RED if is_hard else style.GREEN)
    text = view.headline.text()
    assert text.index("right") < text.index(f"Hard: <b>{rival}</b>") < text.index("wrong")


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(
    "places_changed, factor, shown",
    [
        ([4], np.inf, "Soft decisions: <b>145<.*0 of 32 bits are wrong 3. The correlations$"),
        (range(0, 32, 2), np.inf, "Soft decisions: <b>145<"),
        (range(8), np.nan, "Soft decisions: <b>145<.*0 of 32 bits are wrong, and 8 erased"),
        (range(32), 0, "32 erased.*a tie"),
    ],
)
def test_the_decoder_view_of_certain_and_erased_bits(places_changed, factor, shown):
    soft, view = 2.0 * tfci.code().encode(145)[0] - 1, widgets.decoder_view(tfci.code())
    soft[places_changed] *= factor
    feed(view, blocks.vector_source_s([145]), blocks.vector_source_f(soft))
    labels = view.headline, view.bits.title, view.correlations.title
    assert re.search(shown, " ".join(label.text() for label in labels))
    plot = view.correlations
    assert plot.winner.getData()[1] >= plot.runner_up.getData()[1]


@pytest.mark.filterwarnings("error")
def test_the_decoder_view_names_hard_bits():
    view = widgets.decoder_view(tfci.code())
    feed(view, blocks.vector_source_s([145]), blocks.vector_source_f(tfci.code().encode(145)[0]))
    assert "bits of 0 and 1" in view.headline.text()


def test_the_decoder_view_pauses_and_steps():
    code = tfci.code()
    view = widgets.decoder_view(code)

    def shown_after(value, soft):
        graph = feed(view, blocks.vector_source_s([value]), blocks.vector_source_f(soft))
        graph.disconnect_all()
        return view.headline.text()

    assert "Sent: <b>1<" in shown_after(1, [-1] * 32)
    view.pause.click()
    assert "Sent: <b>1<" in shown_after(2, [np.inf, np.nan] + [0] * 30)
    view.step.click()
    assert "Sent: <b>2<" in view.headline.text() and view.pause.isChecked()
    view.pause.click()
    assert "no value of 10 bits" in shown_after(2000, [-1] * 32)


@pytest.mark.parametrize("size", [1e-3, 1, 500])
def test_a_constellation_is_square_and_holds_its_symbols(size):
    view = widgets.constellation_view("Symbols", 500)
    view.widget.resize(900, 400)
    view.widget.show()
    feed(view, blocks.vector_source_c(size * np.exp(1j * np.arange(512))))
    APPLICATION.processEvents()
    area = view.plot.getViewBox().size()
    assert area.width() == pytest.approx(area.height(), abs=3)
    across, down = view.plot.viewRange()
    assert across == down and size < across[1] < 2 * size


@pytest.mark.parametrize("size", [1e-4, 1])
def test_a_spectrum_puts_a_tone_at_its_frequency(size):
    view = widgets.spectrum_view("Spectrum", 2.56e6, 1e9)
    feed(view, blocks.vector_source_c(size * np.exp(-2j * np.pi * np.arange(1 << 16) / 8)))
    megahertz, power_db = view.trace.getData()
    low, high = view.plot.viewRange()[1]
    assert megahertz[power_db.argmax()] == pytest.approx(1000 - 0.32)
    assert low <= power_db.min() and power_db.max() <= high


@pytest.mark.parametrize("silent_seconds, total_db", [(0, 0), (1, -176)])
def test_a_spectrum_adds_up_to_the_power_and_forgets_a_signal(silent_seconds, total_db):
    view = widgets.spectrum_view("Spectrum", 256 * 370)
    samples = np.pad(np.exp(1j * np.arange(256 * 370)), (0, 256 * 370 * silent_seconds))
    feed(view, blocks.vector_source_c(samples))
    power = np.sum(10 ** (view.trace.getData()[1] / 10))
    assert 10 * np.log10(power) == pytest.approx(total_db, abs=0.2)


def test_the_ticks_of_a_narrow_spectrum_differ():
    view = widgets.spectrum_view("Spectrum", 8e3, 2.14e9)
    feed(view, blocks.vector_source_c([1] * 8192))
    (ticks,) = view.plot.getAxis("bottom")._tickLevels
    assert len({text for _, text in ticks}) == len(ticks) > 2


def test_the_cells_of_the_interleaver_are_those_of_the_proposals_example():
    def red(cells):
        return [int(cell.text) for row in cells.rows for cell in row if cell.colour == style.RED]

    view = widgets.matrix_view([5, 2, 5, 5], "top")
    for frame, items in enumerate(
        [[0, 3, 6, 9, 13], [11, 15], [1, 4, 7, 10, 14], [2, 5, 8, 12, 16]]
    ):
        view.set_frame(frame)
        view.refresh()
        assert red(view.cells) == items
    row = widgets.tti_view("TTI", 4)
    feed(row, blocks.vector_source_f([1, 0, -1, np.nan]))
    assert red(row.cells) == [1, 3]


def test_the_cells_of_the_hard_split_are_the_bits_that_each_field_moves():
    view = widgets.split_view()
    for dch_bits in range(1, 10):
        view.set_dch_bits(dch_bits)
        view.refresh()
        is_dsch = tfci.hard_split_word(dch_bits).generator()[dch_bits:].any(axis=0)
        assert [cell.colour == style.ORANGE for cell in view.cells.rows[0]] == is_dsch.tolist()


def whole(view):
    deadline = time.monotonic() + 120
    while not view.is_whole() and time.monotonic() < deadline:
        view.refresh()
        time.sleep(0.005)
    view.refresh()
    return view


def test_rate_curves_against_the_theory_of_one_bit():
    curves = {"Halved": {"code": "fdd:1:1", "eb_bits": 0.5}, "<b>": {"code": tfci.code("fdd:1:1")}}
    view = whole(widgets.rate_curves("Rates", curves, 4, 0, 12))
    ebn0_db, log_rates = view.traces[1].getData()
    assert_allclose(10**log_rates, erfc(10 ** (ebn0_db / 20)) / 2, rtol=0.4)
    (saved_db,) = re.findall(r"^<b> needs (\S+) ", view.gain.text())
    assert float(saved_db) == pytest.approx(3, abs=0.25)

    view.set_ebn0_db(5)
    graph = feed(view, blocks.vector_source_f([0.01]), blocks.vector_source_f([0]))
    assert_allclose(np.ravel(view.markers.getData()), [5, -2])
    assert graph and view.lines() == ["Halved:  0.010", "<b>:  0"]
    view.set_curves({"Same": curves["<b>"], "<b>": curves["<b>"]})
    assert "needs 0.0" in whole(view).gain.text()


@pytest.mark.parametrize(
    "curves, cause",
    [
        ({}, "0 curves"),
        ({"a": {}}, "must hold a code"),
        ({"a": "fdd"}, "must hold a code"),
        ({"a": {"code": "fdd", "soft": 1}}, "settings of"),
    ],
)
def test_wrong_curves_are_refused(curves, cause):
    with pytest.raises(ValueError, match=cause):
        widgets.rate_curves("Rates", curves, 4)


def test_probabilities_fall_into_their_bins():
    view = widgets.probability_view()
    feed(view, blocks.vector_source_f([1, 1, 0.97, 0.12] * 1024))
    assert view.bars.opts["height"].tolist() == [0, 0, 25] + [0] * 16 + [75]
    view = widgets.probability_view()
    feed(view, blocks.vector_source_f([-3, 0.5] * 2048))
    assert "no probabilities" in view.title.text()


def shown(label, status=None):
    """Each row's text, by its label."""
    if status:
        label.on_status(pmt.to_pmt(status))
    label.refresh()
    return dict(re.findall(r"<td>([^&<]+)[^<]*</td><td>(.*?)</td>", label.widget.text()))


def test_a_status_is_not_shown_as_true_once_the_frames_have_stopped():
    receiver, checker = widgets.status_label(), widgets.status_label()
    assert shown(receiver, {"state": "locked", "snr_db": 7.0})["Pilot SNR"] == "7.0 dB"
    assert shown(receiver, {"state": "coasting", "snr_db": 7.0})["Pilot SNR"] == "not locked"
    assert shown(checker, {"in_step": True, "lost": 0}) == {"In step": "yes", "Lost": "0"}
    time.sleep(0.6)
    assert "no frames" in shown(checker)["In step"] and shown(checker)["Lost"] == "not known yet"
    assert not checker.widget.button.isEnabled()


def test_one_button_resets_the_counts_of_a_window():
    window, labels = QtWidgets.QWidget(), [widgets.status_label(), widgets.status_label()]
    for label, status in zip(labels, ({"right": 90, "wrong": 10, "wer": 0.1}, {"withheld": 5})):
        label.widget.setParent(window)
        shown(label, status)
    labels[0].widget.button.click()
    later = {"Right": "3", "Wrong": "1", "Word error rate": "0.25"}
    assert shown(labels[0], {"right": 93, "wrong": 11, "wer": 0.106}) == later
    assert shown(labels[1]) == {"Withheld": "0"}
    assert shown(labels[0], {"right": 3, "wrong": 1, "wer": 0.25}) == later  # After a new start.
