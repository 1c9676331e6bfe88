"""Plots through matplotlib: on Axes, or as the bytes of an image."""

import io
import math
import re
import warnings
from collections.abc import Sequence
from importlib import import_module
from typing import Any

from symterp.errors import InputError
from symterp.exact.convert import short_text
from symterp.formula.nodes import Formula, Words, walk
from symterp.render.axes import needs_legend, pens
from symterp.render.glyphs import GREEK
from symterp.render.labels import label_text
from symterp.render.latex_math import LatexPrinter
from symterp.render.printer import INLINE
from symterp.render.sheet import Plot

_MATHTEXT = {*GREEK, "ell", "hat", "tilde", "cdot", "times", "frac", "sqrt", "mathit", "mathrm"}
_MOST_VECTOR_POINTS = 10_000
_LINE_WIDTH = 1.4


def draw(plots: Sequence[Plot], ax: Any = None) -> Any:
    """Draw the plots one above the other in a new figure, or the first on `ax`."""
    if ax is None:
        return _fill(_matplotlib("pyplot").figure(**_shape(plots)), plots)
    if not isinstance(ax, _matplotlib("axes").Axes):
        raise InputError(f"ax is {short_text(repr(ax))}; give one matplotlib Axes")
    return _on_axes(plots[0], ax)


def image(plots: Sequence[Plot], suffix: str, decimal_comma: bool = False) -> bytes:
    """A .png or .svg file, the same on every run, whatever the user's matplotlib settings."""
    settings = {"svg.hashsalt": "symterp", "mathtext.fontset": "cm"}
    metadata = {"Date": None, "Creator": None} if suffix == ".svg" else {"Software": None}
    buffer = io.BytesIO()
    with _matplotlib("style").context(["default", settings]), warnings.catch_warnings():
        warnings.filterwarnings("once", "Glyph .* missing")
        figure = _matplotlib("figure").Figure(**_shape(plots))
        _fill(figure, plots, decimal_comma)
        figure.savefig(buffer, format=suffix[1:], dpi=200, metadata=metadata)
    return buffer.getvalue()


def _matplotlib(module: str) -> Any:
    try:
        return import_module(f"matplotlib.{module}")
    except ImportError:
        raise InputError(
            "drawing needs matplotlib; install it (pip install matplotlib), or put the figure "
            "in an .html, .tex or .pdf page, which needs none"
        ) from None


def _shape(plots: Sequence[Plot]) -> dict[str, Any]:
    return {"figsize": (6.0, 1.4 + 2.4 * len(plots)), "layout": "constrained"}


def _fill(figure: Any, plots: Sequence[Plot], decimal_comma: bool = False) -> Any:
    heights = [3 if needs_legend(plot) else 2 for plot in plots]
    panels = figure.subplots(len(plots), squeeze=False, height_ratios=heights)[:, 0]
    for plot, ax in zip(plots, panels, strict=True):
        _on_axes(plot, ax, decimal_comma)
    return panels[0]


def _on_axes(plot: Plot, ax: Any, decimal_comma: bool = False) -> Any:
    lines = []
    for series, pen in zip(plot.series, pens(plot.series), strict=True):
        look: dict[str, Any] = {"linewidth": _LINE_WIDTH, "linestyle": "solid"}
        if pen.radius:
            look = {"linestyle": "none", "marker": "o", "markersize": 2.4 * pen.radius}
            look |= {"markeredgewidth": 0, "rasterized": len(series.points) > _MOST_VECTOR_POINTS}
            look["zorder"] = 3 if len(series.points) < 400 else 1.5
        elif pen.dashes:
            look["linestyle"] = (0, pen.dashes)
        x, y = [p[0] for p in series.points], [p[1] for p in series.points]
        label = _label(series.label, decimal_comma)
        lines += ax.plot(x, y, color=f"#{pen.colour}", label=label, **look)
    if plot.logarithmic and any(y > 0 for series in plot.series for _, y in series.points):
        ax.set_yscale("log", nonpositive="mask")
    else:
        # A collection, so that the lines of the Axes are the series alone.
        low, high = ax.get_ylim()
        if low < 0 < high:
            rule = {"colors": "0.8", "linewidths": 0.6, "zorder": 1}
            zero = _matplotlib("collections").LineCollection([[(0, 0), (1, 0)]], **rule)
            zero.set_transform(ax.get_yaxis_transform())
            ax.add_collection(zero, autolim=False)
    ax.set_xlabel(_label(plot.x_label, decimal_comma), usetex=False)
    if plot.y_label is not None:
        ax.set_ylabel(_label(plot.y_label, decimal_comma), usetex=False)
    if decimal_comma:
        for axis in (ax.xaxis,) if plot.logarithmic else (ax.xaxis, ax.yaxis):
            axis.set_major_formatter(_comma_formatter())
    if needs_legend(plot) and lines:
        longest = max(len(label_text(series.label)) for series in plot.series)
        rows = math.ceil(len(lines) / max(1, 64 // (longest + 8)))
        legend = ax.legend(
            handles=lines, loc="lower center", bbox_to_anchor=(0.5, 1.0), frameon=False,
            ncols=math.ceil(len(lines) / rows), borderaxespad=0.1, handlelength=2.6,
        )  # fmt: skip
        for text in legend.get_texts():
            text.set_usetex(False)
    return ax


def _comma_formatter() -> Any:
    formatter = _matplotlib("ticker").ScalarFormatter()
    minus = formatter.fix_minus
    # Every tick label and offset passes through fix_minus on its way out.
    formatter.fix_minus = lambda text: minus(text).replace(".", ",")
    return formatter


def _label(formula: Formula, decimal_comma: bool) -> str:
    """Mathematics where matplotlib can set it, and otherwise text that it will leave alone."""
    tex = LatexPrinter(decimal_comma).box(formula, INLINE).text.strip()
    plain = any(isinstance(part, Words) for part in walk(formula))
    if plain or not set(re.findall(r"\\([A-Za-z]+|.)", tex)) <= _MATHTEXT:
        return label_text(formula, decimal_comma).replace("$", r"\$")
    return f"${tex}$"
