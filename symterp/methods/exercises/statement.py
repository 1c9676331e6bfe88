"""A problem as a book sets it: one sentence, and the data in rows."""

import sympy

from symterp.derivation.blocks import Block, Cell, Table, Text
from symterp.formula.nodes import Formula, Name, Position, equal, formula
from symterp.methods.exercises.drafts import Draft
from symterp.methods.exercises.kinds import Kind

_FEATURES = {f"x{j}": Name("x", ("i", j), brackets=True) for j in (1, 2)}
_ROWS: dict[str, Formula] = {"dy": Name("y", ("i",), primes=1), **_FEATURES}


def statement(kind: Kind, draft: Draft) -> Block:
    count = len(draft.columns["y"])
    mentioned = [] if kind.model is None else [kind.model]
    if isinstance(at := draft.options.get("at"), int):
        mentioned.append(equal(sympy.Symbol("x"), at))
    if isinstance(slopes := draft.options.get("slopes"), tuple):
        ends = zip((0, count - 1), slopes, strict=False)
        mentioned += [equal(Name("y", (i,), primes=1), slope) for i, slope in ends]
    rows: list[list[Cell]] = [
        [_ROWS.get(name, Name(name, ("i",))), *map(formula, column)]
        for name, column in draft.columns.items()
    ]
    header = [formula(sympy.Symbol("i")), *map(Position, range(count))]
    task = f"{kind.task}:"
    if _FEATURES.keys() <= draft.columns.keys():
        task = f"{kind.task}. Here {{}} stands for {{}} and {{}} for {{}}:"
        for feature, row in _FEATURES.items():
            mentioned += [row, formula(sympy.Symbol(feature))]
    return Table(Text(task, *mentioned), header, rows, whole=True)
