from decimal import ROUND_HALF_UP, Decimal

import pytest
import sympy

import symterp as st
from symterp.checking.carry import carried
from tests.checking.problems import BESSEL, bessel, growth, loans, newton, spline
from tests.tex import assert_compiles, book


def flat(text):
    return " ".join(text.split())


@pytest.mark.parametrize("places", [2, 4, 7])
def test_each_difference_is_rounded_before_it_is_used(places):
    def rounded(value):
        return value.quantize(Decimal(10) ** -places, ROUND_HALF_UP)

    x, column = ([rounded(Decimal(v)) for v in values.split(",")] for values in BESSEL)
    found = {
        name: value for name, value, _ in carried(bessel._solution.derivation, places).quantities
    }
    for k in range(1, 5):
        column = [rounded((column[i + 1] - column[i]) / (x[i + k] - x[i])) for i in range(5 - k)]
        name = f"f[{','.join(f'x{i}' for i in range(k + 1))}]"
        assert found[name] == sympy.Rational(str(column[0]))


def test_the_page_shows_the_drift_and_claims_no_equality():
    page = flat(bessel.text(carry=3, at="1.5", detail="answer"))
    assert "P(1.5) comes out as 0.512. Its true value is about 0.5118200." in page
    assert "The drift is about 0.00018." in page
    assert "P(1.5) = 0.512" not in page


def test_a_change_of_variable_is_rounded_only_at_a_point():
    forward = st.newton([0, 3, 6], [1, 2, 0], form="forward")
    assert "has no drift" in flat(forward.text(carry=2))
    # s = 0.33, and 1 + s - 1.5 s (s - 1) = 1.66165.
    assert "P(1) comes out as 1.66." in flat(forward.text(carry=2, at=1))


def test_exact_work_has_no_drift():
    assert "has no drift" in flat(newton.text(carry=2))
    assert "comes out as 2.375, which is exact" in flat(newton.text(carry=3, at="0.5"))


@pytest.mark.parametrize(
    ("result", "places", "words"),
    [
        (newton, -1, "carry is -1"),
        (newton, "3", "whole number"),
        (st.newton(["0.01", "0.02"], [1, 2]), 1, "divides by zero; carry more places"),
        (st.newton([0, 1], ["p", "q"]), 3, "y0 is a symbol"),
        (growth, 100, "is not known to 100 places"),
        (st.spline(range(300), f="x^2"), 3, "up to 200 points"),
    ],
)
def test_what_cannot_be_replayed_is_refused(result, places, words):
    with pytest.raises(st.InputError, match=words):
        carried(result._solution.derivation, places)


def test_replays_compile(tmp_path):
    pages = [r.latex(carry=4, at="1.5") for r in (bessel, spline, growth)] + [loans.latex(carry=4)]
    assert assert_compiles(book(*pages), tmp_path)
