"""M, a bound on the absolute value of one of f's derivatives, and why it is one."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import sympy

from symterp.analysis.extremum import Extremum, largest
from symterp.analysis.finding import resolving
from symterp.analysis.guesses import line_of
from symterp.analysis.notation import as_written, derivative_at, maximum, size
from symterp.analysis.remainder import known_derivative
from symterp.analysis.smoothness import Interval, smooth
from symterp.analysis.values import Value
from symterp.derivation.blocks import Block, Steps, Text, counted, ordinal
from symterp.derivation.graph import point_of
from symterp.errors import InputError
from symterp.exact.convert import short_text
from symterp.exact.enclosure import Enclosure
from symterp.exact.zero import sign
from symterp.formula.nodes import Formula, Name, equal, formula, listing, relation
from symterp.methods.points import require_constant
from symterp.methods.solution import Solution
from symterp.reading.column import Column
from symterp.reading.values import read_single

_MOST_PARTS_SHOWN = 120
_M, _F = Name("M"), Name("f")


@dataclass(frozen=True, eq=False)
class DerivativeBound:
    value: Value
    explain: Callable[[], Sequence[Block]]
    name: Formula = _M
    written: Formula | None = None

    @property
    def shown(self) -> Formula:
        return self.written or formula(self.value)


def bound_derivative(
    solution: Solution, order: int, hull: Interval | None, given: object, digits: int, *also: Column
) -> DerivativeBound:
    """M on the hull, which is None if symbols leave it open. `also` may say how its ends read."""
    f, x = solution.points.f, solution.points.variable
    ends = hull and [as_written(end, solution.points.x, *also) for end in hull]
    numeric = f is not None and hull is not None
    numeric = numeric and all(e.free_symbols <= {x} for e in (f, *(hull or ())))
    if given is not None:
        stated = _read(given, x)
        if numeric:
            assert f is not None and hull is not None
            _require_true(stated, _largest(f, x, hull, order, digits)[0], order)
        return _stated(stated, x, order, ends)
    if f is None:
        raise InputError(
            f"the error bound needs f's {ordinal(order)} derivative, and only values were given; "
            "give f, or a bound on that derivative as derivative_bound, such as 2 or 'M'"
        )
    if not numeric:
        return _by_form(solution, order, hull)
    assert hull is not None and ends is not None
    top, derived = _largest(f, x, hull, order, digits)

    def explain() -> list[Block]:
        name = derivative_at(order, x)
        intro = Text(
            f"On {{}}, {{}} has {counted(order, 'continuous derivative')}.", listing(ends, "[]"), _F
        )
        blocks: list[Block] = [intro]
        if derived is not None and sympy.count_ops(derived) <= _MOST_PARTS_SHOWN:
            blocks = [Steps(intro + Text(f"The {ordinal(order)} is"), [equal(name, derived)])]
        sides = [_M, maximum(size(name), x, ends)]
        places = [] if top.exact is None or top.flat else top.places
        place = next((p for p in reversed(places) if not isinstance(p, Enclosure)), None)
        if place is not None:
            sides.append(size(derivative_at(order, as_written(place, solution.points.x, *also))))
        lead = f"The largest absolute value of the {ordinal(order)} derivative"
        how = "is" if top.flat else "lies at an end or at a critical point. It is"
        return [*blocks, Steps(Text(f"{lead} {how}"), [equal(*sides, top.value)])]

    return DerivativeBound(top.value, explain)


def _largest(
    f: sympy.Expr, x: sympy.Symbol, hull: Interval, order: int, digits: int
) -> tuple[Extremum, sympy.Expr | None]:
    pieces = smooth(f, x, hull, order)
    formulas = {piece.formula() for piece in pieces}
    with resolving(f"the maximum of f's {ordinal(order)} derivative", x):
        return largest(pieces, digits), formulas.pop() if len(formulas) == 1 else None


def _read(given: object, x: sympy.Symbol) -> Column:
    stated = read_single(given, "derivative_bound")
    require_constant(stated, x)
    if sign(stated[0]) == -1:
        raise InputError(
            f"derivative_bound is {short_text(stated[0])}; "
            "it bounds an absolute value, so give one that is not negative"
        )
    return stated


def _require_true(stated: Column, top: Extremum, order: int) -> None:
    least = top.enclosure.lower if top.exact is None else top.exact
    if sign(stated[0] - least) == -1:
        reached = short_text(least) if top.exact is not None else repr(top.enclosure)
        raise InputError(
            f"derivative_bound is {short_text(stated[0])}, but the absolute value of f's "
            f"{ordinal(order)} derivative reaches {reached}; leave it out, or give a larger one"
        )


def _stated(
    stated: Column, x: sympy.Symbol, order: int, ends: Sequence[Formula] | None
) -> DerivativeBound:
    shown, symbolic = point_of(stated), bool(stated[0].free_symbols)
    left = size(derivative_at(order, x))
    claim = relation(left, "≤", shown) if symbolic else relation(left, "≤", _M)
    if ends is None:
        text = Text("We are given that {} on that interval", claim)
    else:
        text = Text("We are given that {} on {}", claim, listing(ends, "[]"))
    text.parts += ["."] if symbolic else Text(", with {}.", equal(_M, shown)).parts
    return DerivativeBound(stated[0], lambda: [text], shown if symbolic else _M, shown)


def _by_form(solution: Solution, order: int, hull: Interval | None) -> DerivativeBound:
    """Among symbols: a constant, a sine or cosine, or an exponential on a known interval."""
    f, x = solution.points.f, solution.points.variable
    derived = known_derivative(solution, order) if _is_entire(f, x) else None
    value = None
    if derived is not None:
        factor, rest = derived.as_independent(x, as_Add=False)
        side = sign(factor)
        factor = sympy.Abs(factor) if side is None else side * factor
        line = line_of(rest.args[0], x) if rest.is_Function else None
        if not rest.has(x) or (line and isinstance(rest, sympy.sin | sympy.cos)):
            value = factor
        elif line and hull and isinstance(rest, sympy.exp) and (slope := sign(line[0])):
            value = factor * rest.xreplace({x: hull[slope > 0]})
    if value is None:
        raise InputError(
            f"the {ordinal(order)} derivative of f = {short_text(f)} has no bound that can be "
            "proved for all values of the symbols; give numbers, or derivative_bound='M'"
        )
    name = derivative_at(order, x)
    intro = Text(
        "Here {}, so on that interval {} with", equal(name, derived), relation(size(name), "≤", _M)
    )
    return DerivativeBound(value, lambda: [Steps(intro, [equal(_M, value)])])


def _is_entire(f: sympy.Expr, x: sympy.Symbol) -> bool:
    """Whether f is built so that it is smooth everywhere, whatever its symbols stand for."""
    if f == x or not f.has(x):
        return True
    if f.is_Pow and not (f.exp.is_Integer and f.exp > 0):
        return False
    plain = isinstance(f, sympy.Add | sympy.Mul | sympy.Pow | sympy.sin | sympy.cos | sympy.exp)
    return plain and all(_is_entire(argument, x) for argument in f.args)
