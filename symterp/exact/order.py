"""The order of exact values, where it can be proved."""

from collections.abc import Sequence
from functools import cmp_to_key

import sympy

from symterp.exact.balls import ball
from symterp.exact.convert import to_fmpq
from symterp.exact.zero import sign


class _UndecidedError(Exception):
    pass


def ascending(values: Sequence[sympy.Expr]) -> list[int] | None:
    """The positions of the values from least to greatest, or None if that is not known.

    Equal values keep their order.
    """
    if all(value.is_Rational for value in values):
        return sorted(range(len(values)), key=lambda i: to_fmpq(values[i]))
    balls = [ball(value, 128) for value in values]

    def compare(i: int, j: int) -> int:
        if balls[i] < balls[j] or balls[i] > balls[j]:
            return -1 if balls[i] < balls[j] else 1
        if (found := sign(values[i] - values[j])) is None:
            raise _UndecidedError
        return found

    try:
        return sorted(range(len(values)), key=cmp_to_key(compare))
    except _UndecidedError:
        return None


def extent(values: Sequence[sympy.Expr]) -> tuple[sympy.Expr, sympy.Expr] | None:
    """The least and the greatest value, if the order is known."""
    order = ascending(values)
    return None if order is None else (values[order[0]], values[order[-1]])
