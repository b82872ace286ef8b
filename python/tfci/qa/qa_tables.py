# SPDX-License-Identifier: GPL-3.0-or-later
"""Tables with other columns beside the data."""

import csv
import io
import os
import random

import numpy as np
import pytest
from gnuradio import tfci
from gnuradio.tfci.cli import as_text
from gnuradio.tfci.cli.output import Table
from gnuradio.tfci.files.read_values import read_values
from gnuradio.tfci.files.read_words import read_words
from gnuradio.tfci.files.source import open_source
from numpy.testing import assert_array_equal
from support import quick_or_long

AWKWARD = [
    "",
    " ",
    "run 1",
    "cell #1",
    "# note",
    "#x",
    "50 %",
    "% of all",
    "http://example.org/a?b=1,2",
    "// c",
    "a; b",
    "a, b",
    "a\tb",
    "a|b",
    "1,5",
    "1 2 3",
    "7",
    "-0.5",
    '5" disk',
    '"quoted"',
    "it's",
    "'x'",
    "back\\slash",
    "two\nlines",
    "two\r\nlines,3",
    "[1, 2]",
    "(raw)",
    '{"tfci": 3}',
    "tfci",
    "2026-03-01 10:00:00",
    "#N/A",
    "\u00b5s \u2212 1",
]
HEADINGS = [
    "Frame no",
    "Frame #",
    "#",
    "snr (dB)",
    "a, b",
    "x;y",
    "% lost",
    "time",
    "",
    "url//",
    "it's",
    "3",
]
ROUNDS = int(os.environ.get("TFCI_SEEDS", quick_or_long(12, 60)))


def values_in(path):
    with open_source(str(path)) as source:
        return [value for batch in read_values(source, 10) for value in batch.tolist()]


def words_in(path, n=32):
    with open_source(str(path)) as source:
        return np.concatenate([np.zeros((0, n)), *read_words(source, "auto", n)])


def write_table(path, chance, names, rows):
    """The data's columns among others, in a random dialect."""
    dialect = chance.choice(
        [{"dialect": name} for name in csv.list_dialects()]
        + [
            {
                "delimiter": chance.choice(",;\t| "),
                "quoting": chance.choice([csv.QUOTE_MINIMAL, csv.QUOTE_ALL, csv.QUOTE_NONNUMERIC]),
                "lineterminator": "\r\n",
                **chance.choice(
                    [{}, {}, {"quotechar": "'"}, {"doublequote": False, "escapechar": "\\"}]
                ),
            }
        ]
        * 6
    )
    others = chance.sample(HEADINGS, chance.randint(1, 4))
    if others == [""]:  # A lone name over several columns may be a title, and is refused.
        others.append("time")
    order = chance.sample(range(len(names) + len(others)), len(names) + len(others))
    table = [names + others] + [row + chance.choices(AWKWARD, k=len(others)) for row in rows]
    with open(
        path, "w", encoding=chance.choice(["utf-8", "utf-8-sig", "utf-16"]), newline=""
    ) as file:
        csv.writer(file, **dialect).writerows([row[i] for i in order] for row in table)


@pytest.mark.parametrize("seed", range(10))
def test_random_tables_give_their_values_back(seed, tmp_path):
    chance, path = random.Random(seed), tmp_path / "table.csv"
    for _ in range(ROUNDS):
        values = [chance.randrange(1024) for _ in range(chance.choice([1, 2, 3, 30]))]
        write_table(path, chance, [chance.choice(["tfci", "TFCI", "value"])], [[v] for v in values])
        assert values_in(path) == values, path.read_bytes()


@pytest.mark.parametrize("seed", range(4))
def test_random_tables_give_their_words_back(seed, tmp_path):
    chance, path = random.Random(seed), tmp_path / "table.csv"
    for _ in range(ROUNDS // 2):
        words = [
            [round(chance.gauss(0, 1), 3) for _ in range(8)]
            for _ in range(chance.choice([1, 2, 20]))
        ]
        write_table(path, chance, [f"b{i}" for i in range(8)], words)
        assert words_in(path, 8).tolist() == words, path.read_bytes()


@pytest.mark.parametrize(
    "text",
    [
        "Frame no\ttfci\tsnr\n0\t145\t12\n1\t7\t13\n",
        "time\tsnr\ttfci\n2026-03-01 10:00:00\t12\t145\n2026-03-01 10:00:01\t13\t7\n",
        'name,tfci\n"a; b",145\nc,7\n',
        "source,tfci\nhttp://example.org/a,145\nb,7\n",
        "name,tfci\ncell #1,145\ncell #2,7\n",
        "name,tfci\n#1,145\n#2,7\n",
        "Frame #,tfci\n1,145\n2,7\n",
        "# frame,tfci,snr\n0,145,12\n1,7,13\n",
        "# frame tfci snr\n0 145 12\n1 7 13\n",
        "frame,tfci\n# a note\n0,145 # good, too\n\n1,7,,\n",
        "frame  tfci\n    0   145\n    1     7\n",
        "Value,5\n\nframe,tfci\n0,145\n1,7\n",
        "```csv\nframe,tfci\n0,145\n1,7\n```\n",
        "tfci,note\n145\n7,late\n",
    ],
)
def test_values_among_other_columns(text, tmp_path):
    (tmp_path / "a").write_text(text)
    assert values_in(tmp_path / "a") == [145, 7]


def test_a_list_may_change_its_separator(tmp_path):
    (tmp_path / "a").write_text("1 2 3\n4,5,6\n7\n8;9;10\n11,12,13\n")
    assert values_in(tmp_path / "a") == list(range(1, 14))


@pytest.mark.parametrize(
    "text, cause",
    [
        ("name,tfci\nfirst,\nsecond,7\n", "line 2: its value is empty"),
        ("(5)\n7\n", "line 1: '.5.' is not a number"),
        ("a,b,tfci\n1,2,3\n4,5\n", "line 3: a row of 2, but the header has 3"),
        ("snr,tfci\n1,2\n12,5,145\n", "line 3: a row of 3, but the header has 2"),
        ('tfci,name\n1,a\n2,"b\n3,c\n', "line 3: a quote is not closed"),
        ('a,tfci\n0,1\n# x,"y\n1,2\n2,"3\n', "line 3"),
    ],
)
def test_a_row_that_does_not_fit_is_refused(text, cause, tmp_path):
    (tmp_path / "a").write_text(text)
    with pytest.raises(ValueError, match=cause):
        values_in(tmp_path / "a")


@pytest.mark.parametrize(
    "text, said",
    [
        ("name,tfci\nfirst,n/a\nsecond,7\n", "line 2: it is taken for a row of units"),
        ("name,tfci\nTotal,7\n", "line 2: it is headed Total"),
        ("frame,tfci\n#0,145\n1,7\n", "line 2: it is taken for a comment"),
    ],
)
def test_no_row_is_skipped_in_silence(text, said, tmp_path, capsys):
    (tmp_path / "a").write_text(text)
    assert values_in(tmp_path / "a") == [7] and said in capsys.readouterr().err


def test_a_title_that_names_the_data_does_not_hide_the_header(tmp_path):
    (tmp_path / "a").write_text("Values,\nframe,tfci\n0,145\n1,7\n")
    assert values_in(tmp_path / "a") == [145, 7]


@pytest.mark.parametrize("between, point", [(",", "."), (";", ","), ("\t", "."), (" ", ".")])
@pytest.mark.parametrize("label", ["", "run", '"a\nb"'])
def test_a_long_table_is_read_and_checked_to_its_end(between, point, label, tmp_path):
    """It has three blocks of lines, and the second header and the fault lie after the first."""
    soft = np.random.default_rng(1).normal(size=(3000, 32)).round(3)
    header = between.join(["name"] * bool(label) + [str(i) for i in range(32)])
    rows = [
        between.join([label] * bool(label) + [str(x).replace(".", point) for x in row])
        for row in soft.tolist()
    ]
    lines = [header, *rows[:2000], header, *rows[2000:]]
    (tmp_path / "a").write_text("\n".join(lines))
    assert_array_equal(words_in(tmp_path / "a"), soft)
    lines[2800] += between + "1"
    (tmp_path / "a").write_text("\n".join(lines))
    number = "\n".join(lines[:2800]).count("\n") + 2
    with pytest.raises(ValueError, match=f"line {number}: a row of 3[34]"):
        words_in(tmp_path / "a")


@pytest.mark.parametrize("n", [32, 30, 6])
def test_packed_words_as_numbers(n, tmp_path):
    bits = tfci.code("fdd", 5, n).encode(range(32))
    (tmp_path / "a").write_text(
        "".join(hex(int("".join(map(str, word)), 2)) + "\n" for word in bits)
    )
    assert_array_equal(words_in(tmp_path / "a", n), bits)
    with pytest.raises(ValueError, match=f"more than {n - 2} bits"):
        words_in(tmp_path / "a", n - 2)


def test_bits_written_as_0x_stay_bits(tmp_path):
    bits = tfci.code().encode([145])
    (tmp_path / "a").write_text("".join(f"0x{bit:02x}\n" for bit in bits[0]))
    assert_array_equal(words_in(tmp_path / "a"), bits)


def test_columns_are_written_as_printf_writes_them():
    random = np.random.default_rng(1)
    numbers = np.concatenate(
        [
            [0, 9999, 10**4, 10**8, 10**8 + 5, 2**62],
            random.integers(0, 10 ** random.integers(1, 13, 30000)),
        ]
    )
    fractions = np.concatenate([[0, 1, 0.03125, 0.99995], random.random(len(numbers) - 4)]).astype(
        "f4"
    )
    file = io.BytesIO()
    Table(file, ["a", "b"], False).bulk(
        as_text.whole_numbers(numbers), as_text.fractions(fractions)
    )
    assert file.getvalue().decode().split() == ["a,b"] + [
        "%d,%.4f" % row for row in zip(numbers, fractions)
    ]


@pytest.mark.parametrize("text", ["[1]  5 42\n[3] 7\n", "     [,1]\n[1,] 5\n[2,] 42\n[3,] 7\n"])
def test_the_indices_that_r_prints_are_no_values(text, tmp_path):
    (tmp_path / "a").write_text(text)
    assert values_in(tmp_path / "a") == [5, 42, 7]


def test_rows_inside_a_stray_pair_of_quotes_get_a_warning(tmp_path, capsys):
    (tmp_path / "a").write_text('tfci,note\n5,"\n42,ok\n700,"\n145,end\n')
    assert values_in(tmp_path / "a") == [5, 145]
    assert "line 2: its quotes hold 2 more lines" in capsys.readouterr().err
