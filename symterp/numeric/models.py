"""A fitted formula in floating point, measured against its exact values where the data lie."""

import math
import warnings
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import sympy
from flint import arb

from symterp.curves.model import Model
from symterp.errors import InputError
from symterp.exact.balls import ball
from symterp.exact.enclosure import Enclosure
from symterp.formula.evaluate import substitute
from symterp.numeric.centring import centre_of, centred, monomials
from symterp.numeric.nested import ExactPolynomial, Nested
from symterp.numeric.program import JUMPS, Draft, ExactProgram, Program
from symterp.numeric.rounding import DOUBLE, as_fraction, balls, rounded, settled
from symterp.numeric.running import NUMPY, runner
from symterp.reading.values import read_count

MOST_DERIVATIVES_OF_A_FORMULA = 20
MOST_OPERATIONS = 5_000
_PROMISED_ERROR = 1e-13
_ACCEPTED_ERROR = 2e-14
"""At the samples. It leaves room for the points between them, and for other maths libraries."""
_NEGLIGIBLE = 1e-320
_SAMPLES = 150
_STAND_IN_TERMS = (8, 12, 16, 24, 32, 48, 64, 96)


@dataclass(frozen=True)
class Patched:
    """A formula that loses digits, and the polynomial that stands in for it among the data."""

    lower: float
    upper: float
    inside: Nested
    outside: Program


@dataclass(frozen=True)
class ExactModel:
    """A fit's formula, with what is needed to measure how many digits it keeps."""

    programs: tuple[ExactProgram, ...]
    """Forms of the same function, the most promising first."""
    expr: sympy.Expr
    variables: tuple[sympy.Symbol, ...]
    samples: tuple[tuple[float, ...], ...]
    """Points among the data. There are none if the formula has further symbols."""

    def rounded(self, bits: int) -> Program | Patched:
        if bits != DOUBLE:
            return self.programs[0].rounded(bits)
        programs = self._in_range()
        known = self.programs[0].known
        parameters = {n: {s: ball(value, n) for s, value in known.items()} for n in (192, 2048)}
        exact = {p: value for p in self.samples if (value := self._at(p, parameters)) is not None}
        if not any(exact.values()):
            return programs[0]
        columns, values = np.array(list(exact)).T, np.array(list(exact.values()))

        def error(evaluate: Callable[..., Any]) -> float:
            with np.errstate(all="ignore"):
                worst = abs(evaluate(*columns) - values).max() / abs(values).max()
            return float(worst) if worst == worst else math.inf

        errors = [max(error(runner(program, NUMPY)), _ACCEPTED_ERROR) for program in programs]
        lost = min(errors)
        program = programs[errors.index(lost)]
        if lost > _ACCEPTED_ERROR and len(columns) == 1 and len(exact) == len(self.samples):
            lower, upper = self.samples[0][0], self.samples[-1][0]
            for inside in self._stand_ins(lower, upper):
                if error(np.vectorize(inside)) < _ACCEPTED_ERROR / 4:
                    return Patched(lower, upper, inside, program)
        if lost > _PROMISED_ERROR:
            warnings.warn(
                f"in double precision this formula's error reaches {lost:.0e} of its largest "
                "value at the data; for more digits, use lambdify('mpmath')",
                stacklevel=4,
            )
        return program

    def _in_range(self) -> list[Program]:
        """The programs whose constants fit in a double."""
        found = []
        for exact in self.programs:
            try:
                found.append(exact.rounded(DOUBLE))
            except InputError:
                if exact is self.programs[-1] and not found:
                    raise
        return found

    def _at(
        self, point: Sequence[float], parameters: Mapping[int, Mapping[sympy.Symbol, arb]]
    ) -> float | None:
        """The exact value, rounded. None at a pole, or on a jump."""
        for bits, known in parameters.items():
            given = {**known, **dict(zip(self.variables, map(arb, point), strict=True))}
            value = ball(self.expr, bits, given)
            if value.rel_accuracy_bits() > 60 or value.rad() < _NEGLIGIBLE:
                return float(value)
        return None

    def _stand_ins(self, lower: float, upper: float) -> Iterable[Nested]:
        interval = as_fraction(arb(lower)), as_fraction(arb(upper))
        for count in _STAND_IN_TERMS if lower < upper else ():
            points = ExactPolynomial(interval, (), (), False).chebyshev_points(count)
            nodes = tuple(map(sympy.Rational, dict.fromkeys(map(float, points))))
            # Left unevaluated, since sympy would work hard at a power of a long fraction.
            with sympy.evaluate(False):
                values = tuple(self.expr.xreplace({self.variables[0]: node}) for node in nodes)
            exact = ExactPolynomial(interval, nodes, values, True, known=self.programs[0].known)
            try:
                yield exact.rounded(DOUBLE)
            except InputError:
                return


def extents(curve: Model) -> list[tuple[float, float] | None]:
    """The least and greatest value of each column, if it is all numbers."""
    return [(min(column), max(column)) if column else None for column in _columns(curve)]


def exact_model(
    curve: Model, symbols: Sequence[sympy.Symbol], order: int
) -> ExactModel | ExactPolynomial:
    """An enclosed parameter counts as the middle of its enclosure."""
    values = {
        symbol: (value.lower + value.upper) / 2 if isinstance(value, Enclosure) else value
        for symbol, value in curve.parameters.items()
    }
    known = {symbol: value for symbol, value in values.items() if not value.free_symbols}
    expr = substitute(curve.template, {s: v for s, v in values.items() if s not in known})
    powers, others = monomials(expr, curve.variables)
    if len(curve.variables) == 1 and not others and not symbols and curve.interval is not None:
        length = max(k for (k,) in powers) + 1
        if length <= 4 * len(powers) + 16:
            coefficients = tuple(powers.get((k,), sympy.S.Zero) for k in range(length))
            return ExactPolynomial(curve.interval, (), coefficients, False, order, known)
    expr = _derivative(expr, curve, order)
    columns = _columns(curve)
    centres = {
        variable: centre
        for variable, column in zip(curve.variables, columns, strict=True)
        if column and (centre := centre_of(min(column), max(column))) is not None
    }
    programs = []
    for about in [centres, {}] if centres else [{}]:
        draft = Draft([*curve.variables, *symbols], known)
        programs.append(draft.finish([centred(expr, about, draft)]))
    return ExactModel(tuple(programs), expr, curve.variables, () if symbols else _samples(columns))


def _columns(curve: Model) -> list[list[float]]:
    def number(value: sympy.Expr) -> float:
        if value.is_Rational and abs(value.p) < 2**1000:
            return float(value.p / value.q)
        return float(rounded(settled(lambda: balls([value]), DOUBLE)[0], DOUBLE))

    return [
        [] if any(value.free_symbols for value in column) else list(map(number, column))
        for column in curve.columns
    ]


def _samples(columns: Sequence[Sequence[float]]) -> tuple[tuple[float, ...], ...]:
    if not all(columns):
        return ()
    rows = list(zip(*columns, strict=True))[:: 1 + len(columns[0]) // _SAMPLES]
    if len(columns) > 1:
        return tuple(rows)
    lower, upper = min(columns[0]), max(columns[0])
    # The golden ratio spreads the points evenly, and in step with no period.
    spread = [(lower + (upper - lower) * (k * 0.6180339887498949 % 1),) for k in range(_SAMPLES)]
    return tuple(sorted({*rows, *spread, (upper,)}))


def _derivative(expr: sympy.Expr, curve: Model, order: int) -> sympy.Expr:
    """The derivative where it exists: a jump or a corner adds nothing."""
    if not order:
        return expr
    if len(curve.variables) > 1:
        raise InputError(
            f"a derivative needs one variable, and this fit has {len(curve.variables)}; "
            "leave derivative out"
        )
    for _ in range(read_count(order, "derivative", 0, MOST_DERIVATIVES_OF_A_FORMULA)):
        flat: dict[sympy.Symbol, sympy.Expr] = {}
        expr = _smooth(expr, flat).diff(curve.variables[0]).xreplace(flat)
        if sympy.count_ops(expr) > MOST_OPERATIONS:
            raise InputError(
                f"derivative {order} of this fit has over {MOST_OPERATIONS:,} operations; "
                "ask for a lower one"
            )
    return expr


def _smooth(expr: sympy.Expr, flat: dict[sympy.Symbol, sympy.Expr]) -> sympy.Expr:
    """The expression with a symbol, noted in `flat`, for each part that only changes by jumps."""
    if isinstance(expr, sympy.Abs):
        return _smooth(sympy.sign(expr.args[0], evaluate=False), flat) * _smooth(expr.args[0], flat)
    if isinstance(expr, JUMPS):
        flat[symbol := sympy.Dummy()] = expr
        return symbol
    return expr.func(*(_smooth(part, flat) for part in expr.args)) if expr.args else expr
