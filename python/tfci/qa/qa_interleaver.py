# SPDX-License-Identifier: GPL-3.0-or-later
import numpy as np
import pmt
import pytest
from gnuradio import tfci
from numpy.testing import assert_array_equal
from program import gr_tfci
from support import Stream, column, run

POLICIES = ["top", "bottom", "spread", "none"]
COLUMN_ORDER = {1: [0], 2: [0, 1], 4: [0, 2, 1, 3], 8: [0, 4, 2, 6, 1, 5, 3, 7]}
TOP = [0, 3, 6, 9, 13, 11, 15, 1, 4, 7, 10, 14, 2, 5, 8, 12, 16]
BOTTOM = [0, 4, 8, 11, 14, 2, 6, 1, 5, 9, 12, 15, 3, 7, 10, 13, 16]


def test_the_proposals_example():
    out = run(tfci.first_interleaver_bb([5, 2, 5, 5]), range(17))
    assert out.data.tolist() == TOP
    assert out.tags == [(at, "tfci_frame_len", n) for at, n in [(0, 5), (5, 2), (7, 5), (12, 5)]]
    assert run(tfci.first_interleaver_ff([5, 2, 5, 5], "bottom"), range(17)).data.tolist() == BOTTOM
    kept = run(tfci.first_interleaver_bb([5, 2, 5, 5], keep_pruned=True, marker=99), range(17))
    assert kept.data.tolist() == TOP[:5] + [99] * 3 + TOP[5:]
    assert kept.values("tfci_frame_len") == [5] * 4


@pytest.mark.parametrize("frames", COLUMN_ORDER)
@pytest.mark.parametrize("prune", POLICIES)
def test_equal_segments_give_the_standards_interleaver(prune, frames):
    expected = np.arange(6 * frames).reshape(6, frames)[:, COLUMN_ORDER[frames]].T.ravel()
    assert_array_equal(tfci.first_interleaving([6] * frames, prune).sources, expected)


def test_none_is_the_unchanged_interleaver_cut_up():
    expected = [i for first in (0, 2, 1, 3) for i in range(first, 17, 4)]
    assert tfci.first_interleaving([5, 2, 5, 5], "none").sources.tolist() == expected


@pytest.mark.parametrize("short", range(2, 40))
def test_spread_spaces_a_short_column_evenly(short):
    rows = np.flatnonzero(tfci.first_interleaving([40, short], "spread", True).sources[40:] >= 0)
    assert len(rows) == short and np.ptp(np.diff(rows, append=rows[0] + 40)) <= 1


@pytest.mark.parametrize("seed", range(48))
def test_every_item_and_tag_comes_out_once(seed):
    random = np.random.default_rng(seed)
    prune, keep, kind = POLICIES[seed % 4], seed % 3 == 0, ["ff", "cc"][seed // 4 % 2]

    def segments():
        sizes = random.integers(-10, 40, random.choice([1, 2, 4, 8])).clip(0)
        sizes[random.integers(len(sizes))] += 1
        return sizes.tolist()

    first = current = segments()
    tags, expected, frames, total = [], [], [], 0
    for _ in range(30):
        if random.random() < 0.4:
            current = segments()
            tags.append((total, "tfci_segments", current))
        table = tfci.first_interleaving(current, prune, keep)
        expected += [-1 if item < 0 else item + total for item in table.sources]
        frames += [size for size in table.frames if size]
        total += sum(current)
    tags += [(at, "mine", at) for at in random.integers(0, total, 60).tolist() + [total - 1]]

    forward = getattr(tfci, "first_interleaver_" + kind)(first, prune, keep, -1)
    out = run(
        forward, Stream(range(total), tags), chunk=random.integers(1, 300), limit_output=seed % 2
    )
    assert out.data.tolist() == expected
    assert out.values("tfci_frame_len") == frames
    assert out.offsets("tfci_frame_len") == np.cumsum([0] + frames[:-1]).tolist()
    assert out.data[out.offsets("mine")].tolist() == out.values("mine")

    backward = getattr(tfci, "first_deinterleaver_" + kind)(first, prune, keep)
    back = run(backward, out, chunk=random.integers(1, 300))
    assert back.data.tolist() == list(range(total))
    assert sorted(back.tags) == sorted(tags)


@pytest.mark.parametrize(
    "value",
    ["x", [1, 2, 3], [0, 0], [-1, 5], [2**40, 1], [1.5, 2], pmt.init_f32vector(2, [1, 2])],
)
def test_malformed_segments_change_nothing(value):
    out = run(tfci.first_interleaver_bb([2, 2]), Stream(range(8), [(4, "tfci_segments", value)]))
    assert out.data.tolist() == [0, 2, 1, 3, 4, 6, 5, 7] and out.offsets("tfci_error") == [4]


def test_segments_inside_a_tti_wait_for_the_next():
    out = run(tfci.first_interleaver_bb([2, 2]), Stream(range(10), [(1, "tfci_segments", (3, 3))]))
    assert out.data.tolist() == [0, 2, 1, 3, 4, 6, 8, 5, 7, 9]
    assert (out.offsets("tfci_error"), out.offsets("tfci_segments")) == ([0], [4])


def test_setters_are_announced_by_tags_that_the_deinterleaver_obeys():
    block = tfci.first_interleaver_bb([2, 2])
    block.set_segments([5, 2, 5, 5])
    block.set_prune("bottom")
    for wrong in (lambda: block.set_segments(range(3)), lambda: block.set_prune("left")):
        with pytest.raises(ValueError):
            wrong()
    out = run(block, range(17))
    assert out.data.tolist() == BOTTOM
    assert run(tfci.first_deinterleaver_bb([2, 2]), out).data.tolist() == list(range(17))


def test_a_length_tag_counts_the_kept_prune_bits():
    tags = [(0, "packet_len", 4 + 6), (4, "tfci_segments", (5, 1))]
    out = run(tfci.first_interleaver_bb([3, 1], keep_pruned=True), Stream(range(10), tags))
    assert out.values("packet_len") == [len(out.data)] == [6 + 10]


def test_the_largest_tti():
    items = np.random.default_rng(1).integers(0, 256, 2**22)
    out = run(tfci.first_interleaver_bb([2**21] * 2), items)
    assert_array_equal(out.data, np.append(items[::2], items[1::2]))


def test_the_command(tmp_path):
    out, _ = gr_tfci("interleave", "--segments", "5,2,5,5", "--plot", tmp_path / "matrix.svg")
    assert out.startswith("output,input,frame\n") and column(out, "input") == TOP
    assert column(out, "frame") == [0] * 5 + [1] * 2 + [2] * 5 + [3] * 5
    assert (tmp_path / "matrix.svg").read_text().count("<!-- \u00d7 -->") == 3
    out, _ = gr_tfci("interleave", "--segments", "2,1", "--keep-pruned", "--json")
    assert out.splitlines()[2] == '{"output": 2, "input": null, "frame": 1}'
