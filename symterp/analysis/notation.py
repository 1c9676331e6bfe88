"""The formulas that the pages about errors share."""

from collections.abc import Sequence

import sympy

from symterp.analysis.values import Value
from symterp.curves.piecewise import Piecewise
from symterp.derivation.graph import point_of
from symterp.derivation.quantity import AsDecimal, AsExact
from symterp.exact.enclosure import Enclosure
from symterp.formula.nodes import (
    Big,
    Formula,
    Name,
    Operand,
    Relation,
    call,
    formula,
    listing,
    relation,
)
from symterp.methods.solution import Solution
from symterp.reading.column import Column


def curve_name(solution: Solution) -> Name:
    """P_n or S, as the method's own page has it."""
    if isinstance(solution.curve, Piecewise):
        return Name("S")
    return Name("P", degree=getattr(solution.curve, "length", 1) - 1)


def error_at(solution: Solution, point: Operand) -> Formula:
    return Name("f")(point) - curve_name(solution)(point)


def derivative_at(order: int, point: Operand) -> Name:
    return Name("f")(point, order)


def size(value: Operand) -> Formula:
    return call("Abs", value)


def maximum(body: Formula, variable: sympy.Symbol, ends: Sequence[Formula] | None) -> Formula:
    return Big("max", body, None if ends is None else relation(variable, "∈", listing(ends, "[]")))


def bounded(error: Formula, stages: Sequence[Formula], value: Value) -> Formula:
    """error ≤ the stages = the value, with a decimal after a fraction."""
    sides = list(stages)
    if isinstance(value, Enclosure) or value.free_symbols or value.is_Integer:
        sides.append(formula(value))
    else:
        sides += [AsExact(formula(value)), AsDecimal(formula(value))]
    return Relation((error, *sides), ("≤", *"=" * (len(sides) - 1)))


def as_written(value: sympy.Expr, *columns: Column | None) -> Formula:
    """A value the way the user wrote it, if it is in one of the columns."""
    for column in columns:
        if column is not None and value in column:
            return point_of(column, column.index(value))
    return formula(value)


def fresh(name: str, taken: set[sympy.Symbol]) -> sympy.Symbol:
    """A symbol of that name, with an index if the user has one too."""
    names = {symbol.name for symbol in taken}
    candidates = (name, *(f"{name}{k}" for k in range(len(names))))
    return sympy.Symbol(next(candidate for candidate in candidates if candidate not in names))
