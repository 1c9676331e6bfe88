"""Reading a large CSV file as exact values."""

import csv
import random
import tempfile
from fractions import Fraction
from pathlib import Path

import symterp as st
from tests.benchmarks.measure import at_most, duration, faster, peak_megabytes, seconds


def write(path, rows):
    generator = random.Random(rows)
    lines = (",".join(f"{generator.uniform(-999, 999):.4f}" for _ in range(6)) for _ in range(rows))
    path.write_text("a,b,c,d,e,y\n" + "\n".join(lines))
    return path


def with_fractions(path):
    with path.open() as file:
        _, *rows = csv.reader(file)
    return [list(map(Fraction, column)) for column in zip(*rows, strict=True)]


def run():
    with tempfile.TemporaryDirectory() as folder:
        small, large = (write(Path(folder, f"{n}.csv"), n) for n in (10_000, 100_000))
        assert st.read_table(small)["y"] == tuple(with_fractions(small)[-1])
        short, long = (seconds(lambda p=p: dict(st.read_table(p)), 2) for p in (small, large))
        task = "Read 100,000 rows by 6 columns"
        yield faster(task, long, "csv and Fraction", seconds(lambda: with_fractions(large), 2), 0.5)
        yield at_most(f"{task}: time over that of 10,000", long / short, 15, "×", duration(long))
        source = f"import symterp; dict(symterp.read_table({str(large)!r}))"
        yield at_most(f"{task}: peak memory", peak_megabytes(source), 300, "MB")
