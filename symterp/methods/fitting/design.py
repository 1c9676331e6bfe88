"""The design matrix of a linear fit, and how large the exact answer will be."""

from dataclasses import dataclass
from functools import cached_property
from math import comb

import sympy
from flint import fmpq, fmpz

from symterp.exact.convert import to_fmpq, to_fmpq_poly
from symterp.exact.fields import Field
from symterp.exact.generators import atoms
from symterp.exact.number_field import is_algebraic, number_field
from symterp.methods.fitting.observations import Observations, values_of

Entries = list[fmpq] | list[sympy.Expr]
"""A column: FLINT's rationals if all of it is rational, else sympy values."""

MOST_EXPANDED_TERMS = 2_000
_MOST_SOLUTION_TERMS = 5_000
_MOST_DENOMINATOR_BITS = 100_000


@dataclass(frozen=True, eq=False)
class Design:
    """Basis functions of the variables, to be fitted to y or, if `logarithmic`, to ln y."""

    data: Observations
    basis: tuple[sympy.Expr, ...]
    logarithmic: bool = False

    @property
    def size(self) -> int:
        return len(self.basis)

    @cached_property
    def degree(self) -> int | None:
        """The degree, if the basis is 1, x, x², ... in the only variable."""
        x, *others = self.data.variables
        powers = not others and all(function == x**k for k, function in enumerate(self.basis))
        return self.size - 1 if powers else None

    @cached_property
    def columns(self) -> list[Entries]:
        """The columns of X, then the response, then a column of ones."""
        data = self.data
        given = {v: _entries(list(c)) for v, c in zip(data.variables, data.columns, strict=True)}
        ones = [fmpq(1)] * len(data)

        def column(function: sympy.Expr) -> Entries:
            if function in given or function == 1:
                return given.get(function, ones)
            for variable, values in given.items():
                polynomial = to_fmpq_poly(function, variable) if is_rational(values) else None
                if polynomial is not None:
                    return [polynomial(value) for value in values]
            return _entries(values_of(function, data, "the basis function"))

        response = [sympy.log(y) for y in data.y] if self.logarithmic else list(data.y)
        return [*map(column, self.basis), _entries(response), ones]

    @cached_property
    def weights(self) -> Entries:
        given = self.data.weights
        return self.columns[-1] if given is None else _entries(list(given))

    @cached_property
    def plain(self) -> list[bool]:
        """For each column, whether its weighted sums are rationals of a workable length."""
        return [self._short(self.weights) and self._short(column) for column in self.columns]

    @cached_property
    def symbols(self) -> frozenset[sympy.Symbol]:
        """The symbols in the data and the basis, other than the variables."""
        inside = {symbol for function in self.basis for symbol in function.free_symbols}
        return self.data.symbols | (inside - set(self.data.variables))

    @cached_property
    def symbolic_matrix(self) -> bool:
        return any(value.free_symbols for value in self._core)

    @cached_property
    def field(self) -> Field:
        response = self.columns[self.size]
        return Field(self._core, () if is_rational(response) else response, self.data.variables[0])

    @cached_property
    def terms(self) -> tuple[int, int]:
        """Estimates of the terms in an exact parameter, and in the exact sum of squares."""
        inside = {atom for value in self._core for atom in atoms(value)}
        numbers = sorted(filter(is_algebraic, inside), key=sympy.default_sort_key)
        if numbers and len(numbers) <= 200 and number_field(numbers) is not None:
            inside -= set(numbers)
        response = self.columns[self.size]
        outside = {a for y in ([] if is_rational(response) else response) for a in atoms(y)}
        # det(XᵀX) has degree 2 in each column that is not rational.
        columns = self.columns[: self.size]
        degree = 2 * sum(not (is_rational(c) and is_rational(self.weights)) for c in columns)
        parameter = comb(len(inside) + degree, degree) * (len(outside) + 1)
        return parameter, parameter * (len(outside) + 2) // 2

    @cached_property
    def solvable(self) -> bool:
        """Whether the parameters are worked out in the field."""
        return bool(self.symbols) or (self._all_short and self.terms[0] <= _MOST_SOLUTION_TERMS)

    @cached_property
    def expandable(self) -> bool:
        """Whether every quantity is worked out in the field. If not, they are enclosed."""
        return bool(self.symbols) or (self._all_short and self.terms[1] <= MOST_EXPANDED_TERMS)

    @cached_property
    def _core(self) -> list[sympy.Expr]:
        columns = [*self.columns[: self.size], self.weights]
        return [value for column in columns if not is_rational(column) for value in column]

    @cached_property
    def _all_short(self) -> bool:
        return all(self._short(c) for c in (*self.columns, self.weights) if is_rational(c))

    @cached_property
    def _lengths(self) -> dict[int, bool]:
        return {}

    def _short(self, column: Entries) -> bool:
        """Whether it is rational with a short common denominator, as 1/x at many points is not."""
        if id(column) not in self._lengths:
            self._lengths[id(column)] = is_rational(column) and _has_short_denominator(column)
        return self._lengths[id(column)]


def is_rational(column: Entries) -> bool:
    return isinstance(column[0], fmpq)


def _entries(values: list[sympy.Expr]) -> Entries:
    return list(map(to_fmpq, values)) if all(value.is_Rational for value in values) else values


def _has_short_denominator(column: list[fmpq]) -> bool:
    common = fmpz(1)
    for value in column:
        if common % value.q:
            common = common.lcm(value.q)
            if common.bit_length() > _MOST_DENOMINATOR_BITS:
                return False
    return True
