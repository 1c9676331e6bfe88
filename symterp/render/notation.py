"""The letters and indices under which quantities are printed."""

import re
from dataclasses import dataclass, replace
from functools import cached_property

import sympy

from symterp.derivation.blocks import Setting
from symterp.derivation.quantity import Applied, Quantity
from symterp.errors import InputError
from symterp.formula.nodes import Atom, Exact, Formula, Name, Numeral, Position, rebuild
from symterp.formula.written import as_formula
from symterp.render.glyphs import GREEK
from symterp.render.style import ROLES, Style

_MOST_INDICES = 5
# Letters that methods use for quantities of their own, and so cannot name the nodes.
_RESERVED = {*"abcdfhlmrsuwyzHPS", "alpha", "beta", "mu", "omega", "theta"}


@dataclass(frozen=True)
class Notation:
    style: Style
    setting: Setting

    def applied_to(self, node: Formula) -> Formula:
        """The formula with every quantity as the Name that the reader sees."""
        match node:
            case Quantity() | Applied():
                return self.applied_to(node.name)
            case Exact(sympy.Expr() as value):
                # Only in a name's argument, which is never rounded: P(1/3) is not P(0.33).
                return self.applied_to(as_formula(value))
            case Position(index):
                return Numeral(str(index + self.style.index_base))
            case Atom(expr) if expr == self.setting.variable:
                return Atom(sympy.Symbol(self._variable))
            case Name():
                return self._name(node)
        return rebuild(node, self.applied_to)

    @cached_property
    def _variable(self) -> str:
        own = "x" if self.setting.variable is None else str(self.setting.variable.name)
        letter = self.style.letters.get("variable", own)
        if letter != own and letter in self._symbols:
            raise InputError(f"the data already use the letter {letter}; give the variable another")
        return letter

    @cached_property
    def _letters(self) -> dict[str, str]:
        chosen = {h: letter for role, letter in self.style.letters.items() for h in ROLES[role]}
        short = len(self._variable) == 1 or self._variable in GREEK
        taken = _RESERVED | {letter for head, letter in chosen.items() if head != "x"}
        return chosen | {"x": self._variable if short and self._variable not in taken else "x"}

    @cached_property
    def _symbols(self) -> dict[str, sympy.Symbol]:
        return {symbol.name.replace("_", ""): symbol for symbol in self.setting.symbols}

    @cached_property
    def _clashes(self) -> set[tuple[str, bool]]:
        """The printed letters, with or without an index, that a user's symbol already means."""
        same = {
            self._letters.get(name.head, name.head) + "".join(self._indices(name)): symbol
            for name, symbol in self.setting.aliases.items()
        }
        clashes = {(self._variable, False)}
        for text, symbol in self._symbols.items():
            if same.get(text) != symbol and (parts := re.fullmatch(r"(\D+)(\d*)", text)):
                clashes.add((parts[1], bool(parts[2])))
        return clashes

    def _indices(self, name: Name) -> tuple[str, ...]:
        indices, base = name.indices, self.style.index_base
        first = indices[0] if len(indices) > self._most_indices else None
        if isinstance(first, int) and indices == tuple(range(first, first + len(indices))):
            indices = (first, "…", indices[-1])
        return tuple(
            str(i + base) if isinstance(i, int) else i.replace("...", "…") for i in indices
        )

    @property
    def _most_indices(self) -> int:
        return _MOST_INDICES if self.style.points > 250 else 3

    def _letter(self, head: str, indexed: bool) -> str:
        letter = self._letters.get(head, head)
        return f"~{letter}" if (letter, indexed) in self._clashes else letter

    def _name(self, name: Name) -> Name:
        head = self._letters.get(name.head, name.head)
        generic = name.head == "x" and not name.indices
        if name.argument is None and not name.over and not generic:
            head = self._letter(name.head, bool(name.indices))
        return replace(
            name,
            head=head,
            indices=self._indices(name),
            over=name.over and self._letter(name.over, True),
            argument=name.argument and self.applied_to(name.argument),
        )
