import ast
import math
import os
import subprocess
import sys

import pytest
import sympy

import symterp as st
from tests.methods.fitting.reference import LINEAR, NONLINEAR
from tests.numeric.cases import COUNTS, NAMES, YEARS, case, noise
from tests.numeric.compilers import SUFFIX, function_name, run

LANGUAGES = list(SUFFIX)
FROM_NIST = [name for name in NAMES if name.split(",")[0] in {*LINEAR, *NONLINEAR}]
AWKWARD_NAMES = [
    *("*/ oops /*", "two\nlines", "a\u2028b", '"""', "back\\", "??/", "%{", "&", "\x00", "\\N{"),
    *("if", "end", "double", "function", "math", "Math", "NaN", "M_PI", "unix", "exp", "size"),
    *("T", "t", "t1", "y", "dims", "curve", "a b", "a_b", "2nd", "θ", "température", "温度"),
    *("w" * 90, "w" * 91),
]


@pytest.mark.parametrize("language", LANGUAGES)
@pytest.mark.parametrize("names", [[n for n in NAMES if n not in FROM_NIST], FROM_NIST], ids=len)
def test_generated_code_keeps_13_digits_and_passes_nan(language, names, tmp_path):
    cases = list(map(case, names))
    jobs = [
        (
            c.result.code(language, name=f"f{k}_", derivative=c.derivative),
            [*c.points, (math.nan, *c.points[0][1:])],
        )
        for k, c in enumerate(cases)
    ]
    for name, c, (*found, lost) in zip(names, cases, run(language, tmp_path, jobs), strict=True):
        assert c.error(found) <= 1e-13, name
        assert math.isnan(lost), name
    assert max(len(line) for source, _ in jobs for line in source.splitlines()) <= 100


@pytest.mark.parametrize("language", LANGUAGES)
def test_any_name_is_made_safe(language, tmp_path):
    count = len(AWKWARD_NAMES)
    columns = {name: [int(i == j) for i in range(count)] for j, name in enumerate(AWKWARD_NAMES)}
    regression = st.regress(columns, range(1, count + 1), intercept=False)
    point = tuple(float(k * k) for k in range(count))
    jobs = [(regression.code(language), [point])]
    expected = [[sum((k + 1) * value for k, value in enumerate(point))]]
    for stem, variable in [
        ("2 my-fit.v2", "t"),
        ("exp", "a"),
        ("return", "knots"),
        ("y0", "j"),
        ("main", "Y"),
        ("x", "x"),
        ("spacing", "K"),
    ]:
        options = {"var": sympy.Symbol(variable)}
        jobs.append(
            (st.spline([0, 1, 2], [0, 2, 4], **options).code(language, name=stem), [(3.0,)])
        )
        jobs.append(
            (st.newton(YEARS, COUNTS, **options).code(language, name=f"{stem}2"), [(2003,)])
        )
        expected += [[6], [5]]
    assert run(language, tmp_path, jobs) == expected


@pytest.mark.parametrize("language", LANGUAGES)
def test_long_tables_and_formulas_and_far_points_compile_and_run(language, tmp_path):
    values = noise(3000)
    table = st.spline(range(3000), values, degree=1).code(language, name="table1")
    x, y = st.symbolic_points(30)[1], [float(k**3) for k in range(30)]
    formula = st.newton(range(30), x).code(language, name="formula")
    wave = st.spline([0, 2, 3, 7], [1, 4, -1, 1], ends="periodic").code(language, name="wave")
    jobs = [(table, [(2998.0,), (400.0,)]), (formula, [(14.5, *y)]), (wave, [(1e300,)])]
    at_knots, (cube,), (far,) = run(language, tmp_path, jobs)
    assert at_knots == [float(values[2998]), float(values[400])]
    assert cube == pytest.approx(14.5**3, rel=1e-12)
    assert math.isnan(far)


@pytest.mark.parametrize("language", ["fortran", "octave"])
def test_special_functions_are_the_language_s_own(language, tmp_path):
    f = "besselj(0, x) + erf(x) + factorial(x)"
    source = st.fit([1, 2], f=f, basis=[f]).code(language)
    expected = 0.7651976866 + 0.8427007929 + 1
    assert run(language, tmp_path, [(source, [(1.0,)])]) == [[pytest.approx(expected, abs=1e-9)]]


def test_a_function_that_a_language_lacks_is_named():
    with pytest.raises(st.InputError, match="uses erf, which JavaScript does not have"):
        st.fit([1, 2], [1, 3], basis=["erf(x)"]).code("javascript")


def test_a_repeated_part_is_worked_out_once():
    source = st.newton([0, 1, 2], ["exp(a b)", "sin(exp(a b))", 1]).code("c")
    assert source.count("exp(") == source.count("sin(") == 1


@pytest.mark.parametrize(
    ("result", "order", "sentences"),
    [
        (
            lambda: st.newton(YEARS, COUNTS),
            0,
            ["The polynomial through 8 points.", "Valid for 2000 <= x <= 2007; outside, it extra"],
        ),
        (
            lambda: st.spline([0, "0.5", "pi"], [1, 2, 1], ends="periodic", var="t"),
            2,
            ["The second derivative of the periodic cubic", "0 <= t <= pi; outside, it repeats"],
        ),
        (lambda: st.spline([0, "h", "2h"], [0, 1, 0]), 0, ["knots must ascend: 0 < h < 2*h"]),
        (lambda: st.hermite([0, 1], [0, 1], [0, 0]), 0, ["and derivatives given at 2 points"]),
        (lambda: st.fit(YEARS, COUNTS, degree=2), 0, ["least squares polynomial of degree 2"]),
        (
            lambda: st.regress({"floor area": [1, 2, 4], "age": [0.5, 1, 0]}, [1, 3, 4]),
            0,
            ['floor_area stands for "floor area"', "1 <= floor_area <= 4", "0 <= age <= 1"],
        ),
    ],
)
def test_the_comment_says_what_is_computed_and_where(result, order, sentences):
    module = ast.parse(result().code("python", derivative=order))
    comment = " ".join(ast.get_docstring(module.body[-1]).split())
    assert [sentence for sentence in sentences if sentence not in comment] == []


@pytest.mark.parametrize(("language", "suffix"), SUFFIX.items())
def test_a_saved_file_names_its_function_after_itself(language, suffix, tmp_path):
    r, path = st.newton(YEARS, COUNTS), tmp_path / f"drag{suffix}"
    r.save(path)
    assert function_name(language, path.read_text()) == "drag"
    assert path.read_text() == r.code(suffix, name="drag") == r.code(language.upper(), name="drag")


def test_wrong_options_are_named():
    r = st.newton([0], [1])
    with pytest.raises(st.InputError, match="language is 'rust'; choose one of 'python', 'c'"):
        r.code("rust")
    with pytest.raises(st.InputError, match="name is 3; give text"):
        r.code("c", name=3)


def test_a_rerun_gives_the_same_bytes():
    script = (
        "import symterp as st\n"
        "x, y = st.symbolic_points(3)\n"
        "data = {'u': [90, 91, 93, 94, 99], 'v': [5, 7, 6, 9, 8]}\n"
        "fit = st.fit(data, [1, 2, 0, 5, 'a'], basis=['1', 'u*v', 'u/v', 'abs(v - 7)'])\n"
        "for r in st.spline(x, y), st.fit(x, y), st.newton(range(9), f='sin(x)'), fit:\n"
        "    print(r.code('c'))"
    )
    first, second = (
        subprocess.check_output(
            [sys.executable, "-c", script], env=os.environ | {"PYTHONHASHSEED": s}
        )
        for s in "12"
    )
    assert first == second
    assert first.count(b"double curve(") == 4


def test_the_comment_names_the_function_that_gave_the_data():
    assert "The data come from the function 1/x." in st.newton([1, 2], f="1/x").code("c")
