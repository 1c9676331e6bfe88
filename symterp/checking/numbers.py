"""A value in a sentence of a report."""

import sympy

from symterp.checking.values import Values
from symterp.derivation.blocks import Text
from symterp.exact.convert import to_fmpq
from symterp.exact.digits import certified, terminating
from symterp.exact.enclosure import certain_digits, enclose
from symterp.formula.nodes import Formula, signed
from symterp.formula.written import as_formula

DIGITS = 7
# In bits, of all the whole numbers in a value.
_LONGEST_EXACT = 120
_LONGEST_BESIDE_DECIMALS = 20


def number(
    values: Values, value: sympy.Expr, end: str = "", digits: int = DIGITS, decimal: bool = False
) -> Text:
    """Exact where that is short, and otherwise "about" a decimal with certain digits."""
    decimal |= values.derivation.document.setting.decimal
    if (
        value.is_Rational
        and (decimal or value.q == 1)
        and (whole := terminating(to_fmpq(value), 15))
    ):
        return Text("{}" + end, signed(whole))
    if values.unknowns(value):
        shown = values.shown(value)
        return Text("another function" + end) if shown is None else Text("{}" + end, shown)
    rounded = decimal_of(values, value, digits)
    size = sum(n.p.bit_length() + n.q.bit_length() for n in value.atoms(sympy.Rational))
    short = not value.free_symbols and value.count_ops() <= 12 and size <= _LONGEST_EXACT
    if rounded is None:
        return Text("{}" + end, as_formula(value)) if short else Text("a number near zero" + end)
    if not short or (decimal and size > _LONGEST_BESIDE_DECIMALS):
        return Text("about {}" + end, rounded)
    if decimal or not value.is_Rational:
        return Text("{} (about {})" + end, as_formula(value), rounded)
    return Text("{}" + end, as_formula(value))


def decimal_of(values: Values, value: sympy.Expr, digits: int) -> Formula | None:
    """A constant's first digits, as many of them as are certain."""
    if not value.free_symbols:
        numeral = certified(value, digits)
    else:
        size = values.ball(value)
        numeral = certain_digits(enclose(size), digits) if size.is_finite() else None
    return None if numeral is None else signed(numeral)
