"""The true maximum of the error, and the Lebesgue constant, to certain digits."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import sympy

from symterp.analysis.branches import JUMPS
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
from symterp.analysis.notation import as_written, error_at, is_short_decimal, maximum, size
from symterp.analysis.smoothness import Interval
from symterp.analysis.values import Value, enclosed
from symterp.derivation.blocks import Block, Heading, Steps, Text, counted
from symterp.derivation.quantity import AsDecimal, AsExact
from symterp.errors import InputError
from symterp.exact.enclosure import Enclosure
from symterp.exact.fields import tidy
from symterp.formula.nodes import Big, Formula, Name, Position, equal, formula, listing
from symterp.methods.solution import Solution

_MOST_PLACES_LISTED = 4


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
    """Whether it is proved to be reached in every one. If not, they tie to the digits asked for.

    At a jump of f, a value that the error only approaches counts as reached.
    """
    exact: sympy.Expr | None = None
    """The maximum in closed form, if one is proved."""

    @property
    def at(self) -> Enclosure:
        """The first of the `places`."""
        return self.places[0]


def max_error(
    solution: Solution, interval: object = None, digits: object = None
) -> Finding[Maximum]:
    """The maximum of |f - P| on an interval, which by default is that of the nodes."""
    count, f, x = read_digits(digits).certain, solution.points.f, solution.points.variable
    if f is None:
        raise InputError(
            "the true error needs the function, and only values were given; give f in place of y"
        )
    require_numbers([f], "the maximum error", x)
    span, ends = _interval(solution, interval, "the maximum error")
    with resolving("the maximum error", x):
        pieces = difference(solution, f, span)
        top = largest(pieces, count)
    value, places = _maximum(top, lambda: is_symmetric(solution, f, span))

    def explain() -> Explanation:
        error = size(error_at(solution, x))
        method = Text(
            "The error is largest at an end of the interval, at a critical point, or where it is "
            "not smooth. Interval arithmetic isolates those points and encloses the error at each."
        )
        line = _line([maximum(error, x, ends)], value)
        jumps = len({piece.f for piece in pieces}) > 1 and f.has(*JUMPS)
        where = [] if value.upper == 0 else _where(places, value, x, jumps)
        answer = [Steps(Text("The largest error is"), [line]), *where]
        return [Heading("The true error"), *[method] * bool(value.upper)], answer

    return Finding(value, explain)


def lebesgue_constant(
    solution: Solution, interval: object = None, digits: object = None
) -> Finding[Maximum]:
    """The maximum of the sum of |l_i|: how far an error in the values can grow in P."""
    count, nodes, x = read_digits(digits).certain, solution.points.x, solution.points.variable
    if solution.multiplicities is None or set(solution.multiplicities) != {1}:
        raise InputError(
            "the Lebesgue constant belongs to a polynomial through values alone; "
            "use lagrange on these nodes, or max_error for this curve"
        )
    require_size(len(nodes), MOST_CONDITIONS, "nodes", "the Lebesgue constant")
    span, ends = _interval(solution, interval, "the Lebesgue constant")
    with resolving("the Lebesgue constant", x):
        top = largest(lebesgue_function(nodes, x, span), count)
    value, places = _maximum(top, lambda: are_symmetric(nodes, span))

    def explain() -> Explanation:
        name = Name("Lambda")
        basis = size(Name("l", ("i",))(x))
        total = Big("sum", basis, equal(Name("i"), Position(0)), Position(len(nodes) - 1))
        intro = Text(
            "Changing each value by at most {} changes the polynomial on {} by at most {}, where "
            "{} is the largest sum of the absolute values of Lagrange's basis polynomials there.",
            Name("epsilon"),
            listing(ends, "[]"),
            name * Name("epsilon"),
            name,
        )
        line = _line([name, maximum(total, x, ends)], value)
        answer = [Steps(Text("The Lebesgue constant is"), [line]), *_where(places, value, x)]
        return [Heading("The Lebesgue constant"), intro], answer

    return Finding(value, explain)


def _interval(solution: Solution, given: object, what: str) -> tuple[Interval, list[Formula]]:
    points, region = solution.points, read_region(solution, given)
    require_numbers([*points.x, *(region or ())], what, points.variable)
    span = region or solution.curve.interval
    if span is None or span[0] == span[1]:
        raise InputError("the nodes span no interval; give one, such as interval=(0, 1)")
    return (span[0], span[1]), [as_written(end, region, points.x) for end in span]


def _maximum(top: Extremum, symmetric: Callable[[], bool]) -> tuple[Maximum, Sequence[Value]]:
    """The maximum, and its places, exact where they can be."""
    digits, places = top.enclosure.digits, top.places
    value = enclosed(top.value, digits)
    # The maxima and the critical points of a symmetric function are symmetric too. So a lone one
    # around the middle is the middle, and two places on either side of it both hold a maximum.
    if top.central and symmetric():
        places = [tidy(sum(top.span) / 2)]
    mirrored = len(places) == 2 and top.mirrored and symmetric()
    located = top.exact is not None or len(places) == 1 or mirrored
    around = tuple(enclosed(place, digits) for place in places)
    return Maximum(value.lower, value.upper, digits, around, located, top.exact), places


def _line(sides: Sequence[Formula], value: Maximum) -> Formula:
    exact = value.exact
    if exact is None or exact.is_Integer:
        return equal(*sides, value if exact is None else exact)
    short = is_short_decimal(exact, value.digits)
    return equal(*sides, AsExact(formula(exact)), AsDecimal(formula(exact)) if short else value)


def _where(
    places: Sequence[Value], value: Maximum, x: sympy.Symbol, jumps: bool = False
) -> list[Block]:
    if any(isinstance(place, Enclosure) and _is_wide(place) for place in places):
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
    size = min(abs(place.lower), abs(place.upper))
    return bool((place.upper - place.lower) * 10**place.digits > size)
