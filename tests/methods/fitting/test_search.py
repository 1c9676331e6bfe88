import numpy as np
import pytest
from flint import arb

import symterp as st
from symterp.methods.fitting.objective import Formulas
from symterp.methods.fitting.symmetry import like_start
from tests.methods.fitting.synthetic import PROBLEMS

PEAKS = "a*exp(-(x - b)^2/c^2) + d*exp(-(x - f)^2/g^2)"


@pytest.mark.parametrize("name", PROBLEMS)
def test_a_far_start_reaches_the_minimum_that_scipy_finds_from_the_true_values(name):
    problem = PROBLEMS[name]
    y, start = problem.y(), dict(zip(problem.names, problem.start, strict=True))
    r = st.fit(problem.x, y, model=problem.model, start=start)
    np.testing.assert_allclose(list(map(float, r.coefficients.values())), problem.minimum(y), 1e-5)


def test_a_search_on_a_sample_ends_at_the_minimum_of_all_the_rows():
    x, y = range(1500), [k + k * k % 13 for k in range(1500)]
    found = st.fit(x, y, model="a^3 + x/b", start={"a": 1, "b": 9}).coefficients
    intercept, slope = st.fit(x, y).coefficients
    assert found["a"].lower ** 3 < intercept < found["a"].upper ** 3
    assert found["b"].lower < 1 / slope < found["b"].upper


@pytest.mark.parametrize(
    ("model", "start", "found", "expected"),
    [
        ("a*exp(-b*x) + c*exp(-d*x)", [1, 1, 1, 2], [5, 9, 6, 3], [6, 3, 5, 9]),
        ("a*exp(-b*x) + c*exp(-d*x)", [1, 1, 9, 2], [6, 3, 5, 9], [6, 3, 5, 9]),
        ("a*exp(-b*x) - c*exp(-d*x^2)", [1, 1, 1, 2], [5, 9, 6, 3], [5, 9, 6, 3]),
        (PEAKS, [1, 10, 1, 1, 20, 3], [1, 11, -4, 2, 19, 2], [1, 11, 4, 2, 19, 2]),
        ("a/b*exp(-(x/b)^2)", [1, 1], [-2, -3], [2, 3]),
        ("a*exp(b*x)", [1, 1], [-2, -3], [-2, -3]),
    ],
)
def test_of_equal_curves_the_one_labelled_like_the_start_is_taken(model, start, found, expected):
    expr = st.parse(model)
    formulas = Formulas(expr, tuple(sorted(expr.free_symbols - {st.parse("x")}, key=str)))
    assert like_start(formulas, list(map(arb, start)), list(map(arb, found))) == expected


@pytest.mark.parametrize(
    ("model", "start"),
    [
        ("Vmax*x/(Km + x)", {"Vmax": 1, "Km": 1}),
        ("s*x/(E + x)", {"s": 1, "E": 1}),
        (r"\frac{\lambda x}{x_0 + x}", {"lambda": 1, "x0": 1}),
    ],
)
def test_parameters_keep_their_own_names_even_those_of_our_quantities(model, start):
    r = st.fit([0, 1, 2, 6], [0, 2, 3, "4.5"], model=model, start=start)
    assert [(r[name].lower, r[name].upper) for name in start] == [(6, 6), (2, 2)]


def test_a_wave_keeps_its_amplitude_and_phase_near_the_start():
    x = np.arange(1, 31)
    start = {"a": 1, "w": 0.65, "p": 0}
    r = st.fit(x, (3 * np.sin(0.7 * x + 1)).round(4), model="a*sin(w*x + p)", start=start)
    np.testing.assert_allclose(list(map(float, r.coefficients.values())), [3, 0.7, 1], 1e-4)


def test_weights_count_as_repeated_rows():
    weighted = st.fit([0, 1, 4], [1, 2, 3], weights=[1, 1, 2], model="sqrt(b*x)", start={"b": 1})
    repeated = st.fit([0, 1, 4, 4], [1, 2, 3, 3], model="sqrt(b*x)", start={"b": 1})
    assert float(weighted["b"]) == float(repeated["b"]) == 196 / 81
