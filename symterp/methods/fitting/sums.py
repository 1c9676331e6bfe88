"""The kernel of a linear fit: the sums XᵀWX and XᵀWy, and what follows from them."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from operator import mul
from typing import Any

import sympy
from flint import arb, ctx, fmpq, fmpq_mat

from symterp.exact.balls import ball
from symterp.exact.convert import to_rational
from symterp.exact.fields import Element
from symterp.exact.zero import is_zero
from symterp.methods.fitting.design import Design, Entries, is_rational
from symterp.methods.fitting.sweep import is_positive, simple_fraction, sweep
from symterp.progress import track

_ROWS_AT_ONCE = 1_000


@dataclass(frozen=True, eq=False)
class Sums:
    """Weighted sums of products of a design's columns: elements of its field or, with `bits`, balls.

    Rational sums stay rational either way.
    """

    design: Design
    bits: int | None = None

    def __call__(self, j: int, k: int) -> Element:
        """The sum for columns j and k. Column p is the response, and column p + 1 is all ones."""
        pair = min(j, k), max(j, k)
        if pair not in self._found:
            weighted = self._numbers(j)
            with self.precision:
                if self.design.data.weights is not None:
                    weighted = list(map(mul, weighted, self._numbers(None)))
                terms = map(mul, weighted, self._numbers(k))
                total = self.design.field.sum(terms) if self.bits is None else sum(terms, arb(0))
            self._found[pair] = total
        return self._found[pair]

    @property
    def precision(self) -> Any:
        return ctx.workprec(self.bits or ctx.prec)

    @property
    def matrix(self) -> list[list[Element]]:
        size = self.design.size
        return [[self(j, k) for k in range(size)] for j in range(size)]

    def mean(self) -> Element:
        y, one = self.design.size, self.design.size + 1
        with self.precision:
            return self(y, one) / self(one, one)

    def spread(self, centred: bool) -> Element:
        """The sum of squares of the response, about its mean or about zero."""
        y, one = self.design.size, self.design.size + 1
        with self.precision:
            return self(y, y) - self(y, one) * self.mean() if centred else self(y, y)

    def number(self, value: sympy.Expr) -> Element:
        if self.bits is None:
            return self.design.field(value)
        return fmpq(value.p, value.q) if value.is_Rational else ball(value, self.bits)

    @cached_property
    def _found(self) -> dict[tuple[int, int], Element]:
        plain = [j for j, is_plain in enumerate(self.design.plain) if is_plain]
        if not plain:
            return {}
        weights = None if self.design.data.weights is None else self.design.weights
        gram = _gram([self.design.columns[j] for j in plain], weights)
        return {(j, k): gram[a, b] for a, j in enumerate(plain) for b, k in enumerate(plain)}

    @cached_property
    def _converted(self) -> dict[int | None, list[Element]]:
        return {}

    def _numbers(self, j: int | None) -> list[Element]:
        """Column j, or the weights, in this arithmetic."""
        if j not in self._converted:
            column = self.design.weights if j is None else self.design.columns[j]
            if not is_rational(column):
                column = list(map(self.number, column))
            with self.precision:
                self._converted[j] = column if self.bits is None else list(map(arb, column))
        return self._converted[j]


@dataclass(frozen=True, eq=False)
class Solver:
    """The normal equations, solved. With `null` vectors n, they are (XᵀX + Σ n nᵀ) θ = Xᵀy."""

    sums: Sums
    null: Sequence[Sequence[sympy.Expr]] = ()

    @cached_property
    def matrix(self) -> list[list[Element]]:
        rows = self.sums.matrix
        with self.sums.precision:
            for vector in ([self.sums.number(entry) for entry in n] for n in self.null):
                rows = [
                    [entry + a * b for entry, b in zip(row, vector, strict=True)]
                    for row, a in zip(rows, vector, strict=True)
                ]
        return rows

    @cached_property
    def theta(self) -> list[Element]:
        """The parameters. A ball is not finite if the precision was too low to find it."""
        return self._perfect or self._solved

    @cached_property
    def inverse(self) -> list[list[Element]]:
        if self._rational is not None:
            return list(self._rational.inv().tolist())
        size = len(self.matrix)
        return self._solve([[fmpq(j == k) for k in range(size)] for j in range(size)])

    def rss(self) -> Element:
        """yᵀy - θᵀXᵀy, which needs no pass over the residuals."""
        if self._perfect:
            return fmpq(0)
        y = len(self.theta)
        with self.sums.precision:
            rss = self.sums(y, y) - sum(t * self.sums(j, y) for j, t in enumerate(self.theta))
            return rss.nonnegative_part() if isinstance(rss, arb) else rss

    @cached_property
    def _rational(self) -> fmpq_mat | None:
        rational = all(isinstance(entry, fmpq) for row in self.matrix for entry in row)
        return fmpq_mat(self.matrix) if rational else None

    @cached_property
    def _solved(self) -> list[Element]:
        size = len(self.matrix)
        right = [self.sums(j, size) for j in range(size)]
        if self._rational is None:
            return [row[0] for row in self._solve([[entry] for entry in right])]
        if all(isinstance(entry, fmpq) for entry in right):
            return list(self._rational.solve(fmpq_mat(size, 1, right)).entries())
        with self.sums.precision:
            return [sum(map(mul, right, row)) for row in self.inverse]

    def _solve(self, right: list[list[Element]]) -> list[list[Element]]:
        rows = [[*row, *more] for row, more in zip(self.matrix, right, strict=True)]
        with self.sums.precision:
            reduced, pivots = sweep(rows, bool if self.sums.bits is None else is_positive)
        if any(pivot is None for pivot in pivots):
            return [[arb.nan()] * len(row) for row in right]
        return [row[len(rows) :] for row in reduced]

    @cached_property
    def _perfect(self) -> list[fmpq] | None:
        """Fractions inside the balls that are proved to leave no residual."""
        if self.sums.bits is None or self.null:
            return None
        guess = [simple_fraction(value) for value in self._solved]
        if any(value is None for value in guess):
            return None
        combination = {j: to_rational(value) for j, value in enumerate(guess)}
        return guess if is_combination(self.sums.design, len(guess), combination) else None


def is_combination(design: Design, j: int, coefficients: dict[int, sympy.Expr]) -> bool:
    """Whether column j is proved to be this combination of columns, in every row that counts."""
    if j < design.size:
        others = sympy.Add(*(c * design.basis[k] for k, c in coefficients.items()))
        if is_zero(design.basis[j] - others):
            return True

    def rest(i: int) -> sympy.Expr:
        terms = (c * entry(design.columns[k], i) for k, c in coefficients.items())
        return entry(design.columns[j], i) - sympy.Add(*terms)

    return all(is_zero(rest(i)) for i in design.data.counted_rows)


def entry(column: Entries, i: int) -> sympy.Expr:
    return to_rational(column[i]) if is_rational(column) else column[i]


def _gram(columns: list[list[fmpq]], weights: list[fmpq] | None) -> fmpq_mat:
    """ZᵀWZ, a block of rows at a time, so that memory does not grow with the rows."""
    total = fmpq_mat(len(columns), len(columns))
    starts = range(0, len(columns[0]), _ROWS_AT_ONCE)
    for start in track(starts, "summing", len(starts)):
        rows = slice(start, start + _ROWS_AT_ONCE)
        block = weighted = fmpq_mat([column[rows] for column in columns])
        if weights is not None:
            weighted = fmpq_mat([list(map(mul, c[rows], weights[rows])) for c in columns])
        total += weighted * block.transpose()
    return total
