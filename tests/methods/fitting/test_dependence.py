import re

import pytest
import sympy

import symterp as st

A, B, Y = [1, 2, 3, 5, 1], [2, 1, 0, 4, 4], [1, 2, 2, 7, 3]
TOTAL = {"a": A, "b": B, "total": [a + b for a, b in zip(A, B, strict=True)]}


@pytest.mark.parametrize(
    ("columns", "relation"),
    [
        (TOTAL, "total = a + b"),
        ({"C": A, "F": [32] * 5}, "F = 32"),
        ({"C": A, "F": [f"32 + 9*{a}/5" for a in A]}, "F = 32 + 9/5*C"),
        ({"yes": [1, 0, 0, 1, 1], "no": [0, 1, 1, 0, 0]}, "no = 1 - yes"),
        ({"a": A, "none": [0] * 5}, "none = 0"),
        ({"a": A, "b": [f"{a}p" for a in A]}, "b = p*a"),
        ({"a": A, "b": [f"{a}sqrt(2)" for a in A]}, "b = sqrt(2)*a"),
    ],
)
def test_the_error_names_the_dependency(columns, relation):
    with pytest.raises(st.InputError, match=re.escape(f"{relation} in every row")):
        st.regress(columns, Y)


def test_basis_functions_dependent_in_disguise_are_found():
    with pytest.raises(st.InputError, match=re.escape("cos(x)**2 = 1 - sin(x)**2")):
        st.fit(range(5), Y, basis=["1", "sin(x)^2", "cos(x)^2"])


def test_nearly_dependent_columns_are_not_called_dependent():
    total = [*TOTAL["total"][:4], "5." + "0" * 80 + "1"]
    assert st.regress(TOTAL | {"total": total}, Y)["r4"] == 0


@pytest.mark.parametrize("x", [[1, 1, 2, 2, 2], ["sqrt(2)", "2/sqrt(2)", 1, 1, 1]])
def test_a_polynomial_needs_enough_different_points(x):
    with pytest.raises(st.InputError, match=r"needs 3 different values of x, .* use degree=1"):
        st.fit(x, Y, degree=2)


@pytest.mark.parametrize("form", ["calculus", "matrix"])
@pytest.mark.parametrize("rows", [2, 5])
def test_the_minimum_norm_solution_is_that_of_the_pseudoinverse(rows, form):
    columns = {name: column[:rows] for name, column in TOTAL.items()}
    r = st.regress(columns, Y[:rows], minimum_norm=True, form=form)
    X = sympy.Matrix([[1] * rows, *columns.values()]).T
    expected = list(X.pinv() * sympy.Matrix(Y[:rows]))
    assert list(r.coefficients) == expected == [r[f"theta{j}"] for j in range(4)]
    assert "se0" not in r
    assert r.verify()
