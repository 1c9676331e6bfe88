"""What counts as friendly to hand work."""

from dataclasses import dataclass

import sympy

from symterp.derivation.derivation import Derivation
from symterp.derivation.quantity import Quantity


@dataclass(frozen=True)
class Largest:
    numerator: int
    denominator: int


SMALL = Largest(300, 30)
WIDER = Largest(999, 99)
"""For the larger systems of equations, whose pivots cannot all be kept small."""


def is_friendly(derivation: Derivation, largest: Largest) -> bool:
    """Whether every value on the way is a small fraction, or a polynomial or a root of such."""
    return all(
        number.is_Rational
        and abs(number.p) <= largest.numerator
        and number.q <= largest.denominator
        for quantity in derivation.quantities
        for number in _numbers(quantity)
    )


def _numbers(quantity: Quantity) -> list[sympy.Expr]:
    value = quantity.value
    assert isinstance(value, sympy.Expr)
    if isinstance(value, sympy.Piecewise):
        return []  # Its pieces are quantities of their own.
    if value.free_symbols:
        return [term.as_coeff_Mul()[0] for term in sympy.Add.make_args(value)]
    return [value if value.is_Rational else value**2]
