import pytest

import symterp as st

X, Y = [1, 2, 3], [1, 2, 4]


class Unread:
    """A column that has a length, and fails the test if it is read."""

    def __init__(self, length):
        self.length = length

    def __len__(self):
        return self.length

    def __iter__(self):
        pytest.fail("the data were read before the limit was checked")


@pytest.mark.parametrize(
    ("rows", "options", "message"),
    [
        (1_000_001, {}, "limit for a fit is 1,000,000"),
        (2_501, {"degree": 199}, "limit for degree 199 is 2,500"),
        (300, {"degree": 200}, "degree is 200"),
        (300, {"basis": ["x"] * 201}, "201 parameters"),
        (100_001, {"basis": ["x"] * 100}, "limit for 100 parameters is 100,000"),
        (100_001, {"model": "power"}, "limit for a nonlinear fit is 100,000"),
        (100_001, {"model": "b*x", "start": {"b": 1}}, "limit for a nonlinear fit is 100,000"),
        (99, {"model": "b*x", "start": dict.fromkeys(range(31), 1)}, "31 parameters"),
        (99, {"model": "power", "digits": 10_001}, "digits is 10001"),
    ],
)
def test_a_limit_is_refused_before_the_data_are_read(rows, options, message):
    with pytest.raises(st.InputError, match=message):
        st.fit(Unread(rows), Unread(rows), **options)


def test_too_many_columns_are_refused_before_they_are_read():
    with pytest.raises(st.InputError, match="201 parameters"):
        st.regress({f"c{j}": Unread(300) for j in range(200)}, Unread(300))


@pytest.mark.parametrize(("count", "degree"), [(21, 1), (9, 2), (6, 3), (500, 1)])
def test_too_many_symbolic_points_are_refused(count, degree):
    with pytest.raises(st.InputError, match="use fewer symbolic points"):
        st.fit(*st.symbolic_points(count), degree=degree)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"degree": 1, "basis": ["x"]}, "both degree and basis"),
        ({"degree": 1.5}, "whole number"),
        ({"basis": []}, "0 parameters"),
        ({"basis": ["1", "t"]}, r"basis\[1\] is t, which does not contain x"),
        ({"basis": ["1/(x-2)"]}, r"undefined at x\[1\], where x = 2"),
        ({"basis": ["__import__('os')"]}, r"basis\[0\]"),
        ({"weights": [1, -1, 1]}, r"weights\[1\] is -1"),
        ({"weights": [0, 0, 0]}, "every weight is 0"),
        ({"weights": [1, 1]}, "weights has 2"),
        ({"linearize": True}, "linearize needs"),
        ({"start": {"a": 1}}, "needs no start"),
        ({"model": "logistic"}, "choose 'exponential' or 'power'"),
        ({"model": "power", "form": "matrix"}, "only to a fit that is linear"),
        ({"model": "a*x^b"}, "no start for a, b"),
        ({"model": "a*x", "start": {"a": 1, "c": 1}}, "start has c"),
        ({"model": "a*x", "start": [1]}, "give a dict"),
        ({"model": "a*x", "start": {"a": "p"}}, "give a number"),
        ({"model": "ln(a - x)", "start": {"a": 2.5}}, r"undefined or not real at x\[2\]"),
        ({"model": "floor(a*x)", "start": {"a": 1}}, "cannot be bounded"),
        ({"model": "a+b*x^c+d/x", "start": dict.fromkeys("abcd", 1)}, "need 4 points"),
    ],
)
def test_bad_options_are_refused_with_a_remedy(options, message):
    with pytest.raises(st.InputError, match=message) as raised:
        st.fit(X, Y, **options)
    assert not getattr(raised.value, "undecided", False)


@pytest.mark.parametrize(
    ("columns", "message"),
    [
        ({}, "no columns"),
        ({" ": X}, "is blank"),
        ({"a": X, "b": [1]}, "b has 1 values but a has 3"),
    ],
)
def test_bad_columns_are_refused(columns, message):
    with pytest.raises(st.InputError, match=message):
        st.regress(columns, Y)


def test_a_nonlinear_fit_needs_numbers():
    with pytest.raises(st.InputError, match=r"y\[1\] is p"):
        st.fit(X, [1, "p", 2], model="exponential")
