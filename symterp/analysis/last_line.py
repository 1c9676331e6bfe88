"""The line that states a bound. Every link of it holds as printed, rounded numbers and all."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import sympy

from symterp.analysis.notation import is_short_decimal
from symterp.analysis.values import Value, enclosed, has_symbols
from symterp.derivation.quantity import AsDecimal, AsExact
from symterp.exact.convert import decimal_value, to_fmpq, to_rational
from symterp.exact.digits import significant, terminating
from symterp.exact.enclosure import Enclosure
from symterp.formula.nodes import Formula, Numeral, formula, relation

_MOST_OPERATIONS = 12
_MOST_BITS = 64


@dataclass(frozen=True)
class Rule:
    """A bound of the form coefficient * M * size ** power, where size is |ω| or a step."""

    coefficient: sympy.Rational
    power: int
    inline: Callable[[Formula, Formula], Formula]
    """It as a formula in M and size."""
    apart: Formula
    """The coefficient as a formula, to stand in front where M or size is a fraction."""

    def of(self, m: sympy.Expr, size: sympy.Expr) -> sympy.Expr:
        return self.coefficient * m * size**self.power


def last_line(
    start: Sequence[Formula], rule: Rule, m: Value, size: Value, digits: int, decimal: bool
) -> Formula:
    """The sides of `start` with ≤ between them, then the rule with numbers put in, and its value.

    It is exact if that is short. If not, each factor is rounded upwards, and then their product.
    """
    before = [part for side in start for part in (side, "≤")]
    exact = not isinstance(m, Enclosure) and not isinstance(size, Enclosure)
    if exact and (has_symbols(m) or has_symbols(size) or _is_short(m, size, rule.of(m, size))):
        factors = [_exactly(value, digits, decimal) for value in (m, size)]
        numbers = rule.inline(*factors)
        pairs = zip(factors, (m, size), strict=True)
        if any(isinstance(f, AsExact) and sympy.denom(value) != 1 for f, value in pairs):
            numbers = rule.apart * factors[0] * _raised(factors[1], rule.power)
        link = [*before[:-1], "=" if len(start) > 1 else "≤"]
        return relation(*link, numbers, *_value(rule.of(m, size), digits))
    above = [rounded_up(value, digits) for value in (m, size)]
    value = rule.of(*(to_rational(decimal_value(numeral.text)) for numeral in above))
    sign = "=" if is_short_decimal(value, digits) else "≤"
    return relation(*before, rule.inline(*above), sign, rounded_up(value, digits))


def rounded_up(value: Value, digits: int) -> Numeral:
    """A decimal that is not below the value, which is not negative."""
    top = to_fmpq(enclosed(value, digits).upper)
    return Numeral(terminating(top, digits) or significant(top, digits, "up"))


def _is_short(*values: sympy.Expr) -> bool:
    parts = (r for value in values for r in value.atoms(sympy.Rational))
    small = all(max(abs(r.p), r.q).bit_length() <= _MOST_BITS for r in parts)
    return small and all(sympy.count_ops(value) <= _MOST_OPERATIONS for value in values)


def _exactly(value: sympy.Expr, digits: int, decimal: bool) -> Formula:
    plain = decimal and is_short_decimal(value, digits)
    return AsDecimal(formula(value)) if plain else AsExact(formula(value))


def _raised(base: Formula, power: int) -> Formula:
    return base if power == 1 else base**power


def _value(value: sympy.Expr, digits: int) -> list[Formula | str]:
    stages: list[Formula | str] = ["=", AsExact(formula(value))]
    if value.free_symbols or value.is_Integer:
        return stages
    return [*stages, "=" if is_short_decimal(value, digits) else "≤", AsDecimal(formula(value))]
