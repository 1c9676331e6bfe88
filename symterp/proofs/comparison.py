"""Whether two expressions are equal on a range, and if not, a point where their values differ."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import sympy
from flint import arb

from symterp.exact.balls import ball
from symterp.exact.enclosure import Enclosure, enclose, enclosure_ball
from symterp.exact.fields import tidy
from symterp.exact.identities import MOST_DEGREE
from symterp.exact.laws import degree_bound
from symterp.exact.samples import Point, ball_at
from symterp.exact.zero import counterexample, is_defined, is_zero
from symterp.proofs.claims import Range
from symterp.proofs.finding import Values, Verdict, at_text

Number = sympy.Expr | Enclosure
_NOWHERE = "no values were found at which both sides are defined; one may divide by zero"
_BITS = 4096
_MOST_SHOWN_BITS = 20_000


@dataclass(frozen=True)
class Outcome:
    verdict: Verdict
    reason: str = ""
    """Why it is undecided."""
    point: Values | None = None
    values: tuple[Number, Number] | None = None
    """The two sides at the point, unless they are too large to write."""
    gap: Enclosure | None = None
    """The first less the second there, unless it is too large or small to write."""


def compare(
    a: sympy.Expr, b: sympy.Expr, scope: Range, parts: Sequence[sympy.Expr] = ()
) -> Outcome:
    """`parts` must have values too, though they may have cancelled from the two sides."""
    everything = sympy.Tuple(a, b, *parts)
    symbols = everything.free_symbols | scope.symbols
    zero = is_zero(a - b)
    if zero:
        if is_defined(everything):
            return Outcome("proved")
        return Outcome("undecided", _NOWHERE)

    def allowed(point: Point) -> bool:
        return all(_is_real(part, point) for part in everything) and scope.allows(point)

    if (point := counterexample(a - b, allowed, symbols)) is not None:
        return Outcome("refuted", point=point, values=_values(a, b, point), gap=_gap(a - b, point))
    return Outcome("undecided", _obstacle(a, b, scope) if is_defined(everything) else _NOWHERE)


def compare_enclosed(
    a: sympy.Expr, b: sympy.Expr, enclosed: Mapping[sympy.Symbol, Enclosure], scope: Range
) -> Outcome:
    """Enclosures that are apart refute an equality. Those that overlap prove nothing."""
    bits = 4 * max(value.digits for value in enclosed.values()) + 128
    parameters = {symbol: enclosure_ball(value, bits) for symbol, value in enclosed.items()}
    for point in scope.points((a.free_symbols | b.free_symbols) - set(enclosed)):
        known = parameters | {symbol: ball(value, bits) for symbol, value in point.items()}
        left, right = (ball(side, bits, known) for side in (a, b))
        if left.is_finite() and right.is_finite() and not left.overlaps(right):
            if not (_is_moderate(left) and _is_moderate(right)):
                return Outcome("refuted", point=point)
            first, second = (
                enclose(value) if side.has(*enclosed) else _value(side, point, value)
                for side, value in ((a, left), (b, right))
            )
            return Outcome("refuted", point=point, values=(first, second))
    return Outcome(
        "undecided", "the fit's parameters are only enclosed, and closeness proves nothing"
    )


def _is_real(expr: sympy.Expr, point: Point) -> bool:
    return any(ball_at(expr, point, bits).is_finite() for bits in (128, _BITS))


def _is_moderate(value: arb) -> bool:
    parts = (value.mid(), value.rad())
    return all(abs(part.man_exp()[1]) < _MOST_SHOWN_BITS for part in parts)


def _values(a: sympy.Expr, b: sympy.Expr, point: Point) -> tuple[Number, Number] | None:
    left, right = (ball_at(side, point, _BITS) for side in (a, b))
    if not (_is_moderate(left) and _is_moderate(right)):
        return None
    return _value(a, point, left), _value(b, point, right)


def _value(side: sympy.Expr, point: Point, value: arb) -> Number:
    """The exact value, unless working it out would mean a huge power or factorial."""
    counts = [power.exp for power in side.atoms(sympy.Pow)]
    counts += [call.args[0] for call in side.atoms(sympy.gamma, sympy.factorial)]
    if degree_bound(side) > MOST_DEGREE or not all(_is_small(count, point) for count in counts):
        return enclose(value)
    exact = side.xreplace(point)
    return tidy(exact) if exact.is_Add and exact.is_algebraic else exact


def _gap(difference: sympy.Expr, point: Point) -> Enclosure | None:
    value = ball_at(difference, point, _BITS)
    return enclose(value, 6) if value.rel_accuracy_bits() > 64 and _is_moderate(value) else None


def _is_small(expr: sympy.Expr, point: Point) -> bool:
    return bool(abs(ball_at(expr, point, 128)) <= MOST_DEGREE)


def _obstacle(a: sympy.Expr, b: sympy.Expr, scope: Range) -> str:
    if max(map(degree_bound, (a, b))) > MOST_DEGREE:
        return f"a side has a degree above {MOST_DEGREE:,}, and no value tried tells them apart"

    for point in scope.points(a.free_symbols | b.free_symbols):
        real = [_is_real(side, point) for side in (a, b)]
        if real[0] != real[1] and point:
            which = "second" if real[0] else "first"
            return (
                "no law that holds for all real values makes the sides equal, and "
                f"{at_text(point)}the {which} alone could not be evaluated as a real number"
            )
    return "no exact law makes the sides equal, and no value tried tells them apart"
