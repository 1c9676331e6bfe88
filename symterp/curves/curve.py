"""What every curve can do."""

from typing import Any, Protocol

import sympy

from symterp.exact.enclosure import Enclosure


class Curve(Protocol):
    """A Polynomial, a Piecewise or a Model."""

    @property
    def variables(self) -> tuple[sympy.Symbol, ...]:
        """Its arguments: one, except in a fit to several named columns."""

    @property
    def interval(self) -> tuple[sympy.Expr, sympy.Expr] | None:
        """The least and greatest abscissa of its data, where their order is known."""

    @property
    def coefficients(self) -> Any: ...

    def __call__(self, *at: sympy.Expr) -> sympy.Expr | Enclosure: ...

    def expand(self) -> sympy.Expr: ...

    def diff(self, order: int) -> sympy.Expr: ...

    def integrate(self, lower: sympy.Expr, upper: sympy.Expr) -> sympy.Expr | Enclosure: ...
