"""Figures inside LaTeX."""

import random
import re
import subprocess

import numpy as np
import pytest
from scipy.interpolate import CubicSpline

import symterp as st
from tests.render.pages import NAMES, RUNGE, named, pages
from tests.tex import assert_compiles, book
from tests.tools import program

PREAMBLES = {
    "page": r"\documentclass[12pt]{article}",
    "column": r"\documentclass[twocolumn]{article}",
    "beamer": r"\documentclass{beamer}",
}


def plots(tex):
    """The options and the coordinates of each series."""
    found = re.findall(r"\\addplot\[(color.*?)\] coordinates \{(.*?)\};", tex, re.DOTALL)
    return [(look, np.array(re.findall(r"\((.*?),(.*?)\)", xy), float).T) for look, xy in found]


def ticks(tex, letter):
    places = re.search(rf"{letter}tick=\{{(.*?)\}}", tex)[1].split(",")
    labels = re.findall(r"\$(.*?)\$", re.search(rf"{letter}ticklabels=.*", tex)[0])
    return np.array(places, float), np.array(labels, float)


@pytest.mark.parametrize("width", PREAMBLES)
def test_figures_fit_the_line(width, tmp_path):
    shown = [
        (pages()["compare"][0], {}),
        (st.lagrange(range(8), f="x"), {"figure": "basis", "decimal_comma": True}),
        (st.newton(["1.00000001", "1.00000002", "1.00000004"], ["-1e-300", 0, "-2e-300"]), {}),
        (st.newton([-99999, 0, 99999], [-0.0004, 0.0007, 0]), {}),
        (named("W" * 60, "M" * 60, tmp_path), {"figure": "curve"}),
    ]
    figures = [page.latex(part="figure", width=width, **options) for page, options in shown]
    if width == "beamer":
        figures = [rf"\begin{{frame}}[allowframebreaks]{{T}}{f}\end{{frame}}" for f in figures]
    assert_compiles(book(*figures, preamble=PREAMBLES[width]), tmp_path)


def test_names_stay_text(tmp_path):
    pairs = NAMES[:2], NAMES[2:]
    figures = [named(*pair, tmp_path).latex(part="figure", figure="curve") for pair in pairs]
    assert_compiles(book(*figures), tmp_path)
    text = subprocess.check_output([program("pdftotext"), tmp_path / "page.pdf", "-"], text=True)
    squeezed = re.sub(r"\s", "", text)
    assert r"\input{secret}5%" in squeezed and "<script>alert(1)" in squeezed


@pytest.mark.parametrize(("start", "step"), [(0, 1), (2000, 1), (50_000, 5_000), (0, 0.001)])
def test_the_line_read_against_its_ticks_is_the_curve(start, step):
    x, y = [round(start + step * k, 6) for k in (0, 1, 3, 4)], [20_000, 35_000, 21_000, 26_000]
    tex = st.spline(x, y).latex(part="figure")
    (_, line), _ = plots(tex)
    assert abs(line).max() < 16_384, "TeX holds no larger number"
    across, up = (
        np.polyval(np.polyfit(*ticks(tex, letter), 1), coordinates)
        for letter, coordinates in zip("xy", line, strict=True)
    )
    between = np.linspace(x[0], x[-1], 500)
    exact = CubicSpline(x, y, bc_type="natural")(between)
    assert np.interp(between, across, up) == pytest.approx(exact, abs=20)


def test_of_very_many_points_few_are_written_but_an_outlier_is_kept():
    generator = random.Random(1)
    y = [generator.randrange(100) for _ in range(4000)]
    y[1234] = 150
    (_, marks), _ = plots(st.fit(range(4000), y).latex(part="figure", figure="curve"))
    assert 500 < marks.shape[1] <= 1500
    assert [1234, 150] in marks.T.tolist()


def test_a_comparison_keeps_each_pen_and_marks_its_errors_on_a_logarithmic_axis():
    _, *found = plots(st.compare(RUNGE, [5, 11], digits=7).latex(part="figure"))
    colours = [look.split("}")[0] for look, _ in found]
    assert colours[:3] == colours[3:] and len(set(colours)) == 3
    look, (counts, powers) = found[3]
    assert "mark=*" in look and counts.tolist() == [5, 11]
    assert 10**powers == pytest.approx([0.438357141903194, 1.91565891826227], rel=1e-4)


def test_only_a_page_with_a_figure_needs_pgfplots():
    result = st.newton([0, 1], [1, 3])
    assert "pgfplots" not in result.latex(True)
    assert "pgfplots" in result.latex(figure=True).splitlines()[0]
