"""Hermite interpolation, against known answers, SciPy and sympy's linear solver."""

import numpy as np
import pytest
import sympy
from hypothesis import given
from hypothesis import strategies as some
from scipy.interpolate import KroghInterpolator

import symterp as st
from symterp.derivation.quantity import evaluate, in_order
from tests.command import invoke
from tests.readback import assert_true
from tests.tex import assert_compiles, book
from tests.tools import ROOT

x, h, R = *sympy.symbols("x h"), sympy.Rational
BESSEL = "1.3,1.6,1.9", "0.6200860,0.4554022,0.2818186", "-0.5220232,-0.5698959,-0.5811571"
both_forms = pytest.mark.parametrize("form", ["basis", "newton"])
fractions = some.fractions(-9, 9, max_denominator=4)


def tables(rows, most_nodes=4):
    """Distinct nodes in any order, each with a row."""
    return some.dictionaries(fractions, rows, min_size=1, max_size=most_nodes)


@both_forms
def test_bessel_table_with_slopes(form):
    result = st.hermite(*BESSEL, form=form)
    assert result("1.5") == result["P(1.5)"] == R(129556387, 253125000)
    assert r"\approx 0.5118277" in result.latex(at="1.5")


def test_bessel_basis_functions():
    result = st.hermite(*BESSEL)
    assert (result["H0(1.5)"], result["Hhat0(1.5)"]) == (R(4, 27), R(4, 405))


def test_second_derivatives():
    result = st.hermite([-1, 0, 1], [[2, -8, 56], [1, 0, 0], [2, 8, 56]])
    assert result.expand() == x**8 + 1
    assert result["f[z0,z1,z2]"] == result["f[x0,x0,x0]"] == 28
    assert result["f[x0,x0,x1]"] == result["f[z1,z2,z3]"] == 7


def test_a_lower_degree_is_explained():
    result = st.hermite([0, 1, 3], [[1, 1], [3], [13]])
    assert result.expand() == x**2 + x + 1
    assert "Its degree is 2 rather than 3" in str(result)


@given(tables(some.lists(fractions, min_size=1, max_size=3)))
def test_any_number_of_derivatives_agrees_with_krogh(table):
    repeated = [float(node) for node, row in table.items() for _ in row]
    data = [float(value) for row in table.values() for value in row]
    order = np.argsort(repeated, kind="stable")
    points = [R(k, 2) for k in range(-9, 10, 3)]
    expected = KroghInterpolator(np.take(repeated, order), np.take(data, order))(np.float64(points))
    result = st.hermite(list(table), list(table.values()), form="newton")
    tolerance = 1e-9 * (1 + abs(expected).max())
    np.testing.assert_allclose(np.float64(result(points)), expected, atol=tolerance)
    assert sympy.expand(result.expr) == result.expand()


@given(tables(some.tuples(fractions, fractions), 3))
def test_each_basis_function_has_one_value_or_slope(table):
    result, count = st.hermite(list(table), list(table.values())), len(table)
    functions = [result[f"{head}{j}(x)"] for head in ("H", "Hhat") for j in range(count)]
    found = [[g.diff(x, k).subs(x, node) for k in (0, 1) for node in table] for g in functions]
    assert sympy.Matrix(found) == sympy.eye(2 * count)
    assert sympy.expand(result.expr) == result.expand()


def test_the_four_cubics_on_symbolic_nodes():
    (x0, x1), values = st.symbolic_points(2)
    result = st.hermite([x0, x1], values, ["m0", "m1"])
    t = (x - x0) / (x1 - x0)
    expected = {
        "alpha0(x)": 2 * t**3 - 3 * t**2 + 1,
        "alpha1(x)": 3 * t**2 - 2 * t**3,
        "beta0(x)": (x1 - x0) * (t**3 - 2 * t**2 + t),
        "beta1(x)": (x1 - x0) * (t**3 - t**2),
    }
    for name, cubic in expected.items():
        assert sympy.cancel(result[name] - cubic) == 0
    assert result.assumptions == (sympy.Ne(x0, x1),)
    assert r"1 + 2 \cdot \frac{x - x_1}{x_0 - x_1}" in result.latex()


def test_the_misprinted_cubic_is_refuted():
    result = st.hermite(*st.symbolic_points(2), ["m0", "m1"])
    square = "((x-x0)/(x1-x0))^2"
    assert st.prove_equal(result["H1(x)"], f"(1+2(x-x0)/(x1-x0)) {square}").verdict == "refuted"
    assert st.prove_equal(result["H1(x)"], f"(1+2(x-x1)/(x0-x1)) {square}").verdict == "proved"


@both_forms
def test_the_graph_without_shortcuts_gives_the_kernels_answer(form):
    result = st.hermite([R(k * k, 3) for k in range(8)], f="1/(1+x)", form=form)
    answer, found = result._solution.derivation.answer, {}
    for q in in_order([answer]):
        found[q] = q.element if q.formula is None else evaluate(q.formula, q.field, found.get)
    assert found[answer] == result._solution.curve.element


def test_derivatives_at_one_node_give_the_taylor_polynomial():
    result = st.hermite([0], f="tan(x)", derivatives=7)
    assert result.expand() == sympy.tan(x).series(x, 0, 8).removeO()


def test_each_node_may_take_its_own_number_of_derivatives_from_f():
    result = st.hermite([0, 1, 2], f="exp(x)", derivatives=[2, 0, 1])
    assert len(result.coefficients) == 6
    for node, order in [(0, 0), (0, 1), (0, 2), (1, 0), (2, 0), (2, 1)]:
        assert sympy.expand(result.diff(order).subs(x, node)) == sympy.exp(node)
    assert len(result.add_point(3).coefficients) == 8


def test_a_rational_function_at_chebyshev_nodes_gives_rational_coefficients():
    f, result = 1 / (1 + 25 * x**2), st.hermite(st.chebyshev_nodes(7), f="1/(1+25x^2)")
    assert all(c.is_Rational for c in result.coefficients)
    error = sympy.numer(sympy.together(f - result.expand()))
    assert sympy.rem(error, sympy.chebyshevt(7, x) ** 2) == 0


@pytest.mark.parametrize(
    "data",
    [
        ([1, 3], [2, None], [None, 4]),
        ([[1, 2], [3, None, 4]],),
        (np.array([[1, 2, None], [3, None, 4]]),),
    ],
)
def test_columns_and_rows_are_the_same_data(data):
    assert st.hermite([0, 1], *data).expand() == x**3 - x**2 + 2 * x + 1


def test_a_whole_column_may_be_missing():
    assert st.hermite([0, 1], [1, 3], None, [2, None]).expand() == x**2 + x + 1


@given(tables(some.lists(some.none() | fractions, max_size=2).map(lambda row: [*row, 1]), 3))
def test_gaps_are_solved_exactly_when_there_is_one_solution(table):
    data = [(R(n), k, R(v)) for n, row in table.items() for k, v in enumerate(row) if v is not None]
    powers = [x**p for p in range(len(data))]
    matrix = sympy.Matrix([[p.diff(x, k).subs(x, node) for p in powers] for node, k, _ in data])
    right = sympy.Matrix([value for *_, value in data])
    if matrix.det() != 0:
        result = st.hermite(list(table), list(table.values()))
        assert result.coefficients == tuple(matrix.solve(right))
        assert sympy.expand(result.expr) == result.expand()
    else:
        many = matrix.rank() == matrix.row_join(right).rank()
        with pytest.raises(st.InputError, match="infinitely many" if many else "no polynomial"):
            st.hermite(list(table), list(table.values()))


def test_a_gap_with_no_single_solution_is_explained():
    with pytest.raises(
        st.InputError, match=r"value at x = 0 .*: 1, plus any multiple of x\*\*2 - 1"
    ):
        st.hermite([-1, 0, 1], [[1], [None, 0], [1]])
    with pytest.raises(
        st.InputError, match=r"no polynomial of degree at most 2.*adding x\*\*2 - 1"
    ):
        st.hermite([-1, 0, 1], [[1], [None, 1], [1]])


def test_a_symbolic_gap_states_where_it_is_singular():
    assert sympy.Ne(h, 0) in st.hermite([-1, h, 1], [[1], [None, 1], [1]]).assumptions


def test_a_file_has_derivatives_as_further_columns_with_blanks(tmp_path):
    (tmp_path / "d.csv").write_text("x,y,dy,d2y\n0,1,,2\n1,3,,\n")
    done = invoke(["hermite", str(tmp_path / "d.csv"), "--detail", "answer"])
    assert "P(x) = x^2 + x + 1" in done.stdout
    example = str(ROOT / "examples" / "bessel-slopes.csv")
    assert "0.5118277" in invoke(["hermite", example, "--at", "1.5"]).stdout


def test_a_blank_in_a_list_is_not_given():
    arguments = ["hermite", "--x", "0,1,3", "--y", "1,3,13", "--dy", "1,,7"]
    assert "x^2 + x + 1" in invoke(arguments).stdout


PAGES = {
    "two nodes": lambda: st.hermite([0, 1], [1, 3], [2, -1]),
    "two decimal nodes": lambda: st.hermite("1.3,1.6", "0.62,0.46", "-0.52,-0.57"),
    "symbolic step": lambda: st.hermite([0, h], "y0,y1", "m0,m1"),
    "symbolic nodes": lambda: st.hermite(*st.symbolic_points(2), "m0,m1"),
    "three symbolic nodes": lambda: st.hermite(*st.symbolic_points(3), "m0,m1,m2"),
    "one node": lambda: st.hermite([0], [1], [2]),
    "basis": lambda: st.hermite(*BESSEL),
    "newton": lambda: st.hermite(*BESSEL, form="newton"),
    "taylor": lambda: st.hermite([0, 1], f="exp(x)", derivatives=[3, 0]),
    "gap": lambda: st.hermite([0, 1, 2], [[1, None, 2], [3], [None, 1]]),
    "brief": lambda: st.hermite(range(10), f="1/(1+x)"),
}


@pytest.mark.parametrize("kind", PAGES)
def test_every_printed_equation_is_true(kind):
    result = PAGES[kind]()
    assert assert_true(result.latex(at=None if "symbolic" in kind else "1.5"), result) >= 5
    assert result.verify().verdict == "proved"


def test_every_page_fits_a_book(tmp_path):
    assert_compiles(book(*(make().latex() for make in PAGES.values())), tmp_path)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: st.hermite([0, 1], [1, 2]), "no derivatives; give dy"),
        (lambda: st.hermite([0, 0], [1, 2], [1, 1]), "0 and 1 are equal.*in one row"),
        (lambda: st.hermite([0, 1], [1, 2], [1]), "2 values but dy has 1"),
        (lambda: st.hermite([0, 1], [[1, 2], []]), r"nothing is given at x\[1\]"),
        (lambda: st.hermite([0, 1], [[1, 2], [3]], [1, 1]), "give one of them"),
        (lambda: st.hermite([0, 1], [[1, 2], [3]], form="basis"), "form='newton'"),
        (lambda: st.hermite([0, 1], [1, 2], [1, "x"]), r"dy\[1\] is x, which contains"),
        (lambda: st.hermite([0, 1], dy=[1, 2], f="x"), "both dy and f"),
        (lambda: st.hermite([0, 1], [1, 2], derivatives=2), "give f"),
        (lambda: st.hermite([0, 1], f="x", derivatives=[1, 2, 3]), "one for each"),
        (lambda: st.hermite([0, 1], f="x", derivatives="1/2"), "whole number"),
        (lambda: st.hermite([0, 1], f="sqrt(x)"), r"f' = .* is undefined at x\[0\]"),
        (lambda: st.hermite([1, 0], f="abs(x)"), r"no derivative at x\[1\]"),
        (lambda: st.hermite([1, 0], f="sqrt(x^2)"), r"no derivative at x\[1\]"),
        (lambda: st.hermite(range(301), f="x"), "602 values and derivatives.*limit is 600"),
        (lambda: st.hermite(range(41), [[1, None, 1]] * 41), "at most 80 conditions"),
        (lambda: st.hermite(st.symbolic_points(7)[0], f="x"), "limit for hermite is 6"),
    ],
)
def test_bad_calls_say_what_to_do(call, message):
    with pytest.raises(st.InputError, match=message):
        call()
