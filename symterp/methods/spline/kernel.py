"""A spline's coefficients in O(n) field operations, without the graph."""

from collections.abc import Sequence
from itertools import pairwise

from flint import fmpq

from symterp.curves.piecewise import Piecewise, Row
from symterp.exact.fields import Element
from symterp.methods.spline.problem import Problem
from symterp.progress import track

Equation = tuple[Element, Element, Element]
"""The entries left of, on and right of the diagonal in one row of a tridiagonal matrix."""

_ZERO, _ONE = fmpq(0), fmpq(1)


def piecewise(problem: Problem) -> Piecewise:
    """The spline, computed when it is first used."""
    ends = None if (problem.degree, problem.ends) == (1, "natural") else problem.ends
    points = problem.points
    return Piecewise(points.field, lambda: _rows(problem), points.x, problem.degree, ends)


def _rows(problem: Problem) -> list[Row]:
    field = problem.points.field
    a = [field(value) for value in problem.points.y]
    h = [right - left for left, right in pairwise(map(field, problem.points.x))]
    chords = [(a[j + 1] - a[j]) / h[j] for j in range(problem.n)]
    slopes = [field(slope) for slope in problem.slopes or ()]
    if problem.degree == 1:
        return list(zip(a, chords, strict=False))
    rows: list[Row] = []
    pieces = track(range(problem.n), "pieces", problem.n)
    if problem.degree == 2:
        b = slopes[0] if slopes else chords[0]
        if problem.ends == "not-a-knot" and problem.n > 1:
            b = b - h[0] * (chords[1] - chords[0]) / (h[0] + h[1])
        for j in pieces:
            rows.append((a[j], b, (chords[j] - b) / h[j]))
            b = 2 * chords[j] - b
        return rows
    c = _half_curvatures(problem.ends, h, chords, slopes)
    for j in pieces:
        b = chords[j] - (c[j + 1] + 2 * c[j]) * (h[j] / 3)
        rows.append((a[j], b, c[j], (c[j + 1] - c[j]) / (3 * h[j])))
    return rows


def _half_curvatures(
    ends: str, h: list[Element], chords: list[Element], slopes: list[Element]
) -> list[Element]:
    """c_j = S''(x_j)/2 at every knot."""
    inner = [(left, 2 * (left + right), right) for left, right in pairwise(h)]
    alpha = [3 * (right - left) for left, right in pairwise(chords)]
    if ends == "clamped":
        rows = [(_ZERO, 2 * h[0], h[0]), *inner, (h[-1], 2 * h[-1], _ZERO)]
        return _solve(rows, [3 * (chords[0] - slopes[0]), *alpha, 3 * (slopes[1] - chords[-1])])
    if ends == "natural" or not inner:
        return [_ZERO, *_solve(inner, alpha), _ZERO]
    if ends == "periodic":
        return _periodic(h, inner, alpha, 3 * (chords[0] - chords[-1]))
    if len(inner) == 1:
        return [alpha[0] / (3 * (h[0] + h[1]))] * 3
    inner[0], inner[-1] = (
        (_ZERO, h[0] + 2 * h[1], h[1] - h[0]),
        (h[-2] - h[-1], 2 * h[-2] + h[-1], _ZERO),
    )
    alpha[0], alpha[-1] = alpha[0] * (h[1] / (h[0] + h[1])), alpha[-1] * (h[-2] / (h[-2] + h[-1]))
    c = _solve(inner, alpha)
    return [c[0] + (c[0] - c[1]) * (h[0] / h[1]), *c, c[-1] + (c[-1] - c[-2]) * (h[-1] / h[-2])]


def _periodic(
    h: list[Element], inner: list[Equation], alpha: list[Element], first: Element
) -> list[Element]:
    """The inner rows give c_j = u_j + v_j c_0, and then the row that wraps gives c_0."""
    pull = [_ZERO] * len(inner)
    pull[0] = -h[0]
    pull[-1] = pull[-1] - h[-1]
    u, v = _solve(inner, alpha), _solve(inner, pull)
    c0 = (first - h[0] * u[0] - h[-1] * u[-1]) / (2 * (h[0] + h[-1]) + h[0] * v[0] + h[-1] * v[-1])
    return [c0, *(uj + vj * c0 for uj, vj in zip(u, v, strict=True)), c0]


def _solve(rows: Sequence[Equation], right: Sequence[Element]) -> list[Element]:
    """A diagonally dominant tridiagonal system, whose pivots are therefore never zero."""
    sweep, mu, z = [], _ZERO, _ZERO
    for j, (lower, diagonal, upper) in enumerate(track(rows, "eliminating", len(rows))):
        inverse = _ONE / (diagonal - lower * mu)
        mu, z = upper * inverse, (right[j] - lower * z) * inverse
        sweep.append((mu, z))
    unknowns = [_ZERO]
    for _ in track(range(len(rows)), "substituting", len(rows)):
        mu, z = sweep.pop()
        unknowns.append(z - mu * unknowns[-1])
    return unknowns[:0:-1]
