"""What a reader gets who works out a printed formula, rounded numbers and all."""

import sympy
from flint import arb, ctx

from symterp.derivation.quantity import Quantity, Tidy
from symterp.exact.balls import ball, integer_power
from symterp.exact.convert import decimal_value
from symterp.exact.enclosure import Enclosure, enclosure_ball
from symterp.formula.evaluate import apply
from symterp.formula.nodes import (
    Atom,
    Call,
    Formula,
    Group,
    Neg,
    Numeral,
    Power,
    Product,
    Quotient,
    Sum,
)
from symterp.render.values import Value

_DISPLAY_ONLY = ("transpose", "norm", "det")


def worked_out(node: Formula, bits: int, at: dict[sympy.Symbol, arb]) -> arb:
    """A ball around the formula's value. It is not finite if the formula has no single value."""

    def value(node: Formula) -> arb:
        match node:
            case Numeral(text):
                return arb(decimal_value(text))
            case Value() | Quantity():
                known = node.value
                enclosed = isinstance(known, Enclosure)
                return enclosure_ball(known, bits) if enclosed else ball(known, bits, at)
            case Atom(expr):
                return ball(expr, bits, at)
            case Group(inner) | Tidy(inner):
                return value(inner)
            case Neg(operand):
                return -value(operand)
            case Sum(terms):
                return sum(map(value, terms), arb(0))
            case Product(factors):
                result = arb(1)
                for factor in factors:
                    result *= value(factor)
                return result
            case Quotient(top, bottom):
                return value(top) / value(bottom)
            case Power(base, Numeral(text)) if text.isdigit():
                return integer_power(value(base), int(text))
            case Power(base, exponent):
                return value(base) ** value(exponent)
            case Call(function, arguments) if function not in _DISPLAY_ONLY:
                whole = [isinstance(a, Numeral) and a.text.isdigit() for a in arguments]
                slots = [
                    sympy.Integer(int(a.text)) if isinstance(a, Numeral) and keep else sympy.Dummy()
                    for a, keep in zip(arguments, whole, strict=True)
                ]
                values = {s: value(a) for s, a in zip(slots, arguments, strict=True) if s.is_Dummy}
                return ball(apply(function, slots), bits, values)
        return arb.nan()

    with ctx.workprec(bits):
        return value(node)
