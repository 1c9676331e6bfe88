"""A theorem for one count. Its displayed lines are the very ones that are checked."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

from symterp.derivation.blocks import Block, Document, Setting, Steps, Text
from symterp.exact.convert import short_text
from symterp.exact.fields import Field
from symterp.formula.nodes import Atom, Name, Relation, walk
from symterp.progress import track
from symterp.proofs.claims import Failure, Range, first_failure, provisos
from symterp.proofs.finding import Finding, joined, listed, page
from symterp.proofs.replay import Replay


@dataclass(frozen=True)
class Theorem:
    title: str
    statement: str
    """The claim in plain text, with its count."""
    extent: str
    """The count, as in "four nodes"."""
    claim: Sequence[Block]
    argument: Sequence[Block]
    field: Field
    scope: Range
    unshown: Sequence[Relation] = ()
    """Further lines to check, of which the argument speaks only in general terms."""

    @property
    def lines(self) -> list[Relation]:
        """All that is checked. The claim comes first, so that a counterexample is to the claim."""
        steps = [block for block in (*self.claim, *self.argument) if isinstance(block, Steps)]
        lines = [line for block in steps for line in block.lines]
        relations = [line for line in lines if isinstance(line, Relation)]
        assert relations == lines, "a theorem displays only what can be checked"
        return [*relations, *self.unshown]

    @property
    def setting(self) -> Setting:
        """Each symbol such as x0 or c1 is a name, so that it follows the reader's notation."""
        atoms = {part.expr for line in self.lines for part in walk(line) if isinstance(part, Atom)}
        aliases = {
            Name(indexed[1], (int(indexed[2]),)): symbol
            for symbol in atoms | self.scope.symbols
            if (indexed := re.fullmatch(r"([a-z]+)([0-9]+)", str(symbol)))
        }
        return Setting(variable=self.field.symbol, aliases=aliases)


def settle(theorem: Theorem) -> Finding:
    replay, lines = Replay(theorem.field), theorem.lines
    failure = first_failure(track(lines, "proving", len(lines)), replay, theorem.scope)
    if failure is None and (divisors := provisos(replay, theorem.scope)):
        reason = f"a formula divides by {joined([*map(short_text, divisors)])}, which may be zero"
        blocks = [listed("A formula divides by {}, which may be zero.", divisors)]
        failure = Failure("undecided", reason, blocks)
    if failure is not None:
        claim = [Text("This is claimed: “{}”", theorem.statement)]
        denial = page(theorem.title, failure.verdict, claim, failure.blocks, theorem.setting)
        return Finding(
            failure.verdict,
            theorem.statement,
            failure.reason,
            lambda: denial,
            failure.counterexample,
        )

    def document() -> Document:
        closing = Text(
            "Each displayed line has been checked in exact arithmetic. "
            f"This proves the claim for {theorem.extent}; it says nothing of any other number."
        )
        argument = [*theorem.argument, closing]
        return page(theorem.title, "proved", theorem.claim, argument, theorem.setting)

    reason = f"every step was checked in exact arithmetic, for {theorem.extent}"
    return Finding("proved", theorem.statement, reason, document)
