"""The true maximum of the error, and the Lebesgue constant, to certain digits."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import sympy

from symterp.analysis.differences import difference, is_symmetric
from symterp.analysis.extremum import Extremum, largest
from symterp.analysis.finding import (
    MOST_CONDITIONS,
    Explanation,
    Finding,
    read_digits,
    read_region,
    require_numbers,
    require_size,
    resolving,
)
from symterp.analysis.lebesgue import are_symmetric, lebesgue_function
from symterp.analysis.notation import as_written, error_at, maximum, size
from symterp.analysis.smoothness import Interval
from symterp.analysis.values import Value, enclosed
from symterp.derivation.blocks import Block, Heading, Steps, Text, counted
from symterp.derivation.quantity import AsDecimal, AsExact
from symterp.errors import InputError
from symterp.exact.enclosure import Enclosure, certain_digits
from symterp.formula.nodes import Big, Formula, Name, Position, equal, formula
from symterp.methods.solution import Solution

_MOST_PLACES_LISTED = 4
_JUMPS = (sympy.sign, sympy.floor, sympy.ceiling, sympy.Heaviside, sympy.Piecewise)


@dataclass(frozen=True, repr=False)
class Maximum(Enclosure):
    """An enclosed maximum, and where it is reached.

    >>> import symterp as st
    >>> worst = st.newton([-1, 0, 1], f="x^3").max_error()
    >>> worst, worst.at
    (≈ 0.384900179459751, ≈ -0.577350269189626)
    >>> worst.exact, len(worst.places), worst.located
    (2*sqrt(3)/9, 2, True)
    """

    places: tuple[Enclosure, ...] = ()
    """From left to right. The maximum is reached in at least one of them, and nowhere else."""
    located: bool = False
    """Whether it is proved to be reached in every one. If not, they tie to the digits asked for."""
    exact: sympy.Expr | None = None
    """The maximum in closed form, if one is proved."""

    @property
    def at(self) -> Enclosure:
        """The first of the `places`."""
        return self.places[0]


def max_error(solution: Solution, interval: object = None, digits: object = 15) -> Finding[Maximum]:
    """The maximum of |f - P| on an interval, which by default is that of the nodes."""
    count, f, x = read_digits(digits), solution.points.f, solution.points.variable
    if f is None:
        raise InputError(
            "the true error needs the function, and only values were given; give f in place of y"
        )
    require_numbers([f], "the maximum error", x)
    span, ends = _interval(solution, interval, "the maximum error")
    with resolving("the maximum error", x):
        pieces = difference(solution, f, span)
        top = largest(pieces, count)
    value = _maximum(top, lambda: is_symmetric(solution, f, span))

    def explain() -> Explanation:
        error = size(error_at(solution, x))
        method = Text(
            "The error is largest at an end, at a critical point, or where it is not smooth. "
            "Interval arithmetic encloses its values at all such points."
        )
        line = _line([maximum(error, x, ends)], top)
        jumps = len({piece.f for piece in pieces}) > 1 and f.has(*_JUMPS)
        where = [] if value.upper == 0 else _where(top, value, x, jumps)
        return [Heading("The true error"), method], [
            Steps(Text("The largest error is"), [line]),
            *where,
        ]

    return Finding(value, explain)


def lebesgue_constant(
    solution: Solution, interval: object = None, digits: object = 15
) -> Finding[Maximum]:
    """The maximum of the sum of |l_i|: how far an error in the values can grow in P."""
    count, nodes, x = read_digits(digits), solution.points.x, solution.points.variable
    if solution.multiplicities is None or set(solution.multiplicities) != {1}:
        raise InputError(
            "the Lebesgue constant belongs to a polynomial through values alone; "
            "use lagrange on these nodes, or max_error for this curve"
        )
    require_size(len(nodes), MOST_CONDITIONS, "nodes", "the Lebesgue constant")
    span, ends = _interval(solution, interval, "the Lebesgue constant")
    with resolving("the Lebesgue constant", x):
        top = largest(lebesgue_function(nodes, x, span), count)
    value = _maximum(top, lambda: are_symmetric(nodes, span))

    def explain() -> Explanation:
        name = Name("Lambda")
        basis = size(Name("l", ("i",))(x))
        total = Big("sum", basis, equal(Name("i"), Position(0)), Position(len(nodes) - 1))
        intro = Text(
            "Changing each value by at most {} changes the polynomial by at most {}, where {} "
            "is the largest sum of the absolute values of Lagrange's basis polynomials.",
            Name("epsilon"),
            name * Name("epsilon"),
            name,
        )
        line = _line([name, maximum(total, x, ends)], top)
        answer = [Steps(Text("The Lebesgue constant is"), [line]), *_where(top, value, x)]
        return [Heading("The Lebesgue constant"), intro], answer

    return Finding(value, explain)


def _interval(solution: Solution, given: object, what: str) -> tuple[Interval, list[Formula]]:
    points, region = solution.points, read_region(solution, given)
    require_numbers([*points.x, *(region or ())], what, points.variable)
    span = region or solution.curve.interval
    if span is None or span[0] == span[1]:
        raise InputError("the nodes span no interval; give one, such as interval=(0, 1)")
    return (span[0], span[1]), [as_written(end, region, points.x) for end in span]


def _maximum(top: Extremum, symmetric: Callable[[], bool]) -> Maximum:
    digits = top.enclosure.digits
    value = enclosed(top.value, digits)
    places = tuple(enclosed(place, digits) for place in top.places)
    # The set of maxima of a symmetric function is symmetric, so two places that are each other's
    # mirror image both hold one.
    mirrored = len(places) == 2 and top.mirrored and symmetric()
    located = top.exact is not None or len(places) == 1 or mirrored
    return Maximum(value.lower, value.upper, digits, places, located, top.exact)


def _line(sides: Sequence[Formula], top: Extremum) -> Formula:
    if top.exact is None or top.exact.is_Integer:
        return equal(*sides, top.value)
    return equal(*sides, AsExact(formula(top.exact)), AsDecimal(formula(top.exact)))


def _where(top: Extremum, value: Maximum, x: sympy.Symbol, jumps: bool = False) -> list[Block]:
    places: Sequence[Value] = top.places
    if top.flat or any(isinstance(p, Enclosure) and _is_wide(p) for p in places):
        return []
    listed = [equal(x, place) for place in places[:_MOST_PLACES_LISTED]]
    verb = "reached, or approached at a jump," if jumps else "reached"
    if len(places) > _MOST_PLACES_LISTED:
        count = counted(len(places), "point")
        if value.located:
            return [Text(f"It is {verb} at {count}, the first being {{}}.", listed[0])]
        return [Text(f"To these digits it is {verb} at {count}, the first being {{}}.", listed[0])]
    joint = " and " if value.located else " or "
    slots = joint.join(filter(None, [", ".join(["{}"] * (len(listed) - 1)), "{}"]))
    tie = "" if value.located else ", where the values agree to all these digits"
    return [Text(f"It is {verb} at {slots}{tie}.", *listed)]


def _is_wide(place: Enclosure) -> bool:
    return certain_digits(place, place.digits) is None
