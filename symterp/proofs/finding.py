"""What a prover hands back: a verdict, exactly what it is about, and the page that argues it."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from itertools import combinations
from typing import Literal

import sympy

from symterp.derivation.blocks import Block, Document, Heading, Section, Setting, Text
from symterp.exact.convert import short_text
from symterp.formula.nodes import Operand, equal, relation

Verdict = Literal["proved", "refuted", "undecided"]
Values = Mapping[sympy.Symbol, sympy.Expr]
SIGNS = {"==": "=", "!=": "≠", "<": "<", "<=": "≤", ">": ">", ">=": "≥"}


@dataclass(frozen=True)
class Finding:
    verdict: Verdict
    statement: str | Text
    """The claim in a sentence, with its range and its assumptions."""
    reason: str
    """Why it holds, where it fails, or what stood in the way."""
    document: Callable[[], Document]
    counterexample: Values | None = None
    """Where a refuted claim fails. It is empty if the claim has no symbols."""


def page(
    title: str,
    verdict: Verdict,
    claim: Sequence[Block],
    argument: Sequence[Block],
    setting: Setting,
) -> Document:
    """A claim followed by its proof, its refutation, or the reason why there is neither."""
    heading = {"proved": "Proof", "refuted": "Refutation", "undecided": "Undecided"}[verdict]
    opening = Section("statement", [Heading("Claim"), *claim])
    return Document(title, [opening, Section("answer", [Heading(heading), *argument])], setting)


def joined(words: Sequence[str]) -> str:
    """A list as prose has it: "a, b and c"."""
    return " and ".join(filter(None, [", ".join(words[:-1]), *words[-1:]]))


def listed(template: str, items: Sequence[Operand]) -> Text:
    """A sentence whose one {} takes several formulas."""
    return Text(template.replace("{}", joined(["{}"] * len(items))), *items)


def provided(assumptions: Sequence[sympy.Basic], also: Sequence[str] = ()) -> str:
    """The end of a statement: ", provided that h > 0." or just the full stop."""
    distinct, rest = _grouped(assumptions)
    given = [f"{joined([symbol.name for symbol in distinct])} are distinct"] * bool(distinct)
    given += [f"{short_text(a.lhs)} {SIGNS[a.rel_op]} {short_text(a.rhs)}" for a in rest]
    return f", provided that {joined([*given, *also])}." if given or also else "."


def provided_on_page(assumptions: Sequence[sympy.Basic], also: Sequence[Text] = ()) -> Text:
    """The same with formulas. Its parts go straight after those of the sentence."""
    distinct, rest = _grouped(assumptions)
    given = [listed("{} are distinct", distinct)] if distinct else []
    given += [*(Text("{}", relation(a.lhs, SIGNS[a.rel_op], a.rhs)) for a in rest), *also]
    ending = Text("")
    for k, clause in enumerate(given):
        link = ", provided that " if k == 0 else " and " if k == len(given) - 1 else ", "
        ending.parts += [link, *clause.parts]
    ending.parts.append(".")
    return ending


def _grouped(assumptions: Sequence[sympy.Basic]) -> tuple[list[sympy.Symbol], list[sympy.Basic]]:
    """Three or more symbols that are all assumed to differ, and the other assumptions."""
    pairs = {
        a: frozenset(a.args)
        for a in assumptions
        if a.rel_op == "!=" and a.lhs.is_Symbol and a.rhs.is_Symbol
    }
    symbols = by_name({symbol for pair in pairs.values() for symbol in pair})
    if len(symbols) < 3 or set(pairs.values()) != set(map(frozenset, combinations(symbols, 2))):
        return [], list(dict.fromkeys(assumptions))
    return symbols, [a for a in dict.fromkeys(assumptions) if a not in pairs]


def by_name(symbols: Iterable[sympy.Symbol]) -> list[sympy.Symbol]:
    """In the order x, x2, x10, y."""
    return sorted(symbols, key=lambda s: (s.name.rstrip("0123456789"), len(s.name), s.name))


def taking(values: Values) -> Text:
    return listed("Take {}.", [equal(symbol, value) for symbol, value in values.items()])


def at_text(values: Values) -> str:
    """ "at x = 2, " to lead a sentence, or nothing where there are no symbols."""
    shown = ", ".join(f"{symbol.name} = {short_text(value)}" for symbol, value in values.items())
    return f"at {shown}, " if values else ""
