"""A fitted formula: a template, and the values of its parameters."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

import sympy
from flint import arb

from symterp.curves.quadrature import closed_form, enclosed_integral
from symterp.errors import InputError
from symterp.exact.balls import ball
from symterp.exact.convert import short_text
from symterp.exact.enclosure import Enclosure, enclose, enclosure_ball
from symterp.exact.fields import tidy
from symterp.exact.number_field import is_algebraic
from symterp.exact.order import extent
from symterp.formula.evaluate import substitute
from symterp.reading.column import Column
from symterp.reading.values import fault_of


@dataclass(frozen=True, eq=False)
class Model:
    """`template` with `parameters` put in. A variable's name is the user's text, and may be any.

    A parameter that is only enclosed stays a symbol in every expression, so that no expression
    passes an approximation off as exact. Values and integrals are then Enclosures.
    """

    variables: tuple[sympy.Symbol, ...]
    template: sympy.Expr
    parameters: Mapping[sympy.Symbol, sympy.Expr | Enclosure]
    columns: tuple[Column, ...]
    """The data of each variable."""
    named: bool = False
    """Whether the parameters have names of their own, rather than places in a basis."""

    @cached_property
    def interval(self) -> tuple[sympy.Expr, sympy.Expr] | None:
        return extent(self.columns[0]) if len(self.columns) == 1 else None

    @property
    def coefficients(
        self,
    ) -> tuple[sympy.Expr | Enclosure, ...] | dict[str, sympy.Expr | Enclosure]:
        if self.named:
            return {symbol.name: value for symbol, value in self.parameters.items()}
        return tuple(self.parameters.values())

    @cached_property
    def enclosed(self) -> dict[sympy.Symbol, Enclosure]:
        """The parameters that have no exact value."""
        return {s: value for s, value in self.parameters.items() if isinstance(value, Enclosure)}

    @cached_property
    def expr(self) -> sympy.Expr:
        """The template with every exact parameter put in."""
        exact = {s: value for s, value in self.parameters.items() if s not in self.enclosed}
        return substitute(self.template, exact)

    def __call__(self, *at: sympy.Expr) -> sympy.Expr | Enclosure:
        if len(at) != len(self.variables):
            raise InputError(
                f"the fit takes {len(self.variables)} values, not {len(at)}; "
                f"give one for each of {self._listed}"
            )
        value = substitute(self.expr, dict(zip(self.variables, at, strict=True)))
        if not self.enclosed:
            if (fault := fault_of(value)) is None:
                return tidy(value) if is_algebraic(value) else value
        elif any(point.free_symbols for point in at):
            return value
        elif (found := ball(value, self._bits, self._balls)).is_finite():
            return enclose(found, self._digits)
        else:
            fault = "is undefined or not real"
        point = ", ".join(map(short_text, at))
        raise InputError(f"the fit {fault} at {point}; choose a point where it is defined")

    def expand(self) -> sympy.Expr:
        return self.expr

    def diff(self, order: int) -> sympy.Expr:
        return self.expr.diff(self._only_variable("a derivative"), order) if order else self.expr

    def integrate(self, lower: sympy.Expr, upper: sympy.Expr) -> sympy.Expr | Enclosure:
        variable = self._only_variable("an integral")
        if not self.enclosed:
            exact = closed_form(self.expr, variable, lower, upper)
            if exact is not None:
                return exact
        area = enclosed_integral(self.expr, variable, lower, upper, self._bits, self._balls)
        if area is None:
            raise InputError(
                f"the fit could not be integrated from {short_text(lower)} to {short_text(upper)}; "
                "give numbers between which it is finite"
            )
        return enclose(area, self._digits)

    @property
    def _digits(self) -> int:
        return max((value.digits for value in self.enclosed.values()), default=15)

    @property
    def _bits(self) -> int:
        return 4 * self._digits + 128

    @property
    def _balls(self) -> dict[sympy.Symbol, arb]:
        return {s: enclosure_ball(value, self._bits) for s, value in self.enclosed.items()}

    @property
    def _listed(self) -> str:
        return ", ".join(short_text(variable.name) for variable in self.variables)

    def _only_variable(self, what: str) -> sympy.Symbol:
        if len(self.variables) > 1:
            raise InputError(
                f"{what} needs one variable, and this fit has {self._listed}; "
                "take it from the fit's expr with sympy"
            )
        return self.variables[0]
