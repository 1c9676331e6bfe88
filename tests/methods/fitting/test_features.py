import io

import pandas as pd
import pytest
import sympy

import symterp as st

pytestmark = pytest.mark.filterwarnings("error")

# y = 1 + 2a + 3b
DATA = {"a": [1, 2, 3, 4], "b": [1, 0, 0, 1], "y": [6, 5, 7, 12]}
START = {"start": {"A": 1, "q": 1}}


def test_a_list_of_rows_is_a_matrix():
    assert st.regress([[1, 1], [2, 0], [3, 0], [4, 1]], DATA["y"]).coefficients == (1, 2, 3)
    with pytest.raises(st.InputError, match=r"x\[1\] have the lengths 2 and 1"):
        st.regress([[1, 1], [2]], [1, 2])


@pytest.mark.parametrize("kind", [dict, pd.DataFrame])
def test_true_and_false_are_one_and_zero(kind):
    assert st.regress(kind(DATA | {"b": [True, False, False, True]}), "y").coefficients == (1, 2, 3)


@pytest.mark.parametrize(
    "x", [pd.DataFrame(DATA | {"n": list("pqrs")}), DATA | {"n": ["north", "south"] * 2}]
)
def test_labels_are_not_read_as_symbols(x):
    with pytest.raises(st.InputError, match="column n holds labels"):
        st.regress(x, "y")


def test_a_tables_columns_are_named_as_loosely_as_on_the_command_line():
    text = ",a,b,Yield (kg),W\n0,1,1,6,1\n1,2,0,5,2\n2,3,0,7,1\n3,4,1,12,1"
    with pytest.warns(UserWarning, match="row numbers"):
        r = st.regress(st.read_table(io.StringIO(text)), "yield", weights="w")
    assert r.coefficients == (1, 2, 3)


@pytest.mark.parametrize("options", [{"y": "z"}, {"y": "y", "weights": "z"}])
def test_an_unknown_column_lists_those_there_are(options):
    with pytest.raises(st.InputError, match=r"'z', and no column has that name.* a, b, y"):
        st.regress(DATA, **options)


def test_y_among_the_features_gets_a_warning():
    frame = pd.DataFrame(DATA | {"y": [1, 2, 4, 8]})
    with pytest.warns(UserWarning, match="y is also the column y"):
        st.regress(frame, frame["y"])


def test_var_renames_one_column_and_is_refused_for_several():
    assert st.fit({"a": [1, 2]}, [2, 4], var="t").expr == 2 * sympy.Symbol("t")
    with pytest.raises(st.InputError, match="leave out var"):
        st.regress(DATA, "y", var="t")


def test_a_formula_may_use_the_name_of_its_column():
    time = st.read_table(io.StringIO("Time (s)\n1\n2\n3"))["time"]
    assert float(st.fit(time, [2, 8, 18], model="A*Time^q", **START)(4)) == 32
    t = pd.Series([1, 2, 3], name="t")
    assert st.fit(t, [2, 8, 18], basis=["t^2"]).expr == 2 * sympy.Symbol("t") ** 2
    assert st.fit(t, [2, 8, 18], basis=["x^2"]).expr == 2 * sympy.Symbol("x") ** 2


@pytest.mark.parametrize("left", ["y =", "f(x) =", "rate="])
def test_a_model_may_be_an_equation(left):
    r = st.fit([1, 2, 3], [2, 8, 18], model=f"{left} A*x^q", **START)
    assert float(r(4)) == 32


@pytest.mark.parametrize(
    ("model", "message"),
    [
        ("ln(y) = A*x^q", "one side only"),
        ("y = A*x^q + y", "one side only"),
        ("A*t^q", "does not contain x.*var=.* t"),
        (lambda x, a, q: a * x**q, "give its formula as text"),
    ],
)
def test_a_model_that_is_no_formula_in_x_is_explained(model, message):
    with pytest.raises(st.InputError, match=message):
        st.fit([1, 2, 3], [2, 8, 18], model=model, **START)
