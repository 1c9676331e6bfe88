"""What each plot shows, read from matplotlib's Axes and compared with numpy and SciPy."""

import os
import subprocess
import sys
from xml.etree import ElementTree

import matplotlib
import numpy as np
import pytest
from matplotlib import image, pyplot
from scipy.interpolate import BarycentricInterpolator, CubicHermiteSpline, CubicSpline

import symterp as st
from tests.methods.catalogue import LINES, METHODS
from tests.render.pages import FEATURES, GROWTH, NAMES, RUNGE, VALUES, named, saved

X, Y = [0, 1, 3, 4], [1, 3, 2, 1]


@pytest.fixture(autouse=True)
def no_screen():
    matplotlib.use("agg")
    yield
    pyplot.close("all")


def lines(ax):
    return [line.get_xydata().T for line in ax.lines]


@pytest.mark.parametrize("method", METHODS | LINES)
def test_every_method_draws_its_data_and_its_curve(method):
    result = (METHODS | LINES)[method]([-1, 1, 3], [4, -2, 5])
    (x, y), data = lines(result.plot())
    assert data.tolist() == [[-1, 1, 3], [4, -2, 5]]
    assert (x[0], x[-1]) == (-1, 3) and len(x) > 200
    assert y[::40] == pytest.approx([float(result(f"{at:.12f}")) for at in x[::40]])


def test_the_function_is_drawn_beside_its_interpolant_and_the_error_is_their_difference():
    nodes, result = np.linspace(-1, 1, 11), st.newton(st.equispaced_nodes(11), f=RUNGE)
    oracle = BarycentricInterpolator(nodes, 1 / (1 + 25 * nodes**2))
    (x, curve), (_, f), _ = lines(result.plot())
    assert curve == pytest.approx(oracle(x)) and f == pytest.approx(1 / (1 + 25 * x**2))
    ((x, error),) = lines(result.plot("error"))
    assert error == pytest.approx(1 / (1 + 25 * x**2) - oracle(x), abs=1e-12)
    assert max(abs(error)) == pytest.approx(1.91565891826227, rel=1e-3)


def test_an_error_far_below_the_precision_of_floats_is_still_drawn():
    ((x, error),) = lines(st.newton(st.equispaced_nodes(21), f="x^21/10^30 + x").plot("error"))
    omega = np.prod(x[:, None] - np.linspace(-1, 1, 21), axis=1)
    assert error * 1e30 == pytest.approx(omega, abs=1e-14)


def test_a_curve_far_from_the_origin_keeps_its_digits():
    values = [1, 3, 2, 5, 4, 6, 8, 7]
    (x, y), _ = lines(st.newton(range(2000, 2008), values).plot())
    assert y == pytest.approx(BarycentricInterpolator(range(8), values)(x - 2000))


def test_numbers_beyond_floats_are_scaled_and_the_label_says_so():
    ax = st.newton([0, 1], ["1e400", "3e400"]).plot()
    assert lines(ax)[1][1].tolist() == [1, 3]
    assert "10^{-400}" in ax.get_ylabel()


def test_an_interval_extends_the_curve_and_a_periodic_spline_wraps():
    (x, y), _ = lines(st.spline(X, Y, ends="periodic").plot(interval=(-5, 9)))
    assert (x[0], x[-1]) == (-5, 9)
    assert y == pytest.approx(CubicSpline(X, Y, bc_type="periodic")(x))


def test_an_interval_leaves_out_the_data_beyond_it():
    _, data = lines(st.newton(X, Y).plot(interval="0.5,3"))
    assert data.tolist() == [[1, 3], [3, 2]]


def test_no_line_crosses_a_pole():
    _, (x, f), _ = lines(st.newton([0, 1, 2, 3], f="tan(x)").plot())
    assert np.isnan(f[np.argmin(abs(x - np.pi / 2))])
    assert np.nanmax(abs(f)) < 20


def test_lagrange_basis_functions_are_one_at_their_own_node():
    *basis, _ = lines(st.lagrange(X, list("abcd")).plot("basis"))
    for (x, y), unit in zip(basis, np.eye(4), strict=True):
        assert y == pytest.approx(BarycentricInterpolator(X, unit)(x))


def test_hermite_basis_functions_carry_one_value_or_one_slope():
    values, slopes = st.hermite([1, 3], [5, 7], [2, 4]).plot("basis").figure.axes
    basis = [*lines(values)[:2], *lines(slopes)[:2]]
    for (x, y), unit in zip(basis, np.eye(4), strict=True):
        assert y == pytest.approx(CubicHermiteSpline([1, 3], unit[:2], unit[2:])(x))


def test_of_many_basis_functions_a_few_are_drawn_and_the_caption_says_so():
    page = st.lagrange(range(10), f="x").latex(part="figure", figure="basis")
    assert "Four of the 10" in page and r"\ell_9(x)" in page


@pytest.mark.parametrize("degree", [1, 2])
def test_a_polynomial_fit_has_its_residuals_below_it(degree):
    _, below = st.fit(X, Y, degree=degree).plot().figure.axes
    ((x, residuals),) = lines(below)
    assert residuals == pytest.approx(Y - np.polyval(np.polyfit(X, Y, degree), x))


@pytest.mark.parametrize(
    ("linearize", "a", "b"),
    [(False, 0.50695481512, 3.06657593109), (True, 0.5057196034, 3.072492714)],
)
def test_the_residuals_of_an_exponential_fit_are_in_y(linearize, a, b):
    result = st.fit(*GROWTH, model="exponential", linearize=linearize)
    ((x, residuals),) = lines(result.plot("residuals"))
    observed = np.array(GROWTH[1].split(","), float)
    assert residuals == pytest.approx(observed - b * np.exp(a * x), abs=1e-8)


def test_a_regression_is_drawn_against_its_fitted_values():
    design = np.column_stack([np.ones(5), *FEATURES.values()])
    fitted = design @ np.linalg.lstsq(design, VALUES, rcond=None)[0]
    above, below = st.regress(FEATURES, VALUES).plot().figure.axes
    assert lines(above)[1] == pytest.approx(np.array([VALUES, fitted]))
    assert lines(below)[0] == pytest.approx(np.array([fitted, VALUES - fitted]))


def test_a_plot_goes_on_the_axes_given():
    ax = pyplot.figure().add_subplot()
    assert st.fit(X, Y).plot("residuals", ax=ax) is ax
    assert len(ax.lines) == 1 and len(pyplot.get_fignums()) == 1


@pytest.mark.parametrize(
    ("draw", "message"),
    [
        (lambda: st.newton(X, Y).plot("error"), "needs a function f"),
        (lambda: st.newton(X, Y).plot("residuals"), "has no residuals"),
        (lambda: st.spline(X, Y).plot("basis"), "drawn for a polynomial"),
        (lambda: st.newton(X, Y).plot("pie"), "choose one of 'curve'"),
        (lambda: st.newton(X, Y).plot(ax=3), "give one matplotlib Axes"),
        (lambda: st.newton(X, Y).plot(interval=(2, 1)), "reversed"),
        (lambda: st.newton([0, "h"], [1, 2]).plot(), r"x\[1\] is h"),
        (lambda: st.hermite([0, 1], [1, 2], ["a", 0]).plot(), "instead of symbols"),
        (lambda: st.spline(X, Y, ends="clamped", slopes=("a", 0)).plot(), "instead of symbols"),
    ],
)
def test_what_cannot_be_drawn_is_explained(draw, message):
    with pytest.raises(st.InputError, match=message):
        draw()


def test_without_matplotlib_images_say_what_to_install_and_pages_keep_their_figure(
    monkeypatch, tmp_path
):
    for name in [name for name in sys.modules if name.split(".")[0] == "matplotlib"]:
        monkeypatch.setitem(sys.modules, name, None)
    result = st.newton(X, Y)
    for draw in (result.plot, lambda: result.save(tmp_path / "plot.png")):
        with pytest.raises(st.InputError, match="pip install matplotlib"):
            draw()
    assert "<polyline" in saved(result, tmp_path / "page.html", figure=True)
    assert os.listdir(tmp_path) == ["page.html"]
    monkeypatch.undo()


def drawn_texts(svg):
    """matplotlib draws letters as outlines, and names each text in a comment."""
    builder = ElementTree.TreeBuilder(insert_comments=True)
    root = ElementTree.fromstring(svg, ElementTree.XMLParser(target=builder))
    assert not [node for node in root.iter() if str(node.tag).endswith("script")]
    return [node.text.strip() for node in root.iter(ElementTree.Comment)]


def test_names_stay_text_in_images(tmp_path):
    texts = drawn_texts(saved(named(NAMES[0], NAMES[1], tmp_path), tmp_path / "plot.svg"))
    assert {NAMES[0], "&lt;script&gt;alert(1)&lt;/script&gt;"} <= set(texts)
    ax = named(r"$\bad$", NAMES[3], tmp_path).plot()
    ax.figure.canvas.draw()
    assert ax.get_xlabel() == r"\$\bad\$"


def test_an_image_follows_the_notation(tmp_path):
    options = {"decimal_comma": True, "letters": {"variable": "t", "interpolant": "q"}}
    texts = drawn_texts(saved(st.newton(*GROWTH), tmp_path / "plot.svg", **options))
    assert {"1,2", "$t$", "$q_4(t)$"} <= set(texts)


def test_another_run_with_other_settings_writes_the_same_bytes(tmp_path):
    names = [f"plot.{suffix}" for suffix in ("png", "svg", "html", "md", "tex")]
    (tmp_path / "matplotlibrc").write_text("lines.linewidth: 9\nfont.size: 30\n")
    command = [sys.executable, "-m", "symterp", "fit", "--x", "0,1,3,4", "--y", "1,3,2,1"]
    command += ["--figure", *(word for name in names for word in ("-o", name))]
    subprocess.run(command, cwd=tmp_path, check=True, capture_output=True)
    for name in names:
        st.fit(X, Y).save(tmp_path / f"again-{name}", figure=True)
        assert (tmp_path / name).read_bytes() == (tmp_path / f"again-{name}").read_bytes(), name
    assert image.imread(tmp_path / "plot.png").std() > 0.05
