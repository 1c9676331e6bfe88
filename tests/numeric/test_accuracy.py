from fractions import Fraction

import mpmath
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as some

import symterp as st
from tests.numeric.cases import COUNTS, DIGITS, NAMES, YEARS, case, chebyshev, fitted, through

pytestmark = pytest.mark.filterwarnings("error")


@pytest.mark.parametrize("name", NAMES)
def test_numpy_and_math_keep_13_digits(name):
    c = case(name)
    on_arrays, on_floats = (
        c.result.lambdify(b, derivative=c.derivative) for b in ("numpy", "math")
    )
    assert c.error(on_arrays(*np.array(c.points).T).tolist()) <= 1e-13
    assert c.error([on_floats(*point) for point in c.points]) <= 1e-13


@pytest.mark.parametrize("name", NAMES)
def test_mpmath_keeps_the_working_precision(name):
    c = case(name)
    f = c.result.lambdify("mpmath", derivative=c.derivative)
    with mpmath.workdps(45):
        found = [f(*point) if i % 4 == 0 else c.values[i] for i, point in enumerate(c.points)]
    assert c.error(found) <= 1e-45


def test_the_measure_of_error_fails_the_power_basis():
    c = case("years")
    powers = [float(a) for a in c.result.coefficients[::-1]]
    assert c.error([np.polyval(powers, x) for (x,) in c.points]) > 1


@pytest.mark.parametrize("backend", ["numpy", "math", "mpmath"])
@pytest.mark.parametrize("method", [st.lagrange, st.newton, st.vandermonde, st.neville])
def test_small_whole_data_far_from_the_origin_give_exact_values(method, backend):
    f = method(YEARS, COUNTS).lambdify(backend)
    assert [f(year) for year in YEARS] == COUNTS
    assert f(2003.5) == 2391 / 512


@given(
    some.lists(some.integers(-999, 999), min_size=2, max_size=30, unique=True),
    some.sampled_from([0, 2000, -(10**9)]),
    some.randoms(use_true_random=False),
    some.integers(0, 2),
)
def test_any_nodes_keep_13_digits(steps, origin, generator, order):
    x = [origin + Fraction(step, 70) for step in steps]
    with mpmath.workdps(DIGITS):
        c = through(x, [generator.randint(-9, 9) + k * k % 3 for k in range(len(x))], order)
    found = c.result.lambdify(derivative=order)(np.array(c.points)[:, 0])
    assert c.error(found.tolist()) <= 1e-13 or max(map(abs, c.values)) < 1e-100


def test_a_degree_that_drops_stays_dropped_far_outside():
    f = st.lagrange(chebyshev(60), f="x^2 + 1").lambdify()
    assert f([1e3, -1e100]) == pytest.approx([1e6 + 1, 1e200], rel=1e-15)


def test_the_smallest_coefficients_still_count_far_outside():
    # Chebyshev's interpolant of degree 99 is within 1e-30 of the series up to x = 20.
    f = st.newton(chebyshev(100), f="exp(x)").lambdify()
    assert f(20) == pytest.approx(np.exp(20), rel=1e-13)


def test_a_taylor_polynomial_holds_away_from_its_one_node():
    f = st.hermite([1], f="exp(x)", derivatives=30).lambdify(derivative=1)
    assert f([0, 3]) == pytest.approx(np.exp([0, 3]), rel=1e-14)


def test_a_value_near_a_zero_at_the_origin_keeps_its_relative_digits():
    f = st.newton([-1, 0, "1/3", 2], f="x^3 + x/7").lambdify()
    assert f(1e-30) == pytest.approx(1e-30 / 7, rel=1e-14, abs=0)


def test_the_end_pieces_of_a_spline_continue():
    # The pieces are 2 + 2t - 5t²/2 + 3t³/2 from 1, and 3 + 3t/2 + 2t² - 3t³/2 from 2.
    s = st.spline([1, 2, 3], [2, 3, 5], ends="clamped", slopes=(2, 1))
    assert s.lambdify()([0, 4]).tolist() == [-4, 2]


@pytest.mark.parametrize("backend", ["numpy", "math"])
def test_a_periodic_spline_has_no_value_where_a_double_has_no_phase(backend):
    f = st.spline([0, 2, 3, 7], [1, 4, -1, 1], ends="periodic").lambdify(backend)
    assert [f(x) for x in (-5, 7, 14, 7e9 + 3)] == [4, 1, 1, -1]
    assert all(np.isnan(f(x)) for x in (1e300, np.inf, -np.inf))


@pytest.mark.parametrize("backend", ["numpy", "math"])
def test_a_formula_with_a_stand_in_extrapolates_as_the_formula(backend):
    r = case("power, far").result
    assert r.lambdify(backend)(2100) == pytest.approx(float(r(2100)), rel=1e-11)


def test_a_steep_formula_far_from_the_origin_stays_in_range():
    with mpmath.workdps(DIGITS):
        c = fitted([1000, 1001, 1002, 2900], [5, 2, 1, 0], basis=["1", "1/(1 + exp(x - 1000))"])
    with np.errstate(over="ignore"):
        assert c.error(c.result.lambdify()(np.array(c.points)[:, 0]).tolist()) <= 1e-13


def test_a_formula_that_cannot_keep_its_digits_says_so():
    columns = {"u": range(2000, 2008), "v": COUNTS}
    r = st.fit(columns, [3, 1, 4, 1, 5, 9, 2, 6], basis=["1", "v", "1/u", "1/u^2", "1/u^3"])
    with pytest.warns(UserWarning, match=r"error reaches \de-0\d .* lambdify\('mpmath'\)"):
        r.lambdify()
    assert r.lambdify("mpmath")(2003, 5) == float(r(2003, 5))


def test_a_derivative_passes_over_corners_and_jumps():
    r = st.fit([-2, -1, 1, 3], f="3abs(x) + floor(x) - x sign(x)", basis=["abs(x)", "floor(x)"])
    assert r.lambdify(derivative=1)([-0.5, 0.5]).tolist() == [-2, 2]
    assert r.lambdify(derivative=2)(0.5) == 0


@pytest.mark.parametrize("backend", ["numpy", "math", "mpmath"])
def test_special_functions_match_tabulated_values(backend):
    f = "besselj(0, x) + erf(x) + factorial(x)"
    r = st.fit([1, 2], f=f, basis=[f])
    assert r.lambdify(backend)(1) == pytest.approx(0.7651976866 + 0.8427007929 + 1, abs=1e-9)
    slope = -0.4400505857 + 0.4151074974 + 0.4227843351
    assert r.lambdify(backend, derivative=1)(1) == pytest.approx(slope, abs=1e-9)
