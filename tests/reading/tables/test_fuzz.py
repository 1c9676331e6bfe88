"""Seeded runs over damaged files, and over random tables saved in random ways."""

import contextlib
import random
from fractions import Fraction

import pytest

import symterp as st
from symterp.reading.tables.picking import pick_derivatives, pick_features, pick_points, pick_x
from tests.reading.tables.saved import points, table
from tests.reading.tables.test_forms import FORMS

PIECES = [*",;\t |&\n\"'#%.-=:()[]{}$\\0e9x", "\n\n", "\\\\", "NaN", "−", "½", "²", "\0", "1,234"]
OPTIONS = {
    "delimiter": [",", ";", "tab", "space", "|"],
    "decimal": [".", ","],
    "header": [True, False],
    "orientation": ["rows", "columns"],
    "skip": [1, 9],
}


def damaged(generator):
    form = generator.choice(list(FORMS.values()))
    data = form if isinstance(form, bytes) else form.encode()
    for _ in range(generator.randint(1, 5)):
        start = generator.randrange(len(data) + 1)
        piece = generator.choice([generator.choice(PIECES).encode()] * 9 + [b"", data[:start]])
        data = data[:start] + piece + data[start + generator.choice([0, 0, 1, 3, 40]) :]
    return data


@pytest.mark.filterwarnings("ignore::UserWarning")
@pytest.mark.parametrize("seed", range(2))
def test_a_damaged_file_gives_columns_or_an_input_error(seed):
    generator, read = random.Random(seed), 0
    for _ in range(500):
        data = damaged(generator)
        options = {k: generator.choice(v) for k, v in OPTIONS.items() if generator.random() < 0.1}
        with contextlib.suppress(st.InputError):
            found = table(data, **options)
            for pick in (pick_x, pick_points, pick_derivatives, pick_features):
                with contextlib.suppress(st.InputError):
                    pick(found)
            assert {len(column) for column in found.values()} <= {found.length}, data
            read += 1
    assert 50 < read < 450


@pytest.mark.parametrize("seed", range(2))
def test_a_random_table_is_read_rightly_or_refused_for_a_true_ambiguity(seed):
    generator = random.Random(seed)
    for _ in range(300):
        delimiter = generator.choice([",", ", ", ";", "; ", "\t", " ", "   ", " | "])
        mark = "." if "," in delimiter else generator.choice(".,")
        count, across = generator.randint(3, 6), generator.random() < 0.3
        columns = [
            [f"{generator.uniform(low, size):.{places}f}" for _ in range(count)]
            for low in (0, -9)
            for size, places in [(generator.choice([9, 999, 9999]), generator.randint(0, 4))]
        ]
        names = generator.choice([("x", "y"), ("t", "v"), ("Time (s)", "Mass (kg)"), ("n", "cost")])
        rows = [[name, *column] for name, column in zip(names, columns, strict=True)]
        rows = rows if across else list(zip(*rows, strict=True))[generator.randint(0, 1) :]
        text = "\n".join(delimiter.join(row).replace(".", mark) for row in rows)
        text = generator.choice(["", "", "Measured values\n", "# a, b; c\n\n"]) + text
        expected = tuple(" ".join(str(Fraction(cell)) for cell in column) for column in columns)
        try:
            found = points(text)
        except st.InputError as error:
            assert "--decimal" in str(error), text
            found = points(text, decimal=mark)
        assert found == expected, text
