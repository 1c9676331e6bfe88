"""Equispaced and Chebyshev nodes on any interval, exact and ascending."""

from collections.abc import Callable, Sequence
from functools import partial

import sympy

from symterp.derivation.blocks import Block, Steps, Text, counted
from symterp.derivation.graph import point_of
from symterp.errors import InputError
from symterp.exact.convert import short_text
from symterp.formula.nodes import (
    Atom,
    Dots,
    Formula,
    Name,
    Numeral,
    Where,
    call,
    equal,
    formula,
    listing,
    product,
)
from symterp.reading.column import Column
from symterp.reading.intervals import read_interval
from symterp.reading.values import read_count

MOST_EQUISPACED_NODES = 20_000
MOST_CHEBYSHEV_NODES = 2_000

_K, _PI, _T = Name("k"), Atom(sympy.pi), Name("t", ("k",))


class Nodes(Column):
    """Nodes made by a rule. `origin` holds the blocks that derive them."""

    origin: Sequence[Block] = ()


def equispaced(count: object, ends: Column) -> Nodes:
    """Equal steps from one end to the other."""
    n = read_count(count, "the number of equispaced nodes", 2, MOST_EQUISPACED_NODES) - 1
    lower, upper = ends
    values = [lower + sympy.Rational(k, n) * (upper - lower) for k in range(n + 1)]
    nodes = Nodes(values, "x", [ends.written[0], *[None] * (n - 1), ends.written[1]])
    a, b, step = point_of(ends, 0), point_of(ends, 1), (upper - lower) / n
    intro = Text(f"Cutting {{}} into {counted(n, 'equal step')} gives the nodes", _shown(ends))
    rule = equal(a + _K * ((b - a) / n if n > 1 else b - a), _stepped(a, ends[0], step))
    nodes.origin = [Steps(intro, [Where(rule, _counting(n))])]
    return nodes


def chebyshev(count: object, ends: Column, kind: int = 1) -> Nodes:
    """The roots of T_count (kind 1), or the extrema of T_(count - 1) with both ends (kind 2)."""
    what = "roots" if kind == 1 else "extrema"
    count = read_count(count, f"the number of Chebyshev {what}", kind, MOST_CHEBYSHEV_NODES)
    degree = count if kind == 1 else count - 1
    if kind == 1:
        angles = [sympy.Rational(2 * k + 1, 2 * degree) for k in range(count)]
        angle: Formula = (2 * _K + 1) * _PI / (2 * degree)
    else:
        angles = [sympy.Rational(k, degree) for k in range(count)]
        angle = _K * _PI / degree if degree > 1 else _K * _PI
    middle, radius = (ends[0] + ends[1]) / 2, (ends[1] - ends[0]) / 2
    cosines = [sympy.cos(sympy.pi * a) for a in angles]
    written: list[str | Formula | None] = [
        _with_cosine(middle, radius, a) if _is_nested(cosine) else None
        for a, cosine in zip(angles, cosines, strict=True)
    ]
    if kind == 2:
        written[0], written[-1] = ends.written
    nodes = Nodes((middle - radius * cosine for cosine in cosines), "x", written)
    theta = Name("theta")
    chebyshev_t = Name("T", argument=call("cos", theta), degree=degree)
    intro = Text(
        f"The Chebyshev polynomial with {{}} has its {what} on {{}}, from left to right, at",
        equal(chebyshev_t, call("cos", degree * theta if degree > 1 else theta)),
        listing([-1, 1], "[]"),
    )
    standard = Where(equal(_T, -call("cos", angle)), _counting(count - 1))
    mapped = [] if tuple(ends) == (-1, 1) else _mapping(ends, middle, radius, angle)
    nodes.origin = [Steps(intro, [standard]), *mapped]
    return nodes


_RULES: dict[str, Callable[[object, Column], Nodes]] = {
    "equispaced": equispaced,
    "chebyshev": chebyshev,
    "chebyshev-extrema": partial(chebyshev, kind=2),
}


def read_nodes(rule: str, interval: object = None) -> Nodes:
    """Nodes named as on the command line, such as "chebyshev:7", by default on [-1, 1]."""
    name, _, count = (part.strip().lower() for part in rule.partition(":"))
    if name not in _RULES or not (count.isascii() and count.isdigit() and len(count) < 20):
        choices = ", ".join(f"{known}:7" for known in _RULES)
        raise InputError(
            f"the nodes are {short_text(repr(rule))}; give a rule and a count, one of {choices}"
        )
    return _RULES[name](int(count), read_interval((-1, 1) if interval is None else interval))


def _mapping(ends: Column, middle: sympy.Expr, radius: sympy.Expr, angle: Formula) -> list[Block]:
    a, b, m, r, t = point_of(ends, 0), point_of(ends, 1), Name("m"), Name("r"), Name("t")
    intro = Text(
        "A map {} takes {} onto {} when {} and {}. Adding and subtracting these,",
        m + r * t,
        listing([-1, 1], "[]"),
        _shown(ends),
        equal(m - r, a),
        equal(m + r, b),
    )
    solved = [equal(m, (b + a) / 2, middle), equal(r, (b - a) / 2, radius)]
    rule = equal(m + r * _T, _shifted(middle, -1, radius, call("cos", angle)))
    return [Steps(intro, solved), Steps(Text("So the nodes are"), [rule])]


def _is_nested(value: sympy.Expr) -> bool:
    return any(not power.base.is_Rational for power in value.atoms(sympy.Pow))


def _with_cosine(middle: sympy.Expr, radius: sympy.Expr, angle: sympy.Rational) -> Formula:
    """middle - radius cos(angle π), written with an acute angle."""
    acute = min(angle, 1 - angle)
    top = _PI if acute.p == 1 else int(acute.p) * _PI
    return _shifted(middle, -1 if acute == angle else 1, radius, call("cos", top / int(acute.q)))


def _shifted(middle: sympy.Expr, sign: int, radius: sympy.Expr, cosine: Formula) -> Formula:
    term = cosine if radius == 1 else product([radius, cosine])
    term = term if sign > 0 else -term
    return term if middle == 0 else formula(middle) + term


def _stepped(start: Formula, value: sympy.Expr, step: sympy.Expr) -> Formula:
    steps = _K if step == 1 else _K / int(step.q) if step.is_Rational and step.p == 1 else step * _K
    return steps if value == 0 else start + steps


def _shown(ends: Column) -> Formula:
    return listing([point_of(ends, 0), point_of(ends, 1)], "[]")


def _counting(last: int) -> Formula:
    """k = 0, ..., last. It is no index of a quantity, so it ignores the reader's index base."""
    later = [Numeral(str(k)) for k in range(1, last + 1)] if last < 3 else [Dots(), formula(last)]
    return listing([equal(_K, 0), *later])
