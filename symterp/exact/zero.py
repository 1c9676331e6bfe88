"""Equality with three outcomes: proved, refuted or undecided. Closeness proves nothing."""

import random
from collections import defaultdict
from collections.abc import Callable, Iterator
from math import lcm

import sympy

from symterp.exact.balls import ball, refinements
from symterp.exact.fields import Field
from symterp.exact.generators import atoms
from symterp.exact.number_field import is_algebraic

Point = dict[sympy.Symbol, sympy.Rational]

_UNDEFINED = (sympy.nan, sympy.zoo, sympy.oo, -sympy.oo)
_MOST_ANGLE_MULTIPLE = 24
_SAMPLES = 40


def is_zero(expr: sympy.Expr) -> bool | None:
    """True if proved zero wherever it is defined, False if proved not to be, else None.

    >>> is_zero(sympy.sin(1) ** 2 + sympy.cos(1) ** 2 - 1), is_zero(sympy.exp(-10**6))
    (True, False)
    """
    if expr.is_Rational:
        return bool(expr == 0)
    if expr.has(*_UNDEFINED):
        return None
    if not expr.free_symbols and _excludes_zero(expr, 256):
        return False
    try:
        if _vanishes(expr):
            return True
    except ZeroDivisionError:
        return None
    if expr.free_symbols:
        return False if counterexample(expr) is not None else None
    # In a number field that is small enough to build, a non-zero form is a non-zero number.
    return False if _excludes_zero(expr, 1 << 16) or _is_nonzero_rational(expr) else None


def sign(expr: sympy.Expr) -> int | None:
    """-1, 0 or 1 where that is proved, from the symbols' assumptions if need be; else None."""
    if expr.is_Rational:
        return int(expr.p > 0) - int(expr.p < 0)
    if expr.free_symbols:
        if expr.is_positive or expr.is_negative:
            return 1 if expr.is_positive else -1
        return 0 if is_zero(expr) else None
    for most in (256, 1 << 16):
        for value in refinements(expr, most=most):
            if value > 0 or value < 0:
                return 1 if value > 0 else -1
        if most == 256 and is_zero(expr):
            return 0
    return None


def counterexample(
    expr: sympy.Expr, allowed: Callable[[Point], bool] = lambda point: True
) -> Point | None:
    """Rational values of the symbols at which the expression is defined and proved non-zero."""
    for point in _points(sorted(expr.free_symbols, key=sympy.default_sort_key)):
        if not allowed(point):
            continue
        for bits in (128, 4096):
            value = ball(expr, bits, {s: ball(v, bits) for s, v in point.items()})
            if value > 0 or value < 0:
                return point
        if expr.is_rational_function() and _is_nonzero_rational(expr.xreplace(point)):
            return point
    return None


def _points(symbols: list[sympy.Symbol]) -> Iterator[Point]:
    """Small whole numbers first, as they make the clearest counterexamples."""
    generator = random.Random(0)
    for attempt in range(_SAMPLES):
        point = {}
        for position, symbol in enumerate(symbols):
            spread = 5 * (attempt + len(symbols))
            drawn = sympy.Rational(generator.randint(-spread, spread), generator.randint(1, spread))
            wanted = sympy.Integer(position + attempt) if attempt < 4 else drawn
            for value in (wanted, -wanted, sympy.Integer(wanted.p), sympy.Integer(-wanted.p)):
                facts = symbol.assumptions0.items()
                if all(getattr(value, f"is_{fact}") == truth for fact, truth in facts):
                    point[symbol] = value
                    break
        if len(point) == len(symbols):
            yield point


def _excludes_zero(expr: sympy.Expr, most: int) -> bool:
    return any(value > 0 or value < 0 for value in refinements(expr, most=most))


def _is_nonzero_rational(expr: sympy.Expr) -> bool:
    if not is_algebraic(expr):
        return False
    field = Field([expr])
    try:
        return bool(field.rational(field(expr)))
    except ZeroDivisionError:
        return False


def _vanishes(expr: sympy.Expr) -> bool:
    """Whether the numerator is zero by field arithmetic and the functions' addition laws."""
    field = Field([expr])
    element = field(expr)
    if not element:
        return _denominators_are_nonzero(expr)
    if all(atom.is_Symbol for atom in atoms(expr)):
        return False
    # Going through sympy applies what the generators do not know, such as (√(1 + a))² = 1 + a.
    top = sympy.fraction(field.to_sympy(element))[0]
    top = _half_angle_form(_tidy_arguments(top))
    return not Field([top])(top) and _denominators_are_nonzero(expr)


def _denominators_are_nonzero(expr: sympy.Expr) -> bool:
    """Generators can hide a zero, and 0/0 is not zero. Plain symbols hide nothing."""
    bases = {power.base for power in expr.atoms(sympy.Pow) if power.exp.is_negative}
    doubtful = (b for b in bases if not all(atom.is_Symbol for atom in atoms(b)))
    return all(is_zero(base) is False for base in doubtful)


def _tidy_arguments(expr: sympy.Expr) -> sympy.Expr:
    def tidied(argument: sympy.Expr) -> sympy.Expr:
        if is_algebraic(argument) or not argument.is_number:
            field = Field([argument])
            return field.to_sympy(field(argument))
        return argument

    expr = expr.replace(
        lambda e: e.is_Function and len(e.args) == 1, lambda e: e.func(tidied(e.args[0]))
    )
    hyperbolic = (sympy.sinh, sympy.cosh, sympy.tanh, sympy.coth, sympy.sech, sympy.csch)
    expr = expr.replace(lambda e: isinstance(e, hyperbolic), lambda e: e.rewrite(sympy.exp))
    return expr.replace(lambda e: isinstance(e, sympy.log), sympy.expand_log)


def _half_angle_form(expr: sympy.Expr) -> sympy.Expr:
    """Sines and cosines as rational functions of tan(t/2), with one t for commensurable angles."""
    circular = (sympy.sin, sympy.cos, sympy.tan, sympy.cot, sympy.sec, sympy.csc)
    angles = {
        atom: [term.as_coeff_Mul(rational=True) for term in sympy.Add.make_args(atom.args[0])]
        for atom in set(atoms(expr))
        if isinstance(atom, circular) and not is_algebraic(atom)
    }
    multiples = defaultdict(list)
    for terms in angles.values():
        for multiple, unit in terms:
            multiples[unit].append(multiple)
    tangents: dict[sympy.Expr, sympy.Dummy] = defaultdict(sympy.Dummy)
    replacements = {}
    for atom, terms in angles.items():
        cos, sin = sympy.S.One, sympy.S.Zero
        for multiple, unit in terms:
            step = sympy.Rational(1, lcm(*(m.q for m in multiples[unit])))
            if max(map(abs, multiples[unit])) > step * _MOST_ANGLE_MULTIPLE:
                step = abs(multiple)
            c, s = _rotation(multiple, unit, step, tangents[step * unit])
            cos, sin = cos * c - sin * s, sin * c + cos * s
        forms = (sin, cos, sin / cos, cos / sin, 1 / cos, 1 / sin)
        replacements[atom] = forms[circular.index(type(atom))]
    return expr.xreplace(replacements)


def _rotation(
    multiple: sympy.Rational, unit: sympy.Expr, step: sympy.Rational, u: sympy.Dummy
) -> tuple[sympy.Expr, sympy.Expr]:
    """The cosine and sine of multiple * unit, where u = tan(step * unit / 2)."""
    if unit is sympy.pi:
        return sympy.cos(multiple * unit), sympy.sin(multiple * unit)
    count = int(abs(multiple) / step)
    cos, sin = (1 - u**2) / (1 + u**2), 2 * u / (1 + u**2)
    sine = sympy.sign(multiple) * sin * sympy.chebyshevu(count - 1, cos)
    return sympy.chebyshevt(count, cos), sine
