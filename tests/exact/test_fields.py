"""Field arithmetic and certified digits, against sympy, mpmath and the decimal module."""

import decimal

import pytest
import sympy
from flint import fmpq
from hypothesis import given
from hypothesis import strategies as some

import symterp as st
from symterp.exact.balls import ball, ends
from symterp.exact.convert import to_rational
from symterp.exact.digits import certified, significant, terminating
from symterp.exact.fields import Field, tidy
from symterp.exact.order import ascending
from symterp.formula.evaluate import to_sympy
from symterp.formula.written import as_formula

R, sqrt, pi, E = sympy.Rational, sympy.sqrt, sympy.pi, sympy.E
a, b = sympy.symbols("a b")
ATOMS = [R(2, 3), sqrt(2), sqrt(3), sympy.cbrt(2), sympy.cos(pi / 7), pi, E**2, sympy.log(6), a, b]
sums = some.lists(
    some.tuples(some.integers(-4, 4), some.sampled_from(ATOMS)), min_size=1, max_size=2
).map(lambda terms: 5 + sum(count * atom for count, atom in terms))


def close(left, right):
    point = {a: R(7, 11), b: R(-13, 17)}
    return abs(sympy.N(left.subs(point), 60) - sympy.N(right.subs(point), 60)) < 1e-45


@given(sums, sums, sums)
def test_arithmetic_agrees_with_sympy(p, q, r):
    field = Field([p, q], [r])
    found = field.to_sympy((field(r) - field(p) ** 2) / field(q))
    assert close(found, (r - p**2) / q)


@given(sums, sums)
def test_equal_values_have_one_form(p, q):
    field = Field([p, q])
    u, v = field(p), field(q)
    assert field.to_sympy(1 / u + 1 / v) == field.to_sympy((u + v) / (u * v))


@given(sums, sums)
def test_a_value_is_written_as_what_it_is(p, q):
    for value in (p / q, sympy.expand(p * q), -(p**2) / 3, sympy.sin(p) * q):
        assert close(to_sympy(as_formula(value, a)), value)


@pytest.mark.parametrize(
    ("value", "expected"),
    [
        (1 / (sqrt(2) + sqrt(3)), sqrt(3) - sqrt(2)),
        (sqrt(3 + 2 * sqrt(2)), 1 + sqrt(2)),
        ((a**2 - 2) / (a - sqrt(2)), a + sqrt(2)),
        (sympy.log(6) - sympy.log(2), sympy.log(3)),
        (sympy.cos(pi / 7) - sympy.cos(2 * pi / 7) + sympy.cos(3 * pi / 7), R(1, 2)),
    ],
)
def test_tidy_forms(value, expected):
    assert tidy(value) == expected


@pytest.mark.parametrize(
    ("direction", "rounding"),
    [("nearest", "ROUND_HALF_UP"), ("up", "ROUND_CEILING"), ("down", "ROUND_FLOOR")],
)
@given(some.integers(-(10**9), 10**9), some.integers(1, 10**12), some.integers(1, 12))
def test_rounding_agrees_with_the_decimal_module(direction, rounding, top, bottom, digits):
    expected = decimal.Context(digits, rounding).divide(top, bottom)
    assert decimal.Decimal(significant(fmpq(top, bottom), digits, direction)) == expected


def test_only_a_decimal_that_ends_is_called_exact():
    assert terminating(fmpq(-1, 80), 7) == "-0.0125"
    assert terminating(fmpq(1, 3), 7) is None
    assert terminating(fmpq(1, 2**20), 7) is None


def test_digits_are_certain_through_cancellation():
    assert certified(sympy.exp(pi * sqrt(163)) - 640320**3 - 744, 5) == "-7.4993e-13"
    assert certified(sympy.sin(1) ** 2 + sympy.cos(1) ** 2 - 1, 5) is None


def test_a_ball_holds_its_value():
    for value in (
        R(1, 3),
        R(10**400 + 1, 7**300),
        pi / 3,
        sympy.zeta(3),
        sympy.EulerGamma,
        sympy.GoldenRatio,
        E,
    ):
        lower, upper = map(to_rational, ends(ball(value, 64)))
        assert lower < value < upper


def test_order_is_proved_or_unknown():
    assert ascending([pi, R(22, 7), R(355, 113), pi + R(1, 10**60)]) == [0, 3, 2, 1]
    assert ascending([a, b]) is None


@pytest.mark.parametrize(
    ("lower", "upper", "shown"),
    [("1.2344", "1.2346", "≈ 1.23"), ("-1", "1", "between -1.0 and 1.0"), ("3", "3", "3")],
)
def test_an_enclosure_prints_only_certain_digits(lower, upper, shown):
    assert repr(st.Enclosure(R(lower), R(upper))) == shown
