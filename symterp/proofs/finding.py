"""What a prover hands back: a verdict, exactly what it is about, and the page that argues it."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Literal

import sympy

from symterp.derivation.blocks import Block, Document, Heading, Section, Setting, Text
from symterp.exact.convert import short_text
from symterp.formula.nodes import Operand, equal

Verdict = Literal["proved", "refuted", "undecided"]
Values = Mapping[sympy.Symbol, sympy.Expr]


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


def taking(values: Values) -> Text:
    return listed("Take {}.", [equal(symbol, value) for symbol, value in values.items()])


def at_text(values: Values) -> str:
    """ "at x = 2, " to lead a sentence, or nothing where there are no symbols."""
    shown = ", ".join(f"{symbol.name} = {short_text(value)}" for symbol, value in values.items())
    return f"at {shown}, " if values else ""
