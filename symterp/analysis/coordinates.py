"""Points on the graphs of f and of a curve, for a figure. They are drawn, and bound nothing."""

from collections.abc import Sequence
from math import isfinite

from flint import arb, arb_poly, ctx, fmpq_poly

from symterp.analysis.pieces import Piece
from symterp.analysis.series import constant, span

Points = list[tuple[float, float]]

_SAMPLES = 400
_MOST_BITS = 1 << 15


def graphs(pieces: Sequence[Piece]) -> tuple[Points, Points]:
    """The graphs of f and of the polynomial, with a point at each end of each piece."""
    bits = 256
    while True:
        with ctx.workprec(bits):
            rows = _rows(pieces)
            scale = max(abs(f).max(abs(p)).abs_lower() for _, f, p in rows)
            if bits >= _MOST_BITS or all(2**60 * p.rad() <= scale for _, _, p in rows):
                break
        bits *= 4
    floats = [tuple(float(value.mid()) for value in row) for row in rows]
    return (
        [(x, f) for x, f, _ in floats if isfinite(f)],
        [(x, p) for x, _, p in floats if isfinite(p)],
    )


def _rows(pieces: Sequence[Piece]) -> list[tuple[arb, arb, arb]]:
    whole = constant(pieces[-1].upper - pieces[0].lower)
    rows = []
    for piece in pieces:
        source, lower = piece.polynomial, constant(piece.lower)
        polynomial = arb_poly(source) if isinstance(source, fmpq_poly) else source()
        width = constant(piece.upper - piece.lower)
        steps = max(round(float(_SAMPLES * width / whole)), 2)
        for k in range(steps + 1):
            at = lower + width * k / steps
            rows.append((at, span(piece.f, piece.variable, at), polynomial(at)))
    return [row for row in rows if all(value.is_finite() for value in row)]
