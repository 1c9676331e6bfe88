"""The kinds of exercise: how each is drafted, what it asks, and the sizes that stay friendly."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import partial

import sympy

from symterp.errors import InputError
from symterp.formula.nodes import Formula, Name, equal, formula, total
from symterp.methods.exercises import drafts
from symterp.methods.exercises.dice import Dice
from symterp.methods.exercises.friendly import SMALL, WIDER, Largest
from symterp.methods.hermite.solve import FORMS
from symterp.methods.spline.problem import KINDS, read_ends
from symterp.reading.values import read_choice, read_count

_OPTIONS = {
    "lagrange": (),
    "newton": ("form",),
    "vandermonde": (),
    "neville": (),
    "hermite": ("form",),
    "spline": ("ends", "degree"),
    "fit": ("degree",),
    "regress": (),
}
METHODS = tuple(_OPTIONS)
_POLYNOMIAL = "the polynomial of least degree that passes through these points"
_WITH_SLOPES = "the polynomial of least degree that has these values and slopes"
_LEAST_SQUARES = (
    "Fit {} to these data by solving the normal equations, "
    "and find the residuals and the sum of their squares"
)
_ENDS_IN_WORDS = {
    (2, "natural"): ", whose first piece is a line",
    (2, "not-a-knot"): ", whose first two pieces are one parabola",
    (2, "clamped"): ", with the first slope {}",
    (3, "clamped"): ", with the end slopes {} and {}",
}
_CUBIC_COUNTS = {"natural": (3, 5), "clamped": (2, 5), "not-a-knot": (4, 5), "periodic": (3, 5)}


@dataclass(frozen=True)
class Kind:
    draft: Callable[[Dice, int], drafts.Draft | None]
    counts: tuple[int, int]
    """The fewest points that make a problem, and the most whose numbers stay friendly."""
    task: str
    """What to do, with no full stop. The {} take the model, or the draft's options."""
    options: Mapping[str, str | int] = field(default_factory=dict)
    """The method's keywords."""
    largest: Largest = SMALL
    model: Formula | None = None
    """The formula to fit."""


def read_kind(method: object, count: object, given: Mapping[str, object]) -> Kind:
    """The kind of exercise that a method and its options make, if it has one of this size."""
    name = read_choice(method, "method", METHODS)
    options = {option: value for option, value in given.items() if value is not None}
    for option in options:
        if option not in _OPTIONS[name]:
            own = f", or use {' or '.join(_OPTIONS[name])}" if _OPTIONS[name] else ""
            raise InputError(f"a {name} exercise has no option {option}; leave it out{own}")
    size = read_count(count, "count", 1, 1_000_000)
    kind = _kind(name, size, options)
    least, most = kind.counts
    if not least <= size <= most:
        chosen = ", ".join(f"{option}={value}" for option, value in kind.options.items())
        raise InputError(
            f"count is {size:,}, but a {name} exercise{' with ' * bool(chosen)}{chosen} has "
            f"friendly numbers only for {least} to {most} points; choose a count in that range"
        )
    return kind


def _kind(method: str, count: int, options: Mapping[str, object]) -> Kind:
    match method:
        case "lagrange":
            task = f"Use Lagrange's basis polynomials to find {_POLYNOMIAL}"
            return Kind(drafts.polynomial, (2, 5), task)
        case "vandermonde":
            task = f"Solve the Vandermonde system for the coefficients of {_POLYNOMIAL}"
            return Kind(drafts.polynomial, (2, 5), task)
        case "neville":
            task = f"Use Neville's tableau to find the value at {{}} of {_POLYNOMIAL}"
            return Kind(drafts.polynomial_and_point, (2, 6), task)
        case "newton":
            return _newton(options.get("form", "divided"))
        case "hermite":
            return _hermite(options.get("form", "basis" if count <= 3 else "newton"))
        case "spline":
            return _spline(count, options.get("degree", 3), options.get("ends", "natural"))
        case "fit":
            return _fit(count, options.get("degree", 1))
    plane = equal(Name("P"), _linear(list(map(formula, sympy.symbols("x1 x2")))))
    largest = SMALL if count < 6 else WIDER
    return Kind(drafts.regression, (4, 8), _LEAST_SQUARES, largest=largest, model=plane)


def _newton(given: object) -> Kind:
    form = read_choice(given, "form", ("divided", "forward", "backward"))
    task = f"Use a table of {form} differences to find {_POLYNOMIAL}"
    draft = partial(drafts.polynomial, equal_steps=form != "divided")
    return Kind(draft, (2, 6), task, {"form": form})


def _hermite(form: object) -> Kind:
    if read_choice(form, "form", FORMS) == "basis":
        task = f"Use Hermite's basis functions to find {_WITH_SLOPES}"
        return Kind(drafts.hermite, (2, 3), task, {"form": "basis"})
    task = f"Use divided differences over repeated nodes to find {_WITH_SLOPES}"
    return Kind(drafts.hermite, (2, 4), task, {"form": "newton"})


def _spline(count: int, degree: object, ends: object) -> Kind:
    degree, ends = read_ends(degree, ends)
    named = f"{ends} " if degree == 3 or ends == "periodic" else ""
    condition = _ENDS_IN_WORDS.get((degree, ends), "")
    return Kind(
        partial(drafts.spline, degree=degree, ends=ends),
        _CUBIC_COUNTS[ends] if degree == 3 else (3, 6),
        f"Find the pieces of the {named}{KINDS[degree]} spline through these points{condition}",
        {"ends": ends, "degree": degree},
        WIDER if degree == 3 and count > 4 else SMALL,
    )


def _fit(count: int, given: object) -> Kind:
    degree, x = read_count(given, "degree", 1, 2), formula(sympy.Symbol("x"))
    return Kind(
        partial(drafts.fit, degree=degree),
        (3, 8) if degree == 1 else (4, 5),
        _LEAST_SQUARES,
        {"degree": degree},
        SMALL if count + degree <= 6 else WIDER,
        equal(Name("P")(x), _linear([x, x**2][:degree])),
    )


def _linear(terms: Sequence[Formula]) -> Formula:
    theta = [Name("theta", (j,)) for j in range(len(terms) + 1)]
    return total(
        [theta[0], *(weight * term for weight, term in zip(theta[1:], terms, strict=True))]
    )
