"""Where an expression is a real number. An equality is claimed there, and never vacuously."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from itertools import chain

import sympy
from sympy.core.function import AppliedUndef

from symterp.exact.samples import Point, ball_at, points_near_kinks
from symterp.exact.zero import is_defined, sign
from symterp.proofs.claims import HOLDS, Range
from symterp.proofs.finding import SIGNS

_MOST_CONDITIONS = 160
_MOST_OPERATIONS_IN_A_CONDITION = 20
_Ne, _Ge, _Gt = (partial(kind, rhs=0, evaluate=False) for kind in (sympy.Ne, sympy.Ge, sympy.Gt))
_TOTAL = (
    *(sympy.Add, sympy.Mul, sympy.Atom, sympy.exp, sympy.sin, sympy.cos, sympy.atan, sympy.erf),
    *(sympy.erfc, sympy.sinh, sympy.cosh, sympy.tanh, sympy.sech, sympy.asinh, sympy.Abs),
    *(sympy.sign, sympy.floor, sympy.ceiling, sympy.Max, sympy.Min),
)
_NEEDS: dict[type, Callable[[sympy.Expr], list[sympy.Basic]]] = {
    sympy.log: lambda u: [_Gt(u)],
    sympy.acosh: lambda u: [_Ge(u - 1)],
    sympy.atanh: lambda u: [_Gt(u + 1), _Gt(1 - u)],
    **dict.fromkeys((sympy.asin, sympy.acos), lambda u: [_Ge(u + 1), _Ge(1 - u)]),
    **dict.fromkeys((sympy.tan, sympy.sec), lambda u: [_Ne(sympy.cos(u))]),
    **dict.fromkeys((sympy.cot, sympy.csc), lambda u: [_Ne(sympy.sin(u))]),
    **dict.fromkeys((sympy.coth, sympy.csch), lambda u: [_Ne(u)]),
}


@dataclass(frozen=True)
class Domain:
    conditions: Sequence[sympy.Basic]
    complete: bool = True
    """Whether the conditions say it all. If not, a claim holds "wherever both are defined"."""


def domain(exprs: Sequence[sympy.Expr], scope: Range) -> Domain:
    """The conditions that the range does not already see to, if they are fit to print."""
    needs = dict.fromkeys(need for expr in exprs for need in _needs(expr))
    known = [need for need in needs if need is not None]
    in_cases = any(expr.has(sympy.Piecewise) for expr in exprs)
    if len(known) > _MOST_CONDITIONS:
        return Domain([], complete=False)
    left = [need for need in known if not _is_certain(need, scope)]
    if (in_cases and left) or any(
        need.lhs.count_ops() > _MOST_OPERATIONS_IN_A_CONDITION for need in left
    ):
        return Domain([], complete=False)
    positive = {need.lhs for need in left if need.rel_op == ">"}
    strongest = (need for need in left if need.rel_op == ">" or need.lhs not in positive)
    return Domain(list(dict.fromkeys(map(_solved, strongest))), complete=None not in needs)


def is_inhabited(exprs: sympy.Tuple, scope: Range) -> bool:
    """Whether the expressions are proved to be real together at some point of the range."""
    if exprs.has(sympy.I) or not is_defined(exprs):
        return False
    needs = {
        need
        for expr in exprs
        if not expr.has(sympy.Piecewise)
        for need in _needs(expr)
        if need is not None and not need.has(AppliedUndef)
    }
    if not needs or (not scope.assumptions and all(need.rel_op == "!=" for need in needs)):
        return True
    constant = {need for need in needs if not need.free_symbols}
    if not all(_is_certain(need, scope) for need in constant):
        return False
    symbols = exprs.free_symbols | scope.symbols
    points = chain(scope.points(symbols), filter(scope.allows, points_near_kinks(exprs, symbols)))
    return any(all(_holds(need, point) for need in needs - constant) for point in points)


def is_outside(expr: sympy.Expr, point: Point) -> bool:
    """Whether the expression is proved to have no real value at the point."""
    needs = () if expr.has(sympy.Piecewise) else _needs(expr)
    return any(need is not None and _holds(need, point) is False for need in needs)


def _needs(expr: sympy.Expr) -> Iterator[sympy.Basic | None]:
    """Each condition as a comparison with zero, and None for one that cannot be written so."""
    if isinstance(expr, sympy.Piecewise):
        yield from (need for value, _ in expr.args for need in _needs(value))
        return
    if expr.is_Pow:
        base, exponent = expr.args
        if not exponent.is_integer:
            yield _Ge(base) if exponent.is_Rational and exponent > 0 else _Gt(base)
        elif not exponent.is_nonnegative:
            yield from (_Ne(factor) for factor in _factors(base))
    elif expr.func in _NEEDS:
        yield from _NEEDS[expr.func](*expr.args)
    elif not isinstance(expr, _TOTAL) and expr.free_symbols:
        yield None
    if expr.is_Add or expr.is_Mul or expr.is_Pow or isinstance(expr, (sympy.Function, *_TOTAL)):
        yield from (need for part in expr.args for need in _needs(part))


def _factors(expr: sympy.Expr) -> Iterator[sympy.Expr]:
    for factor in sympy.Mul.make_args(expr):
        base = factor.base if factor.is_Pow and factor.exp.is_Integer else factor
        yield -base if base.could_extract_minus_sign() else base


def _is_certain(need: sympy.Basic, scope: Range) -> bool:
    u = need.lhs
    if not u.free_symbols:
        return sign(u) in HOLDS[SIGNS[need.rel_op]]
    if need.rel_op == "!=":
        apart = (a.lhs - a.rhs for a in scope.assumptions if a.rel_op in ("!=", "<", ">"))
        return any(gap in (u, -u) for gap in apart) or scope.keeps_from_zero(u)
    # u is not negative just if every positive amount more is positive.
    slack = sympy.Dummy(positive=True) if need.rel_op == ">=" else 0
    return sign(scope.in_gaps(u) + slack) == 1


def _holds(need: sympy.Basic, point: Point) -> bool | None:
    value = ball_at(need.lhs, point, 1024)
    found = 1 if value > 0 else -1 if value < 0 else 0 if value.is_zero() else None
    return None if found is None else found in HOLDS[SIGNS[need.rel_op]]


def _solved(need: sympy.Basic) -> sympy.Basic:
    """As a reader would write it: x ≠ 1 for 2x - 2 ≠ 0, and a ≠ b for a - b ≠ 0."""
    u = need.lhs
    for symbol in sorted(u.free_symbols, key=str):
        if u.is_polynomial(symbol) and (slope := u.diff(symbol)).is_Rational and slope != 0:
            bound = -u.xreplace({symbol: sympy.S.Zero}) / slope
            if bound.is_number or bound.is_Symbol:
                turned = need.func if slope > 0 else need.reversed.func
                return turned(symbol, bound, evaluate=False)
    return need
