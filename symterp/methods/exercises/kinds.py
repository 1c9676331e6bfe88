"""The kinds of exercise: how each is drafted, what it asks, and the sizes that stay friendly."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import partial

from symterp.errors import InputError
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
_LEAST_SQUARES = "Solve the normal equations, and find the residuals and the sum of their squares."
_CUBIC_COUNTS = {"natural": (3, 5), "clamped": (2, 5), "not-a-knot": (4, 6), "periodic": (3, 5)}


@dataclass(frozen=True)
class Kind:
    draft: Callable[[Dice, int], drafts.Draft | None]
    counts: tuple[int, int]
    """The fewest points that make a problem, and the most whose numbers stay friendly."""
    task: str
    options: Mapping[str, str | int] = field(default_factory=dict)
    """The method's keywords."""
    largest: Largest = SMALL


def read_kind(method: object, count: object, given: Mapping[str, object]) -> Kind:
    """The kind of exercise that a method and its options make, if it has one of this size."""
    name = read_choice(method, "method", METHODS)
    options = {option: value for option, value in given.items() if value is not None}
    for option in options:
        if option not in _OPTIONS[name]:
            raise InputError(f"a {name} exercise has no option {option}; leave it out")
    size = read_count(count, "count", 1, 1_000_000)
    kind = _kind(name, size, options)
    least, most = kind.counts
    if not least <= size <= most:
        chosen = "".join(f" {option}={value}" for option, value in kind.options.items())
        raise InputError(
            f"count is {size:,}, but a {name} exercise{' with' * bool(chosen)}{chosen} has "
            f"friendly numbers only for {least} to {most} points; choose a count in that range"
        )
    return kind


def _kind(method: str, count: int, options: Mapping[str, object]) -> Kind:
    match method:
        case "lagrange":
            task = "Find the Lagrange basis, and from it the interpolating polynomial."
            return Kind(drafts.polynomial, (2, 5), task)
        case "vandermonde":
            task = "Set up the linear system for its coefficients, and solve it."
            return Kind(drafts.polynomial, (2, 5), task)
        case "neville":
            task = "Use Neville's tableau to find its value at {}."
            return Kind(drafts.polynomial_and_point, (2, 6), task)
        case "newton":
            return _newton(options.get("form", "divided"))
        case "hermite":
            return _hermite(options.get("form", "basis" if count <= 3 else "newton"))
        case "spline":
            return _spline(count, options.get("degree", 3), options.get("ends", "natural"))
        case "fit":
            return _fit(count, options.get("degree", 1))
    return Kind(drafts.regression, (4, 8), _LEAST_SQUARES, largest=SMALL if count < 6 else WIDER)


def _newton(given: object) -> Kind:
    form = read_choice(given, "form", ("divided", "forward", "backward"))
    task = f"Make the table of {form} differences, and read the polynomial from it."
    draft = partial(drafts.polynomial, equal_steps=form != "divided")
    return Kind(draft, (2, 6), task, {"form": form})


def _hermite(form: object) -> Kind:
    if read_choice(form, "form", FORMS) == "basis":
        task = "Find the Hermite basis functions, and from them the polynomial."
        return Kind(drafts.hermite, (2, 3), task, {"form": "basis"})
    task = "Find the polynomial from a table of divided differences over repeated nodes."
    return Kind(drafts.hermite, (2, 4), task, {"form": "newton"})


def _spline(count: int, degree: object, ends: object) -> Kind:
    degree, ends = read_ends(degree, ends)
    return Kind(
        partial(drafts.spline, degree=degree, ends=ends),
        _CUBIC_COUNTS[ends] if degree == 3 else (3, 6),
        f"Find the coefficients of each {KINDS[degree]} piece, and write the pieces out.",
        {"ends": ends, "degree": degree},
        WIDER if degree == 3 and count > 4 else SMALL,
    )


def _fit(count: int, given: object) -> Kind:
    degree = read_count(given, "degree", 1, 2)
    return Kind(
        partial(drafts.fit, degree=degree),
        (3, 8) if degree == 1 else (4, 5),
        _LEAST_SQUARES,
        {"degree": degree},
        SMALL if count + degree <= 6 else WIDER,
    )
