"""Whole-number data, made backwards from a whole-number answer. A draft that fails is None."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from itertools import accumulate, pairwise
from math import gcd

from flint import fmpq_mat, fmpz_poly

from symterp.methods.exercises.dice import Dice

_MOST_VALUE = 99
_MOST_RESIDUAL = 3


@dataclass(frozen=True)
class Draft:
    columns: Mapping[str, Sequence[int]]
    options: Mapping[str, int | tuple[int, ...]] = field(default_factory=dict)
    """What the problem gives beside its table: a point, or end slopes."""


def polynomial(dice: Dice, count: int, equal_steps: bool = False) -> Draft | None:
    x = _nodes(dice, count, equal_steps)
    values = _osculating(dice, x, 1)
    return None if values is None else _draft({"x": x, "y": values[0]})


def polynomial_and_point(dice: Dice, count: int) -> Draft | None:
    """The point is a whole number that is left out from among the nodes."""
    x = _nodes(dice, count + 1)
    at = x.pop(dice.between(1, count - 1))
    values = _osculating(dice, x, 1)
    return None if values is None else _draft({"x": x, "y": values[0]}, at=at)


def hermite(dice: Dice, count: int) -> Draft | None:
    x = _nodes(dice, count)
    values = _osculating(dice, x, 2)
    return None if values is None else _draft({"x": x, "y": values[0], "dy": values[1]})


def spline(dice: Dice, count: int, degree: int, ends: str) -> Draft | None:
    """S'' is drawn, or for a linear spline S', and integrated from the first knot."""
    h = [dice.choice((1, 1, 2, 2, 3)) for _ in range(count - 1)]
    x = list(accumulate(h, initial=dice.between(-3, 1)))
    if degree == 1:
        chords = [Fraction(dice.nonzero(4)) for _ in h]
        first = last = Fraction(0)
    else:
        c = _cubic_terms(dice, h, ends) if degree == 3 else _quadratic_terms(dice, h, ends)
        # A zero at an inner knot would spare the student most of the work.
        if not (all(left for left, _ in c[1:]) and any(c[-1])):
            return None
        turns = (width * (left + right) for width, (left, right) in zip(h, c, strict=True))
        b = list(accumulate(turns, initial=Fraction(dice.between(-5, 5))))
        chords = [b[j] + h[j] * (2 * left + right) / 3 for j, (left, right) in enumerate(c)]
        first, last = b[0], b[-1]
    if ends == "periodic":
        rise = sum(width * chord for width, chord in zip(h, chords, strict=True))
        chords = [chord - Fraction(rise, sum(h)) for chord in chords]
    rises = (width * chord for width, chord in zip(h, chords, strict=True))
    y = list(accumulate(rises, initial=Fraction(dice.between(-4, 6))))
    if any(value.denominator != 1 or abs(value) > 20 for value in (*y, first, last)):
        return None
    slopes = {"slopes": (int(first), int(last))[: degree - 1]} if ends == "clamped" else {}
    return _draft({"x": x, "y": [int(value) for value in y]}, **slopes)


def fit(dice: Dice, count: int, degree: int) -> Draft | None:
    x = _nodes(dice, count)
    y = _observed(dice, [[node**power for power in range(degree + 1)] for node in x])
    return None if y is None else _draft({"x": x, "y": y})


def regression(dice: Dice, count: int) -> Draft | None:
    """Two features, taken from a small grid as in a designed experiment."""
    grid = [(u, v) for u in (-1, 0, 1, 2) for v in (-1, 0, 1)]
    rows = sorted(grid.pop(dice.between(0, len(grid) - 1)) for _ in range(count))
    y = _observed(dice, [[1, *row] for row in rows])
    if y is None:
        return None
    return _draft({"x1": [u for u, _ in rows], "x2": [v for _, v in rows], "y": y})


def _draft(columns: Mapping[str, Sequence[int]], **options: int | tuple[int, ...]) -> Draft | None:
    small = all(abs(value) <= _MOST_VALUE for column in columns.values() for value in column)
    return Draft(columns, options) if small and len(set(columns["y"])) > 1 else None


def _nodes(dice: Dice, count: int, equal_steps: bool = False) -> list[int]:
    """Ascending whole numbers near zero."""
    steps = [dice.choice((1, 1, 2) if count < 6 else (1, 1, 1, 1, 2)) for _ in range(count - 1)]
    steps = steps[:1] * (count - 1) if equal_steps else steps
    return list(accumulate(steps, initial=dice.between(-1, 2) - sum(steps) // 2))


def _osculating(dice: Dice, x: Sequence[int], orders: int) -> list[list[int]] | None:
    """Columns of values and derivatives whose divided differences are all whole.

    Each coefficient of Newton's form is the one that brings its datum nearest to a small target.
    """
    found, omega, coefficients = fmpz_poly([]), fmpz_poly([1]), []
    columns: list[list[int]] = [[] for _ in range(orders)]
    for node in x:
        for order, column in enumerate(columns):
            have, unit = (int((p.derivative() if order else p)(node)) for p in (found, omega))
            coefficient = round(Fraction(dice.between(-9, 12) - have, unit)) or dice.between(-1, 1)
            column.append(have + coefficient * unit)
            coefficients.append(coefficient)
            found, omega = found + coefficient * omega, omega * fmpz_poly([-node, 1])
    return columns if coefficients[-1] and coefficients.count(0) <= 1 else None


def _cubic_terms(dice: Dice, h: Sequence[int], ends: str) -> list[tuple[Fraction, Fraction]]:
    """S''/2 at the two ends of each piece."""
    c = [Fraction(3 * dice.between(-4, 4), 2) for _ in range(len(h) + 1)]
    if ends == "natural":
        c[0] = c[-1] = Fraction(0)
    elif ends == "not-a-knot":
        c[0] = c[1] + (c[1] - c[2]) * h[0] / h[1]
        c[-1] = c[-2] + (c[-2] - c[-3]) * h[-1] / h[-2]
    elif ends == "periodic":
        turn = sum(c[j] * (h[j - 1] + h[j]) for j in range(1, len(h)))
        c[0] = c[-1] = Fraction(-turn, h[0] + h[-1])
    return list(pairwise(c))


def _quadratic_terms(dice: Dice, h: Sequence[int], ends: str) -> list[tuple[Fraction, Fraction]]:
    c = [Fraction(dice.nonzero(3)) for _ in h]
    c[0] = {"natural": Fraction(0), "not-a-knot": c[1]}.get(ends, c[0])
    return [(term, term) for term in c]


def _observed(dice: Dice, design: Sequence[Sequence[int]]) -> list[int] | None:
    """Whole parameters times the design, plus small residuals orthogonal to its columns."""
    width = len(design[0])
    free = [dice.between(-2, 2) for _ in design[width:]]
    pull = [
        [-sum(r * row[k] for r, row in zip(free, design[width:], strict=True))]
        for k in range(width)
    ]
    square = fmpq_mat([list(row) for row in design[:width]]).transpose()
    if not any(free) or square.det() == 0:
        return None
    top, scale = square.solve(fmpq_mat(pull)).numer_denom()
    residuals = [*map(int, top.entries()), *(r * int(scale) for r in free)]
    residuals = [r // gcd(*residuals) for r in residuals]
    if max(map(abs, residuals)) > _MOST_RESIDUAL:
        return None
    theta = [dice.between(-5, 9), *(dice.nonzero(3) for _ in range(width - 1))]
    fitted = (sum(t * entry for t, entry in zip(theta, row, strict=True)) for row in design)
    return [value + r for value, r in zip(fitted, residuals, strict=True)]
