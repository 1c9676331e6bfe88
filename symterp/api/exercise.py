"""Exercises with friendly numbers, singly or as sheets of variants."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import islice
from typing import Any

from symterp.api.fitting import fit, regress
from symterp.api.hermite import hermite
from symterp.api.page import Page
from symterp.api.polynomials import lagrange, neville, newton, vandermonde
from symterp.api.result import Result
from symterp.api.spline import spline
from symterp.derivation.blocks import Document, Heading, Part, Section, Text
from symterp.errors import InputError
from symterp.formula.nodes import equal
from symterp.methods.exercises.dice import Dice
from symterp.methods.exercises.drafts import Draft
from symterp.methods.exercises.friendly import is_friendly
from symterp.methods.exercises.kinds import Kind, read_kind
from symterp.progress import track
from symterp.reading.values import read_count
from symterp.render.style import Style

MOST_VARIANTS = 200
MOST_SEED = 2**64 - 1
_MOST_FAILED_DRAFTS = 20_000
_SOLVERS: Mapping[str, Any] = {
    solver.__name__: solver
    for solver in (lagrange, newton, vandermonde, neville, hermite, spline, fit, regress)
}


class Exercise(Page):
    """A problem and its worked solution. Printed or saved, it shows one after the other.

    >>> import symterp as st
    >>> e = st.exercise("newton", count=3, seed=7)
    >>> e.solution.expand() == st.newton(e.columns["x"], e.columns["y"]).expand()
    True
    """

    def __init__(self, method: str, kind: Kind, draft: Draft) -> None:
        self._method, self._task = method, kind.task
        self._options: dict[str, Any] = {**kind.options, **draft.options}
        self.columns = {name: tuple(column) for name, column in draft.columns.items()}
        """The table of data, by the columns' names."""
        *features, y = self.columns.items()
        arguments = [dict(features), y[1]] if method == "regress" else self.columns.values()
        self.solution: Result = _SOLVERS[method](*arguments, **self._options)
        """The solved problem. Its `check` marks a student's work."""

    @property
    def problem(self) -> Page:
        """The statement and the task, without the solution."""
        return _Sheet("Exercise", [self], solved=False, numbered=False)

    @property
    def data(self) -> str:
        """The table as a CSV file. A comment at its top gives the command that checks work."""
        flags = ["--y y"] if self._method == "regress" else []
        for option, value in self._options.items():
            listed = ",".join(map(str, value)) if isinstance(value, tuple) else value
            flags.append(f"--{option} {listed}")
        command = " ".join(["# symterp", self._method, "FILE", *flags, "--check WORK"])
        rows = [self.columns, *zip(*self.columns.values(), strict=True)]
        return "".join(f"{line}\n" for line in [command, *(",".join(map(str, r)) for r in rows)])

    def __repr__(self) -> str:
        return f"<Exercise in {self._method} with {len(self.columns['y'])} points>"

    def _csv(self) -> str:
        return self.data

    def _sections(self, solved: bool) -> list[Section]:
        page = self.solution._document()
        variable, at = page.setting.variable, self._options.get("at")
        task = Text(self._task) if at is None else Text(self._task, equal(variable, at))
        asked = [s for s in page.sections if s.part == "statement"] + [Section("statement", [task])]
        return asked + [s for s in page.sections if solved and s.part != "statement"]

    def _document(self) -> Document:
        asked, whole = self._sections(False), self._sections(True)
        sections = [*asked, Section("steps", [Heading("Solution")]), *whole[len(asked) :]]
        return replace(self.solution._document(), title="Exercise", sections=sections)

    def _data(self) -> Mapping[str, Any]:
        return self._content_data(solved=True)

    def _content_data(self, solved: bool) -> dict[str, Any]:
        given = {"method": self._method, "options": self._options, "columns": self.columns}
        solution = self.solution._data() if solved else None
        return {"kind": "exercise", **given, "solution": solution}


@dataclass(frozen=True, eq=False)
class _Sheet(Page):
    title: str
    exercises: Sequence[Exercise]
    solved: bool
    numbered: bool = True
    part: Part = "statement"
    """The part that holds the headings, so that they stay when one part alone is asked for."""

    def _with(self, options: Mapping[str, Any]) -> tuple[Page, Style]:
        style = super()._with(options)[1]
        wanted = style.part or ("answer" if style.detail == "answer" else None)
        present = {section.part for section in self.exercises[0]._sections(self.solved)}
        return (replace(self, part=wanted) if wanted in present else self), style

    def _document(self) -> Document:
        sections = []
        for number, one in enumerate(self.exercises, start=1):
            sections += [Section(self.part, [Heading(f"Problem {number}")])] * self.numbered
            sections += one._sections(self.solved)
        return Document(self.title, sections, self.exercises[0].solution._document().setting)

    def _data(self) -> Mapping[str, Any]:
        listed = [one._content_data(self.solved) for one in self.exercises]
        return {"kind": "exercises", "exercises": listed} if self.numbered else listed[0]


@dataclass(frozen=True)
class Sheets:
    problems: Page
    solutions: Page
    data: Mapping[str, str]
    """The text of each problem's data file, under a name such as newton-01.csv."""


def exercise(
    method: str,
    count: int = 4,
    seed: int = 0,
    *,
    form: str | None = None,
    ends: str | None = None,
    degree: int | None = None,
) -> Exercise:
    """A problem with `count` points, in which every intermediate value is a small fraction.

    The same seed gives the same problem, on any machine and version of Python. `form`, `ends` and
    `degree` are the method's own keywords.

    >>> exercise("newton", count=4, seed=7).columns
    {'x': (-2, -1, 0, 1), 'y': (8, -4, 6, 2)}
    """
    return next(_variants(method, count, seed, {"form": form, "ends": ends, "degree": degree}))


def exercise_sheets(
    method: str,
    count: int = 4,
    seed: int = 0,
    variants: int = 1,
    *,
    form: str | None = None,
    ends: str | None = None,
    degree: int | None = None,
) -> Sheets:
    """Different problems of one kind. The first is `exercise`'s, and more only add to them.

    >>> list(exercise_sheets("spline", variants=2).data)
    ['spline-01.csv', 'spline-02.csv']
    """
    total = read_count(variants, "variants", 1, MOST_VARIANTS)
    found = _variants(method, count, seed, {"form": form, "ends": ends, "degree": degree})
    chosen = list(track(islice(found, total), "making problems", total))
    width = max(2, len(str(total)))
    data = {f"{method}-{k:0{width}}.csv": one.data for k, one in enumerate(chosen, start=1)}
    return Sheets(_Sheet("Problems", chosen, False), _Sheet("Solutions", chosen, True), data)


def _variants(
    method: str, count: int, seed: int, options: Mapping[str, object]
) -> Iterator[Exercise]:
    kind = read_kind(method, count, options)
    dice = Dice(f"{method} {int(count)} {read_count(seed, 'seed', 0, MOST_SEED)}")
    tried: set[object] = set()
    made = failed = 0
    while failed < _MOST_FAILED_DRAFTS:
        failed += 1
        draft = kind.draft(dice, int(count))
        if draft is None or (table := tuple(map(tuple, draft.columns.values()))) in tried:
            continue
        tried.add(table)
        candidate = Exercise(method, kind, draft)
        if is_friendly(candidate.solution._solution.derivation, kind.largest):
            made, failed = made + 1, 0
            yield candidate
    raise InputError(
        f"only {made} different problems of this kind have friendly numbers; "
        "ask for fewer variants, or another count"
    )
