"""Where a file is ambiguous or faulty, the message names the place and the remedy."""

import pytest

import symterp as st
from symterp.reading.tables.picking import pick_derivatives, pick_points
from tests.reading.tables.saved import points, table


@pytest.mark.parametrize(
    ("text", "message", "option", "readings"),
    [
        ('x,y\n1,"1,234"', "line 2, column y .* 1,234, which may be 1.234 or 1234", "decimal",
         {",": ("1", "617/500"), ".": ("1", "1234")}),
        ("x;y\n1;1.234", "line 2, column y .* 1.234, which may be 1234 or 1.234", "decimal",
         {",": ("1", "1234"), ".": ("1", "617/500")}),
        ("t\n1,5\n2,5", "may separate columns or stand inside a number", "decimal", {}),
        ("a,b\nc,d", r"line 1 .*\(a, b\) may be the names of the columns or a point", "header",
         {True: ("c", "d"), False: ("a c", "b d")}),
        ("t,1,2\nv,4,5", r"begins with a name \(t, v\)", "orientation", {"rows": ("1 2", "4 5")}),
        ("1,2,3\n4,5,6", "If the two rows are x and y", "orientation",
         {"rows": ("1 2 3", "4 5 6")}),
        ("run,one,two,three\nt,1,2,3\nv,4,5,6", "begins with a name", "orientation",
         {"rows": ("1 2 3", "4 5 6")}),
        ("x:y\n1:2", "no column for y", "delimiter", {":": ("1", "2")}),
        ("Run,A\n1,2,3\nx,y\n4,5", "line 2 .* has 3 cells, but the header has 2", "skip",
         {2: ("4", "5")}),
    ],
)  # fmt: skip
def test_an_ambiguity_names_the_option_that_settles_it(text, message, option, readings):
    with pytest.raises(st.InputError, match=message) as caught:
        points(text)
    assert f"--{option}" in str(caught.value)
    for value, expected in readings.items():
        assert points(text, **{option: value}) == expected


@pytest.mark.parametrize("text", ["t,u,v\n1,2,3", ",t,u\n0,1,2"])
def test_of_three_columns_two_must_be_chosen(text):
    with pytest.raises(st.InputError, match=r"has 3 columns .* --x t --y u"):
        points(text)
    assert pick_points(table(text), "t", "u") == ((1,), (2,))


@pytest.mark.parametrize(
    "text",
    [
        "dy,y,x\n1,2,3",
        "b,a,x\n1,2,3",
        "x,slope,J0\n1,2,3",
        "x,y,f''(x)\n1,2,3",
        "x,y,d2y,dy\n1,2,3,4",
        ",t,v,dv\n0,1,2,3",
    ],
)
def test_derivatives_in_a_doubtful_order_must_be_chosen(text):
    with pytest.raises(st.InputError, match="--y"):
        pick_derivatives(table(text))


@pytest.mark.parametrize("line", [2, 3, 4])
@pytest.mark.parametrize(
    ("cell", "reason"),
    [
        ("", "blank"), ("-", "blank"), ("NaN", "finite"), ("n/a", "finite"), ("-inf", "finite"),
        ("#DIV/0!", "finite"), ("about 3", "text"), ("4 m", "unit"), ("(4)", "brackets"),
        ("4-5", "range"), ("1/2/2024", "date"), ("01.02.2024", "date"), ("12:30", "time"),
        ("1.23(4)", "uncertainty"), ("1.2.3.4", "not one number"), ("1/0", "zero|undefined"),
        ("1e999999999", "limit"), ("0x1F", "hexadecimal"), ("<0.01", "bound"), ("30°", "unit"),
        ("2.5±0.1", "uncertainty"), ("2020Q1", "date"), ("01/2020", "date"),
    ],
)  # fmt: skip
def test_a_faulty_cell_is_reported_with_its_place_and_never_dropped(cell, reason, line):
    rows = [f"{cell if k == line else 7},{k}" for k in (2, 3, 4)]
    with pytest.raises(st.InputError, match=f"line {line}, column t .*({reason})"):
        points("\n".join(["t,v", *rows]))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "is empty"),
        ("x,y\n", "no rows of numbers"),
        ("x,y\n1,2\n3", "line 3, column y .* blank"),
        ("x,1,2,3\ny,4,,6", "line 2, column 3 .* blank"),
        ("x,y\n1,2\noops\n3,4", "line 3, column x .* text"),
        ("x y\n0 1 2\n1 3 4", "line 2 .* 3 cells"),
        ('{"x": [1, 2], "y": [3, 4]}', "is JSON"),
        ("x,y\n1,1,234", "line 2 .* 3 cells.* quotation marks"),
        ("x;y\n1;1,5\n2;2.5", "line 2.* is 1,5, but line 3.* one decimal mark"),
        ('x,y\n1,"2\n3,4\n5,6', "line 2 .* does not close"),
        ("x,y\n1,2\nTotal,2", "line 3 .* Total"),
        ("x,y\n1,2\nx,y\n3,4", "line 3 .* second table"),
        ("x,y\n1,2\n\nt,v\n3,4", "line 4 .* second table"),
        (2 * "\\begin{tabular}{cc}1&2\\end{tabular}\n", "line 2 .* second table"),
        ("x  y  dy\n0  1  1\n1     4", "line 3 .* spaces cannot show"),
        ("x = 1, 2\ny = 1,500, 2,500", "line 2 .* semicolons"),
    ],
)
def test_a_faulty_layout_is_explained(text, message):
    with pytest.raises(st.InputError, match=message):
        points(text)


def test_an_unknown_column_lists_those_there_are():
    with pytest.raises(st.InputError, match="no column z; choose one of t, v"):
        table("t,v\n1,2")["z"]


@pytest.mark.parametrize(
    "option",
    [{"delimiter": "ab"}, {"decimal": ";"}, {"header": 1}, {"skip": -1}, {"orientation": "up"},
     {"sheet": "A"}],
)  # fmt: skip
def test_a_bad_option_is_named(option):
    with pytest.raises(st.InputError, match=next(iter(option))):
        table("x,y\n1,2", **option)


@pytest.mark.parametrize(
    ("first", "repeated", "times", "message"),
    [
        ("x,y\n", "1,2\n", 1_000_200, "more than 1,000,000 rows"),
        ("", "1," * 500 + "\n", 20_001, "more than 10,000,000 cells"),
        ("", "1," * 1001 + "\n", 2, "1,001 variables, and the limit is 1,000"),
        ("x,y\n1,", "9", 200_000, "too long"),
        ("", "|" * 2000 + "z", 1, "no rows of numbers"),
        ("x y\n1 ", "(", 10_000, "line 2"),
    ],
    ids=["rows", "cells", "columns", "cell", "margin", "brackets"],
)
def test_a_table_past_a_limit_is_refused(first, repeated, times, message):
    with pytest.raises(st.InputError, match=message):
        points(first + repeated * times)
