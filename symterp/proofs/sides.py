"""The two sides of a claimed equality, each a result or an expression, in common symbols."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

import sympy

from symterp.curves.model import Model
from symterp.curves.piecewise import Piecewise
from symterp.errors import InputError
from symterp.exact.enclosure import Enclosure
from symterp.formula.evaluate import to_sympy
from symterp.formula.nodes import Call, Formula, Numeral, Power, Quotient, walk
from symterp.methods.fitting.certificate import CertifiedSolution
from symterp.methods.solution import Solution
from symterp.proofs.claims import Range, provisos
from symterp.proofs.displayed import Displayed, displayed, range_of

_TOTAL_FUNCTIONS = (sympy.sin, sympy.cos, sympy.exp, sympy.sinh, sympy.cosh, sympy.tanh, sympy.Abs)


@dataclass(frozen=True, eq=False)
class Side:
    given: Solution | sympy.Expr
    written: Formula | None = None
    """An expression as it was typed, before sympy cancelled anything."""
    text: str | None = None
    renaming: Mapping[sympy.Symbol, sympy.Symbol] = field(default_factory=dict)

    @property
    def solution(self) -> Solution | None:
        return self.given if isinstance(self.given, Solution) else None

    @property
    def spline(self) -> Piecewise | None:
        curve = self.solution and self.solution.curve
        return curve if isinstance(curve, Piecewise) else None

    @cached_property
    def shown(self) -> Displayed | None:
        """What its page displays, if it is a result with exact steps."""
        if self.solution is None or isinstance(self.solution, CertifiedSolution):
            return None
        return displayed(self.solution)

    @cached_property
    def pieces(self) -> Sequence[sympy.Expr]:
        """One expression, or one for each piece of a spline."""
        if self.shown is not None:
            replay = self.shown.replay
            found = [replay.field.to_sympy(replay(f)) for f in self.shown.functions]
        else:
            found = [self.given if self.solution is None else self.solution.curve.expand()]
        return [self.own(piece) for piece in found]

    @cached_property
    def knots(self) -> Sequence[sympy.Expr]:
        return [self.own(knot) for knot in self.spline.knots] if self.spline else []

    @property
    def variables(self) -> Sequence[sympy.Symbol]:
        return [self.own(v) for v in self.solution.curve.variables] if self.solution else []

    @property
    def enclosed(self) -> Mapping[sympy.Symbol, Enclosure]:
        """The parameters that have no exact value, and stay symbols in `pieces`."""
        curve = self.solution and self.solution.curve
        found = curve.enclosed if isinstance(curve, Model) else {}
        return {self.own(symbol): value for symbol, value in found.items()}

    @cached_property
    def scope(self) -> Range:
        if self.solution is None:
            return Range()
        scope = range_of(self.solution)
        assumed = [a.func(*map(self.own, a.args), evaluate=False) for a in scope.assumptions]
        return Range(frozenset(map(self.own, scope.symbols)), assumed)

    @property
    def symbols(self) -> set[sympy.Symbol]:
        if self.solution is None:
            return {s for part in (*self.pieces, *self.parts) for s in part.free_symbols}
        fitted = isinstance(self.solution.curve, Model)
        inside = self.own(self.solution.curve.expand()).free_symbols if fitted else ()
        return {*self.variables, *self.scope.symbols, *inside} - set(self.enclosed)

    @property
    def is_partial(self) -> bool:
        """Whether it may be undefined for some real values of its symbols."""
        if self.solution is not None and not isinstance(self.solution.curve, Model):
            return False
        expr = sympy.Tuple(*self.pieces, *self.parts)
        powers = (p for p in expr.atoms(sympy.Pow) if not (p.exp.is_Integer and p.exp > 0))
        calls = (c for c in expr.atoms(sympy.Function) if not isinstance(c, _TOTAL_FUNCTIONS))
        return any(p.base.free_symbols for p in powers) or any(c.free_symbols for c in calls)

    @cached_property
    def parts(self) -> Sequence[sympy.Expr]:
        """The reciprocals, roots and functions that were typed. Each must have a value."""
        found = []
        for node in walk(self.written) if self.written is not None else ():
            if _may_fail(node):
                part = Quotient(Numeral("1"), node.bottom) if isinstance(node, Quotient) else node
                found.append(self.own(to_sympy(part)))
        return list(dict.fromkeys(found))

    def provisos(self) -> list[sympy.Expr]:
        """What its displayed formulas divide by, that its assumptions do not keep from zero."""
        if self.solution is None or self.shown is None:
            return []
        return [*map(self.own, provisos(self.shown.replay, range_of(self.solution)))]

    def own(self, expr: sympy.Expr) -> sympy.Expr:
        return expr.xreplace(self.renaming) if self.renaming else expr


def in_common_symbols(a: Side, b: Side) -> tuple[Side, Side]:
    """One variable for two curves, and one symbol for each name: the one with assumptions."""
    renamings = [{s: sympy.Dummy(s.name) for s in side.enclosed} for side in (a, b)]
    names = {symbol: symbol.name for side in (a, b) for symbol in side.symbols}
    moved = {}
    if len(a.variables) == len(b.variables) == 1 and a.variables[0].name != b.variables[0].name:
        (mine,), (theirs,) = a.variables, b.variables
        if any(symbol.name == mine.name for symbol in b.symbols):
            raise InputError(
                f"{mine} is the first result's variable and a symbol in the second's data; "
                "give both results the same var="
            )
        moved = {theirs: mine.name}
    chosen: dict[str, sympy.Symbol] = {}
    for symbol in sorted(names, key=lambda s: -len(s.assumptions0)):
        if isinstance(symbol, sympy.Dummy):
            continue
        facts = chosen.setdefault(symbol.name, symbol).assumptions0
        if not symbol.assumptions0.items() <= facts.items():
            raise InputError(
                f"two symbols named {symbol.name} have different assumptions; "
                "use one symbol on both sides"
            )
    for side, renaming, renamed in zip((a, b), renamings, ({}, moved), strict=True):
        for symbol in side.symbols:
            common = chosen.get(renamed.get(symbol, symbol.name), symbol)
            if common != symbol and not isinstance(symbol, sympy.Dummy):
                renaming[symbol] = common
    return replace(a, renaming=renamings[0]), replace(b, renaming=renamings[1])


def _may_fail(node: Formula) -> bool:
    match node:
        case Quotient(_, bottom):
            return not isinstance(bottom, Numeral)
        case Power(_, exponent):
            return not (isinstance(exponent, Numeral) and exponent.text.isdigit())
        case Call(function):
            return function not in {total.__name__ for total in _TOTAL_FUNCTIONS}
    return False
