"""A curve as the SciPy object that matches it."""

from math import prod
from typing import Any

import numpy as np
from flint import arb

from symterp.curves.curve import Curve
from symterp.errors import InputError
from symterp.exact.convert import short_text
from symterp.numeric.forms import plan
from symterp.numeric.nested import ExactPolynomial
from symterp.numeric.pieces import ExactPieces
from symterp.numeric.rounding import DOUBLE, as_ball, balls, rounded, settled

_HARMLESS_LEBESGUE_CONSTANT = 30


def to_scipy(curve: Curve) -> Any:
    """A PPoly for a spline, and a BarycentricInterpolator for a polynomial."""
    try:
        from scipy import interpolate
    except ImportError:
        raise InputError("to_scipy needs SciPy; run pip install scipy, or use lambdify") from None
    planned = plan(curve)
    if symbols := planned.names[len(curve.variables) :]:
        raise InputError(
            f"this curve holds {short_text(', '.join(symbols))}, and SciPy needs numbers; "
            "give numbers, or use lambdify, which takes symbols as arguments"
        )
    if isinstance(planned.exact, ExactPieces):
        pieces = planned.exact.rounded(DOUBLE)
        extrapolate = True if pieces.period is None else "periodic"
        return interpolate.PPoly(pieces.columns[::-1], pieces.knots, extrapolate)
    if not isinstance(planned.exact, ExactPolynomial):
        raise InputError("SciPy has no object for a fit that is not a polynomial; use lambdify")
    polynomial = planned.exact
    count = max(len(polynomial.rounded(DOUBLE).coefficients), 2)
    nodes = _nodes(polynomial, count)

    def values() -> list[arb]:
        exact = polynomial.in_positions()
        return [exact(polynomial.position(as_ball(node))) for node in nodes]

    found = [rounded(value, DOUBLE) for value in settled(values, DOUBLE, 3 * count)]
    return interpolate.BarycentricInterpolator(nodes, found, wi=_weights(nodes))


def _nodes(polynomial: ExactPolynomial, count: int) -> list[float]:
    """The data's nodes if they magnify rounding errors little, and else Chebyshev's."""
    given = [rounded(node, DOUBLE) for node in settled(lambda: balls(polynomial.nodes), DOUBLE)]
    if len(set(given)) == count and _lebesgue(given) <= _HARMLESS_LEBESGUE_CONSTANT:
        return given
    if polynomial.interval[0] == polynomial.interval[1]:
        lower, upper = polynomial.middle - 1, polynomial.middle + 1
        polynomial = ExactPolynomial((lower, upper), (), (), False)
    nodes = [rounded(point, DOUBLE) for point in polynomial.chebyshev_points(count)]
    if len(set(nodes)) < count:
        raise InputError(
            "the nodes are too close together for double precision; "
            "subtract an offset from x, or use lambdify('mpmath')"
        )
    return nodes


def _weights(nodes: list[float]) -> Any:
    """Barycentric weights, rounded once. SciPy's own depend on a random order."""

    def compute() -> list[arb]:
        points = list(map(arb, nodes))
        slopes = [prod((x - z for z in points if z is not x), start=arb(1)) for x in points]
        least = min(abs(slope).mid() for slope in slopes)
        return [least / slope for slope in slopes]

    return np.array([rounded(weight, DOUBLE) for weight in settled(compute, DOUBLE)])


def _lebesgue(nodes: list[float]) -> float:
    """The Lebesgue function's greatest value halfway between neighbours."""
    x = np.sort(nodes)
    with np.errstate(all="ignore"):
        terms = _weights(nodes) / ((x[:-1] + x[1:])[:, None] / 2 - np.array(nodes))
        return float((abs(terms).sum(axis=1) / abs(terms.sum(axis=1))).max())
