"""Exact least squares: NIST's Filip beside sympy, and the growth of a large regression."""

import sympy

import symterp as st
from tests.benchmarks.measure import at_most, duration, faster, peak_megabytes, seconds
from tests.methods.fitting.reference import read

_LARGE = """
import numpy, symterp
*columns, y = numpy.random.default_rng(0).normal(size=(7, {rows})).round(6)
work = lambda: symterp.regress(dict(zip("abcdfg", columns)), y).latex()
"""


def _filip():
    data = read("linear", "Filip")

    def theirs():
        X = sympy.Matrix([[sympy.Rational(x) ** k for k in range(11)] for x in data.x])
        return tuple(X.solve_least_squares(sympy.Matrix(list(map(sympy.Rational, data.y)))))

    def ours():
        return st.fit(data.x, data.y, degree=10).coefficients

    assert ours() == theirs()
    return faster("Filip: degree 10, 82 rows", seconds(ours), "sympy", seconds(theirs, 1), 50)


def _regression(rows):
    """The seconds and megabytes that the fit and its derivation take."""
    source, names = _LARGE.format(rows=rows), {}
    exec(source, names)  # noqa: S102
    return seconds(names["work"], 1), peak_megabytes(source + "work()")


def run():
    yield _filip()
    _, idle = _regression(10)
    (short, small), (long, large) = _regression(25_000), _regression(100_000)
    task = "Regression, 100,000 rows by 6 columns"
    yield at_most(f"{task}: memory", large, 500, "MB", duration(long))
    yield at_most(f"{task}: time against 25,000 rows", long / short, 5, "×")
    growth = (large - idle) / (small - idle)
    yield at_most(f"{task}: added memory against 25,000 rows", growth, 5, "×")
