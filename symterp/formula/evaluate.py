"""The value of a formula, as sympy."""

from collections.abc import Callable

import sympy

from symterp.exact.convert import decimal_value, product_as_written, to_rational
from symterp.formula.nodes import (
    Atom,
    Call,
    Exact,
    Formula,
    Group,
    Neg,
    Numeral,
    Power,
    Product,
    Quotient,
    Sum,
)


def _no_value(node: Formula) -> sympy.Expr:
    raise TypeError(f"{type(node).__name__} has no value of its own")


def to_sympy(node: Formula, leaf: Callable[[Formula], sympy.Expr] = _no_value) -> sympy.Expr:
    """The formula's value, in the form written. `leaf` gives that of names and quantities."""

    def value(node: Formula) -> sympy.Expr:
        match node:
            case Numeral(text):
                return to_rational(decimal_value(text))
            case Atom(expr) | Exact(sympy.Expr() as expr):
                return expr
            case Group(inner):
                return value(inner)
            case Neg(operand):
                return -value(operand)
            case Sum(terms):
                return sympy.Add(*map(value, terms))
            case Product(factors):
                return product_as_written(map(value, factors))
            case Quotient(top, bottom):
                return product_as_written([value(top), 1 / value(bottom)])
            case Power(base, exponent):
                return value(base) ** value(exponent)
            case Call(function, arguments):
                return apply(function, [value(argument) for argument in arguments])
        return leaf(node)

    return value(node)


def apply(function: str, arguments: list[sympy.Expr]) -> sympy.Expr:
    """A Call's function on sympy values. Only our own code and grammar choose the name."""
    if function == "binomial" and arguments[1].is_Integer:
        top, count = arguments
        return sympy.Mul(*(top - k for k in range(count))) / sympy.factorial(count)
    return getattr(sympy, function)(*arguments)


def substitute(expr: sympy.Expr, values: dict[sympy.Symbol, sympy.Expr]) -> sympy.Expr:
    """The expression with values in place of its symbols."""
    return expr.xreplace(values)
