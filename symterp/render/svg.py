"""A plot as an SVG element, which needs no plotting library."""

import math
import re
from collections.abc import Iterator, Sequence
from html import escape

from symterp.derivation.blocks import Code
from symterp.formula.nodes import Formula, Words, walk
from symterp.render.axes import Chart, Pen, Point, chart_of
from symterp.render.glyphs import printable
from symterp.render.labels import label_text
from symterp.render.sheet import Plot

_WIDTH, _PLOT_HEIGHT = 600, 270
_LETTER, _LINE, _SAMPLE, _TICK = 8.0, 22, 34, 5
_PIXELS_PER_POINT = 1.6


def svg(plot: Plot, decimal_comma: bool = False, ink: str = "currentColor") -> str:
    chart = chart_of(plot, most_ticks=9)
    ticks = [label_text(label, decimal_comma) for _, label in chart.y.ticks]
    left = max(map(len, ticks), default=0) * _LETTER + 12 + _LINE * (chart.y.label is not None)
    right = _WIDTH - 20
    legend, top = _legend(chart, left, right, decimal_comma)
    bottom = top + _PLOT_HEIGHT

    def across(coordinate: float) -> float:
        return left + chart.x.fraction(coordinate) * (right - left)

    def down(coordinate: float) -> float:
        return bottom - chart.y.fraction(coordinate) * _PLOT_HEIGHT

    def text(formula: Formula, x: float, y: float, more: str = "") -> str:
        return f'<text x="{x:.1f}" y="{y:.1f}"{more}>{_spans(formula, decimal_comma)}</text>'

    frame = f"M{left:.1f} {top}H{right}V{bottom}H{left:.1f}Z"
    frame += "".join(f"M{across(at):.1f} {bottom}v-{_TICK}" for at, _ in chart.x.ticks)
    frame += "".join(f"M{left:.1f} {down(at):.1f}h{_TICK}" for at, _ in chart.y.ticks)
    parts = [f'<path d="{frame}" fill="none" stroke="currentColor"/>', *legend]
    if chart.y.zero is not None:
        zero = f"M{left:.1f} {down(chart.y.zero):.1f}H{right}"
        parts.append(f'<path d="{zero}" stroke="currentColor" opacity="0.25"/>')
    parts += [text(label, across(at), bottom + 19) for at, label in chart.x.ticks]
    parts += [text(t, left - 7, down(at) + 5, ' text-anchor="end"') for at, t in chart.y.ticks]
    if chart.x.label is not None:
        parts.append(text(chart.x.label, (left + right) / 2, bottom + 42))
    if chart.y.label is not None:
        parts.append(text(chart.y.label, -(top + bottom) / 2, 15, ' transform="rotate(-90)"'))
    for stroke in chart.strokes:
        parts += [_drawn([(across(a), down(b)) for a, b in p], stroke.pen) for p in stroke.paths]
    opening = (
        f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {_WIDTH} {bottom + 50}" '
        f'width="{_WIDTH}" role="img" color="{ink}" fill="currentColor" font-size="15" '
        'font-family="Latin Modern Roman, Cambria, Times New Roman, serif" text-anchor="middle">'
    )
    title = f"<title>{escape(description(plot, decimal_comma))}</title>"
    return "\n".join([opening, title, *parts, "</svg>"])


def description(plot: Plot, decimal_comma: bool = False) -> str:
    """The caption as plain text."""
    return "".join(
        label_text(part, decimal_comma)
        if isinstance(part, Formula)
        else printable(part.text if isinstance(part, Code) else part)
        for part in plot.caption.parts
    )


def _spans(formula: Formula, decimal_comma: bool) -> str:
    """A label in which the letters of mathematics are italic."""
    text = label_text(formula, decimal_comma)
    if any(isinstance(part, Words) for part in walk(formula)):
        return escape(text)
    pieces = re.split(r"((?<![A-Za-z])[A-Za-zĤα-ω](?![A-Za-z]))", text)
    return "".join(
        f'<tspan font-style="italic">{piece}</tspan>' if i % 2 else escape(piece)
        for i, piece in enumerate(pieces)
    )


def _legend(chart: Chart, left: float, right: float, decimal_comma: bool) -> tuple[list[str], int]:
    """The legend, which stands above the frame so that it hides nothing, and its height."""
    if not chart.legend or not chart.strokes:
        return [], 10
    count = len(chart.strokes)
    longest = max(len(label_text(stroke.label, decimal_comma)) for stroke in chart.strokes)
    width = longest * _LETTER + _SAMPLE + 20
    rows = math.ceil(count / max(1, int((right - left) / width)))
    columns = math.ceil(count / rows)
    start = max(0.0, (left + right - columns * width) / 2)

    def entries() -> Iterator[str]:
        for i, stroke in enumerate(chart.strokes):
            x, y = start + i % columns * width, 12 + i // columns * _LINE
            sample = [(x + _SAMPLE - 4, y)] if stroke.pen.radius else [(x, y), (x + _SAMPLE, y)]
            yield _drawn(sample, stroke.pen)
            label = _spans(stroke.label, decimal_comma)
            yield f'<text x="{x + _SAMPLE + 6:.1f}" y="{y + 5}" text-anchor="start">{label}</text>'

    return list(entries()), rows * _LINE + 8


def _drawn(points: Sequence[Point], pen: Pen) -> str:
    colour = "currentColor" if pen.colour == "000000" else f"#{pen.colour}"
    if pen.radius:
        dots = "".join(f"M{x:.1f} {y:.1f}h0" for x, y in points)
        size = 2 * pen.radius * _PIXELS_PER_POINT
        return (
            f'<path d="{dots}" stroke="{colour}" stroke-width="{size:.1f}" stroke-linecap="round"/>'
        )
    line = " ".join(f"{x:.1f},{y:.1f}" for x, y in points)
    dashes = " ".join(f"{length * _PIXELS_PER_POINT:.1f}" for length in pen.dashes) or "none"
    return (
        f'<polyline points="{line}" fill="none" stroke="{colour}" stroke-width="1.7" '
        f'stroke-linejoin="round" stroke-dasharray="{dashes}"/>'
    )
