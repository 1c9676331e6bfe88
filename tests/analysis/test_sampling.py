"""Dense sampling never exceeds a bound, and comes up to each true maximum."""

from bisect import bisect_right

import mpmath
import pytest
import sympy
from flint import arb, ctx
from hypothesis import given, settings
from hypothesis import strategies as draw
from sympy import Rational, cos, exp, log, pi, sin, sqrt

import symterp as st
from symterp.analysis.series import taylor
from tests.analysis import oracle
from tests.analysis.oracle import assert_encloses, number, numeric, sampled_maximum, x

pytestmark = pytest.mark.usefixtures("precise")

HALF = Rational(1, 2)
SMOOTH = [
    (1 / (1 + 25 * x**2), -1, 1),
    ((x**3 - 2) / (x + 3), -2, 2),
    (x**9 - 4 * x**5, -1, Rational(3, 2)),
    (exp(x), 0, 3),
    (exp(-(x**2)), -2, 3),
    (sin(5 * x + 1), 0, 2),
    (sin(x), 0, pi),
    (x * cos(x**2), -1, 2),
    (log(1 + x), -HALF, 2),
    (sqrt(x), Rational(1, 10), 4),
    (x**x, HALF, 2),
    (sympy.tan(x), -1, Rational(3, 2)),
    (sympy.atan(3 * x), -1, 2),
    (sympy.tanh(4 * x), -1, 1),
    (sympy.erf(x), 0, 2),
    (sqrt(2) * x**7 + pi / (x + 2), -1, 1),
]
ROUGH = [
    (abs(x), -1, 1),
    (abs(cos(x) - x), 0, 2),
    (sqrt(x), 0, 1),
    (sqrt(abs(x - HALF)), 0, 2),
    (sqrt(1 - x**2), -1, 1),
    (sympy.asin(x), -1, 1),
    (sympy.Max(x**2, 1 - x), -1, 2),
    (sympy.Piecewise((x**2, x < 1), (exp(1 - x), True)), 0, 3),
]


def uneven(count, interval):
    a, b = interval
    return [a + (b - a) * Rational(k, count - 1) ** 2 for k in range(count)]


POLYNOMIALS = {
    "lagrange, uneven": (st.lagrange, uneven, 4, 1),
    "newton, equispaced": (st.newton, st.equispaced_nodes, 7, 1),
    "neville, Chebyshev": (st.neville, st.chebyshev_nodes, 5, 1),
    "hermite": (st.hermite, st.equispaced_nodes, 3, 2),
}


def error_of(f, curve):
    function = numeric(f)
    return lambda t: function(t) - curve(t)


def spline_curve(result, knots):
    rows, starts = [[*map(number, row)] for row in result.coefficients], [*map(number, knots[:-1])]

    def value(t):
        j = max(bisect_right(starts, t) - 1, 0)
        return mpmath.polyval(rows[j][::-1], t - starts[j])

    return value


@pytest.mark.parametrize("kind", POLYNOMIALS)
@pytest.mark.parametrize(("f", "a", "b"), SMOOTH, ids=str)
def test_a_polynomials_error_reaches_its_maximum_and_stays_under_its_bounds(f, a, b, kind):
    method, rule, count, conditions = POLYNOMIALS[kind]
    nodes = rule(count, (a, b))
    result, error = method(nodes, f=f), error_of(f, oracle.polynomial(f, nodes, conditions))
    worst, sampled = result.max_error(), sampled_maximum(error, a, b)
    assert_encloses(worst, sampled)
    assert mpmath.almosteq(abs(error(number(worst.at.lower))), sampled, 1e-14, 0)
    assert sampled <= oracle.upper(result.error_bound())
    at = a + Rational(3, 11) * (b - a)
    assert abs(error(number(at))) <= oracle.upper(result.error_bound(at))


@pytest.mark.parametrize(("f", "a", "b"), SMOOTH, ids=str)
def test_a_bound_is_the_product_of_the_two_maxima_and_no_more(f, a, b):
    nodes = uneven(4, (a, b))
    derivative = sampled_maximum(numeric(f.diff(x, 4)), a, b)
    omega = sampled_maximum(numeric(sympy.prod(x - node for node in nodes)), a, b)
    bound = oracle.upper(st.newton(nodes, f=f).error_bound())
    assert mpmath.almosteq(bound, derivative * omega / 24, 1e-15, 0)


@pytest.mark.parametrize("options", [{"degree": 1}, {"ends": "clamped"}], ids=str)
@pytest.mark.parametrize(("f", "a", "b"), SMOOTH, ids=str)
def test_a_splines_error_reaches_its_maximum_and_stays_under_its_bound(f, a, b, options):
    knots = uneven(5, (a, b))
    result = st.spline(knots, f=f, **options)
    sampled = sampled_maximum(error_of(f, spline_curve(result, knots)), a, b)
    assert_encloses(result.max_error(), sampled)
    assert sampled <= oracle.upper(result.error_bound())


@pytest.mark.parametrize(("f", "a", "b"), ROUGH, ids=str)
def test_the_true_error_needs_no_smoothness(f, a, b):
    nodes = st.equispaced_nodes(4, (a, b))
    sampled = sampled_maximum(error_of(f, oracle.polynomial(f, nodes)), a, b)
    assert_encloses(st.newton(nodes, f=f).max_error(), sampled)


@pytest.mark.parametrize("interval", [(-2, 5), (3, 4), (Rational(1, 5), Rational(3, 10))], ids=str)
def test_bounds_hold_on_intervals_other_than_the_nodes(interval):
    f, nodes = x * exp(-x), [0, 1, 2]
    result = st.newton(nodes, f=f)
    sampled = sampled_maximum(error_of(f, oracle.polynomial(f, nodes)), *interval)
    assert_encloses(result.max_error(interval), sampled)
    assert sampled <= oracle.upper(result.error_bound(interval=interval))


@pytest.mark.parametrize("options", [{}, {"ends": "not-a-knot"}, {"degree": 2}], ids=str)
def test_a_splines_end_pieces_continue_outside_the_knots(options):
    knots = [0, 1, 2, 4, 5]
    result = st.spline(knots, f=sin(x), **options)
    sampled = sampled_maximum(error_of(sin(x), spline_curve(result, knots)), -1, 6)
    assert_encloses(result.max_error((-1, 6)), sampled)


def test_a_periodic_spline_wraps_outside_the_knots():
    f, knots = x * (3 - x), [0, 1, 3]
    result = st.spline(knots, f=f, ends="periodic")
    curve = spline_curve(result, knots)
    sampled = sampled_maximum(error_of(f, lambda t: curve(t % 3)), -2, 7)
    assert_encloses(result.max_error((-2, 7)), sampled)


def test_a_fit_has_a_true_error_too():
    result = st.fit([0, 1, 2, 3], f=exp(x), basis=["1", "x", "sin(x)"])
    assert_encloses(result.max_error(), sampled_maximum(numeric(exp(x) - result.expr), 0, 3))


@pytest.mark.parametrize(
    "nodes",
    [
        uneven(6, (-1, 1)),
        st.equispaced_nodes(18),
        st.chebyshev_nodes(9, kind=2),
        [-1, sqrt(2) / 3, 1],
    ],
    ids=len,
)
def test_the_lebesgue_constant_is_the_largest_sum_of_the_basis(nodes):
    points = [*map(number, nodes)]

    def total(t):
        return sum(abs(mpmath.fprod((t - b) / (a - b) for b in points if b != a)) for a in points)

    found = st.lagrange(nodes, [0] * len(nodes)).lebesgue_constant()
    assert_encloses(found, sampled_maximum(total, -1, 1, 150))


TERMS = [x**5, sin(3 * x), exp(-x), 1 / (x**2 + HALF), log(x + 3), cos(x**2), sqrt(x + 3)]


@settings(max_examples=15)
@given(
    draw.lists(draw.fractions(-2, 2, max_denominator=6), min_size=2, max_size=6, unique=True),
    draw.lists(draw.sampled_from(TERMS), min_size=3, max_size=3),
)
def test_random_functions_at_random_nodes_stay_under_their_bounds(nodes, terms):
    f, nodes = terms[0] * terms[1] - terms[2], [Rational(node) for node in nodes]
    result = st.newton(nodes, f=f)
    error = error_of(f, oracle.polynomial(f, nodes))
    sampled = sampled_maximum(error, min(nodes), max(nodes), 200)
    assert_encloses(result.max_error(), sampled)
    assert sampled <= oracle.upper(result.error_bound())


NAMES = "sin cos tan cot sec csc asin acos atan acot sinh cosh tanh coth sech csch asinh atanh"
NAMES += " exp log erf erfc gamma factorial Abs"
SERIES = [getattr(sympy, name)(x**2 - 1) for name in NAMES.split() if name != "log"]
SERIES += [log(x), sympy.acosh(x + 1), sympy.besselj(1, x**2), sympy.bessely(HALF, x), 2**x]


@pytest.mark.parametrize("f", SERIES, ids=str)
def test_each_functions_series_is_mpmaths(f):
    with ctx.workprec(200):
        found = [mpmath.mpf(c.mid().str(50, radius=False)) for c in taylor(f, x, arb(0.75), 5)]
    expected = mpmath.taylor(numeric(f), 0.75, 4)
    assert all(mpmath.almosteq(a, b, 1e-40) for a, b in zip(found, expected, strict=True))
