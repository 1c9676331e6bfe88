import pytest
import sympy

import symterp as st
from symterp.derivation.lookup import Names, lookup

R = sympy.Rational
POINTS = ([0, 1, 2], [1, 3, 2])
newton, lagrange, fit = st.newton(*POINTS), st.lagrange(*POINTS), st.fit(*POINTS)
forward, neville = st.newton(*POINTS, form="forward"), st.neville(*POINTS, at="1/2")
spline = st.spline([0, 1, 2], [0, 2, 1])
hermite = st.hermite([0, 1], [1, 2], [5, 7], form="newton")


@pytest.mark.parametrize(
    ("result", "spellings", "value"),
    [
        (newton, ["f[x0,x1]", "f[x_0, x_1]", "f[x₀,x₁]", "f[x_{1},x_{0}]", "f[0,1]", "F[1,1]"], 2),
        (newton, ["f[x0,x1,x2]", r"f[x_0,\dots,x_2]", "f[x0,…,x2]", "f[0.0, 1.0, 2.0]"], R(-3, 2)),
        (newton, ["P(1/2)", "p(0.5)", r"P_2\left(\frac{1}{2}\right)", "P_n(½)"], R(19, 8)),
        (newton, ["P'(1)", "P′(x1)", r"P^{\prime}(1)", "P^{(1)}(1)"], R(1, 2)),
        (newton, ["y1", "f(x1)", "f(1)", "f[x1]"], 3),
        (lagrange, ["l0(3)", r"\ell_0(3)", "L_0(3)", "L_{2,0}(3)"], 1),
        (lagrange, ["omega'(x1)", r"\omega'(x_1)", "ω'(1)"], -1),
        (forward, ["Delta^2 y0", r"\Delta^2 y_0", "Δ²y₀", "Δ²f(x0)"], -3),
        (neville, ["P[0,1]", "P_{0,1}", "P01", "P_{0,1}(1/2)", "Q_{1,1}"], 2),
        (spline, ["S0''(1)", "S''(1)", "s_0''(x_1)"], R(-9, 2)),
        (spline, ["alpha1", r"\alpha_1", "α₁"], -9),
        (hermite, ["f[z0,z1]", "f[x0,x0]", "y0'", "f'(x0)"], 5),
        (fit, ["XtX[1,1]", r"(X^{\mathsf{T}}X)_{1,1}", "X'X[1,1]"], 5),
        (fit, ["theta1", r"\hat{\theta}_1", "θ₁", "β1", "a1"], R(1, 2)),
        (fit, ["R2", "R^2", "R²"], R(1, 4)),
        (fit, ["RSS", r"\mathrm{RSS}", "SSE", "E"], R(3, 2)),
    ],
)
def test_a_quantity_is_found_in_any_spelling(result, spellings, value):
    assert {text: result[text] for text in spellings} == dict.fromkeys(spellings, value)


@pytest.mark.parametrize("text", ["", "g", "f[x0,x3]", "f[x0,x0]", "P_3(x)", "l0(x)", "y1 + 1"])
def test_a_name_that_the_derivation_lacks_finds_nothing(text):
    assert lookup(newton._solution.derivation, text) is None


def test_indices_may_count_from_one():
    derivation = newton._solution.derivation
    assert lookup(derivation, "f[x1,x2]", base=1).value == 2
    assert lookup(derivation, "f[x0,x1]", base=1) is None


@pytest.mark.parametrize("text", ["P(1/0)", "P(9^9^9)", "P(sqrt(-1))", "P(1 +)"])
def test_an_argument_that_cannot_be_used_is_an_error(text):
    with pytest.raises(st.InputError, match="at position"):
        lookup(newton._solution.derivation, text)


def test_brackets_are_an_argument_after_a_function_and_a_factor_after_a_number():
    names = Names(newton._solution.derivation)
    assert names.formula("P(3)").value == -2
    assert names.formula("f[x0,x1](3)").factors[0].value == 2


def test_the_datas_own_symbols_stay_symbols():
    names = Names(st.newton([0, "h"], ["a1", 2], form="forward")._solution.derivation)
    assert [factor.expr.name for factor in names.formula("a1 h").factors] == ["a1", "h"]
