"""What an analysis hands back, and what every analysis reads first."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cached_property
from typing import Generic, TypeVar

import sympy

from symterp.analysis.pieces import SizeError, UnresolvedError
from symterp.curves.piecewise import Piecewise
from symterp.derivation.blocks import Block, Section
from symterp.errors import InputError
from symterp.formula import limits
from symterp.methods.points import require_constant
from symterp.methods.solution import Solution
from symterp.reading.column import Column
from symterp.reading.intervals import read_interval
from symterp.reading.values import read_count

T = TypeVar("T")
Explanation = tuple[Sequence[Block], Sequence[Block]]

MOST_DIGITS = 300
MOST_CONDITIONS = 300
MOST_PIECES = 5_000


@dataclass(frozen=True, eq=False)
class Finding(Generic[T]):
    """A figure about a solution, and its derivation, which is built when asked for."""

    value: T
    explain: Callable[[], Explanation]
    """The steps, and the blocks that state the answer."""

    @cached_property
    def sections(self) -> Sequence[Section]:
        steps, answer = self.explain()
        return [Section("steps", steps), Section("answer", answer)]


@dataclass(frozen=True)
class Digits:
    """The significant digits that are made certain, and those that a step of a page shows."""

    certain: int = 15
    shown: int = 7


def read_digits(digits: object) -> Digits:
    if digits is None:
        return Digits()
    count = read_count(digits, "digits", 1, MOST_DIGITS)
    return Digits(count, count)


def read_region(solution: Solution, interval: object) -> Column | None:
    """The interval asked for; else the one the nodes were made for; else None, for their span."""
    if interval is None:
        made_for: Column | None = getattr(solution.points.x, "interval", None)
        return None if isinstance(solution.curve, Piecewise) else made_for
    ends = read_interval(interval)
    require_constant(ends, solution.points.variable)
    return ends


def require_size(count: int, most: int, things: str, what: str) -> None:
    if count > most:
        raise InputError(
            f"there are {count:,} {things}, and the limit for {what} is {most:,}; use fewer"
        )


def require_numbers(values: Sequence[sympy.Expr], what: str, allowed: sympy.Symbol) -> None:
    names = sorted({s.name for value in values for s in value.free_symbols if s != allowed})
    if names:
        raise InputError(
            f"{what} is a number, but this problem depends on {', '.join(names)}; "
            "put numbers in place of the symbols"
        )


@contextmanager
def resolving(what: str, variable: sympy.Symbol) -> Iterator[None]:
    """Turn a search that gave up into an InputError."""
    try:
        yield
    except UnresolvedError as error:
        near = f"near {variable} = {float(error.near.mid()):.6g}"
        if isinstance(error, SizeError):
            raise InputError(
                f"{what} would pass the limit of {limits.MOST_DIGITS:,} digits {near}; "
                "use a shorter interval, or rescale f"
            ) from None
        raise InputError(
            f"{what} could not be enclosed: the function varies too fast, or cancels too far, "
            f"{near}; "
            "try a shorter interval, fewer digits or a simpler form of f"
        ) from None
