# SPDX-License-Identifier: GPL-3.0-or-later
"""Runs a compiled Qt example, and prints what it measured as JSON. It needs a display.

Arguments: the example's Python file, its sliders as JSON, and optionally a screenshot's path.
Among the sliders, `parameters` are the flowgraph's own, and `sent_seconds` go to its radio.
Those in `briefly` are set for a second at the end, while the labels are read, and then set back.
"""

import importlib
import json
import sys
import time
from pathlib import Path

from gnuradio import blocks, tfci
from gnuradio.tfci import widgets
from PyQt5 import Qt

name, settings = Path(sys.argv[1]).stem, json.loads(sys.argv[2])
sys.path.insert(0, str(Path(sys.argv[1]).parent))
application = Qt.QApplication([])
parameters, seconds = settings.pop("parameters", {}), settings.pop("sent_seconds", 0)
briefly = settings.pop("briefly", {})
example = importlib.import_module(name)
window = getattr(example, name)(**parameters)
getattr(example, "snippets_main_after_init", id)(window)
parts = dict(vars(window))
meters = {key: block for key, block in parts.items() if isinstance(block, tfci.error_rate_sf)}
checkers = {key: block for key, block in parts.items() if isinstance(block, tfci.pattern_checker_s)}
taps = {}
for key, block in parts.items():
    if isinstance(block, tfci.first_deinterleaver_ff):
        taps[key] = blocks.vector_sink_f()
    elif isinstance(block, tfci.ifht_decoder_fs) and not meters and not checkers:
        taps[key] = blocks.vector_sink_s()
    if key in taps:
        window.connect(block, taps[key])
    elif isinstance(block, tfci.posterior_decoder_fs):
        taps[key] = blocks.vector_sink_f()
        window.connect((block, 1), taps[key])


def run_until(condition, pause_seconds=0.01):
    deadline = time.monotonic() + 120
    while not condition():
        assert time.monotonic() < deadline, "the flowgraph has stalled"
        application.processEvents()
        time.sleep(pause_seconds)


def run_for(seconds):
    end = time.monotonic() + seconds
    run_until(lambda: time.monotonic() > end)


def labels():
    return " ".join(label.text() for label in window.findChildren(Qt.QLabel))


def settle(words):
    """The window is drawn seldom meanwhile, as drawing costs more than the words do."""

    def has_settled():
        return (
            all(meter.words() >= words for meter in meters.values())
            and all(one.right() >= words for one in checkers.values())
            and all(tap.nitems_read(0) >= seen[key] + 4096 for key, tap in taps.items())
        )

    for meter in (*meters.values(), *checkers.values()):
        meter.reset()
    seen = {key: tap.nitems_read(0) for key, tap in taps.items()}
    run_until(has_settled, 0.25)


def counts_of(checker):
    return [checker.right(), checker.wrong(), checker.lost()]


def lasting_counts_of(checker):
    """The first frames after a radio's overflow count as wrong, until more show the slip."""
    counts = counts_of(checker)
    run_until(lambda: checker.right() >= counts[0] + 10)
    return counts if checker.wrong() >= counts[1] else lasting_counts_of(checker)


window.show()
window.start()
for variable, value in settings.items():
    getattr(window, "set_" + variable)(value)
words = 2 * getattr(window, "word_rate", 100 * bool(checkers))
settle(25 if checkers else words // 2)  # Until the words from before the sliders have gone.
settle(words)
if seconds:
    run_until(lambda: window.radio.nitems_read(0) > seconds * window.samp_rate, 0.25)
curves = [part for part in parts.values() if isinstance(part, widgets.rate_curves)]
if sys.argv[3:]:
    run_until(lambda: all(view.is_whole() for view in curves))
labels_meanwhile = ""
for variable, value in briefly.items():
    usual, setter = getattr(window, variable), getattr(window, "set_" + variable)
    setter(value)
    run_for(1)
    run_until(lambda: "no frames for" in labels())
    labels_meanwhile = labels()
    setter(usual)
    run_until(lambda: all(one.right() >= 2 * words for one in checkers.values()), 0.25)
run_for(0.9)  # The displays refresh meanwhile.
lasting = {key: lasting_counts_of(one) for key, one in checkers.items() if "radio" in parts}
window.stop()
window.wait()
application.processEvents()
if sys.argv[3:]:
    window.grab().save(sys.argv[3])
results = {key: meter.errors() / meter.words() for key, meter in meters.items()}
results.update({key: lasting.get(key) or counts_of(one) for key, one in checkers.items()})
results["labels"], results["labels_meanwhile"] = labels(), labels_meanwhile
bars = window.top_scroll.horizontalScrollBar(), window.top_scroll.verticalScrollBar()
results["window"] = [window.width(), window.height(), any(bar.isVisible() for bar in bars)]
results["least_height"] = window.top_widget.minimumSizeHint().height()
results["boxes"] = [box.text() for box in window.findChildren(Qt.QDoubleSpinBox)]
for key, part in parts.items():
    if isinstance(part, (widgets.rate_meter, widgets.rate_curves)):
        results[key] = [float(line.split()[-1]) for line in part.lines()]
    elif isinstance(part, widgets.spectrum_view):
        results[key] = [part.trace.getData()[1].tolist(), part.plot.viewRange()[1]]
    elif isinstance(part, widgets.code_power_view):
        results[key] = part.bars.opts["height"].tolist()
print(json.dumps({**results, **{key: tap.data() for key, tap in taps.items()}}))
