"""The proof that a solution meets the conditions that define it."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import sympy

from symterp.curves.model import Model
from symterp.curves.piecewise import Piecewise
from symterp.curves.polynomial import Polynomial
from symterp.derivation.blocks import Block, Document, Lazy, Steps, Text
from symterp.derivation.derivation import Conditions
from symterp.derivation.graph import point_of
from symterp.derivation.quantity import Applied, Numbers, Quantity, Tidy
from symterp.exact.polynomials import horner
from symterp.formula.evaluate import substitute
from symterp.formula.nodes import Formula, Name, Numeral, Relation, equal, formula
from symterp.methods.fitting.certificate import CertifiedSolution
from symterp.methods.solution import Solution
from symterp.progress import track
from symterp.proofs.certified import certified
from symterp.proofs.claims import Failure, Range, first_failure, provisos
from symterp.proofs.displayed import Displayed, data_of, displayed, is_fit, range_of
from symterp.proofs.finding import Finding, page, provided, provided_on_page
from symterp.proofs.substitution import substituted

_MOST_POINTS_WITH_ARITHMETIC = 6


def verify(solution: Solution) -> Finding:
    if isinstance(solution, CertifiedSolution):
        return certified(solution)
    derivation, shown, scope = solution.derivation, displayed(solution), range_of(solution)
    groups = [*_degree(solution, shown), *derivation.conditions]
    *earlier, last = (group.what for group in groups or [Conditions("there are none", [])])
    clauses = ("; " if len(earlier) > 1 else ", ").join([*earlier, "and " * bool(earlier) + last])
    clauses += " in the fit to the logarithms" * _is_logarithmic(solution)
    failure = _first_failure(solution, [*groups, *_consistency(solution, shown)], shown, scope)
    try:
        nonzero = [] if failure else provisos(shown.replay, scope)
    except ZeroDivisionError:
        reason = "a formula divides by a number that may be zero"
        nonzero, failure = [], Failure("undecided", reason, [Text(f"{reason.capitalize()}.")])
    given = [*scope.assumptions, *(sympy.Ne(d, 0, evaluate=False) for d in nonzero)]
    statement = f"{derivation.document.title}: {clauses}{provided(given)}"

    def document() -> Document:
        lead = "The" if failure is None else "It is claimed that the"
        template = f"{lead} answer {{}} meets the conditions that define it: {clauses}"
        meets = Text(template, derivation.answer)
        meets.parts += provided_on_page(given).parts
        claim = [*data_of(solution), meets]
        title, setting = f"{derivation.document.title}: verification", derivation.document.setting
        if failure is not None:
            exactly = replace(setting, decimal=False)
            return page(title, failure.verdict, claim, failure.blocks, exactly)
        return page(title, "proved", claim, _argument(solution, shown), setting)

    if failure is not None:
        return Finding(failure.verdict, statement, failure.reason, document, failure.counterexample)
    reason = f"each condition holds exactly for the answer, {shown.source}"
    return Finding("proved", statement, reason, document)


def _first_failure(
    solution: Solution, groups: Sequence[Conditions], shown: Displayed, scope: Range
) -> Failure | None:
    if not any(group.equations for group in solution.derivation.conditions):
        reason = "the method states no conditions"
        return Failure("undecided", reason, [Text("The method states no conditions.")])
    undecided = None
    for group in groups:
        equations = track(group.equations, "checking conditions", len(group.equations))
        if (failure := first_failure(equations, shown.replay, scope)) is None:
            continue
        denial = "it is false" if failure.verdict == "refuted" else "it is not known"
        opening = Text(f"{denial.capitalize()} that {group.what}.")
        reason = f"{denial} that {group.what}: {failure.reason}"
        failure = replace(failure, reason=reason, blocks=[opening, *failure.blocks])
        if failure.verdict == "refuted":
            return failure
        undecided = undecided or failure
    return undecided


def _degree(solution: Solution, shown: Displayed) -> Iterator[Conditions]:
    """A function is a polynomial of degree below k just if its k-th derivative is zero."""
    curve, x = solution.curve, solution.derivation.graph.x
    if isinstance(curve, Polynomial | Piecewise):
        degree = curve.degree if isinstance(curve, Piecewise) else curve.length - 1
        whose = "each piece has" if isinstance(curve, Piecewise) else "the polynomial has"
        flat = [equal(function(x, degree + 1), 0) for function in shown.functions]
        yield Conditions(f"{whose} degree at most {degree}", flat)


def _consistency(solution: Solution, shown: Displayed) -> Iterator[Conditions]:
    """That what is proved of the page holds of the curve that evaluates, plots and exports."""
    curve, derivation, replay = solution.curve, solution.derivation, shown.replay
    field = replay.field
    if isinstance(curve, Piecewise):
        rows = zip(curve.elements, curve.knots, strict=False)
        returned = [horner(row, field.variable - field(knot)) for row, knot in rows]
    else:
        returned = [curve.element if isinstance(curve, Polynomial) else field(curve.expand())]
    same = [
        equal(function, replay.hold(replace(function.name, head="returned", degree=None), element))
        for function, element in zip(shown.functions, returned, strict=True)
    ]
    yield Conditions("the curve returned is the one displayed", same)
    # Any other value has yet to be computed, and will be by the formulas just repeated.
    printed = (
        dict.fromkeys(q for f in shown.functions for q in (f, *f.inputs)) if shown.whole else {}
    )
    held = [
        q for q in printed if q.formula is not None and (q.has_shortcut or q.computed is not None)
    ]
    numbers = [equal(q, replay.hold(Name("printed"), q.element)) for q in held]
    yield Conditions("the numbers displayed are those that the formulas give", numbers)
    if is_fit(solution) and not _is_logarithmic(solution):
        residuals = Lazy(len(solution.points), lambda i: _residual(solution, i))
        yield Conditions("the residuals are those of the curve", residuals)
    if solution.at is not None and shown.whole:
        points = [point_of(solution.at, i) for i in range(len(solution.at))]
        values = [equal(derivation.answer_at(p), derivation.answer(p)) for p in points]
        yield Conditions("the value displayed is that of the curve", values)


def _residual(solution: Solution, i: int) -> Relation:
    """The page's residual against one from the data and the answer alone."""
    curve, points, derivation = solution.curve, solution.points, solution.derivation
    found = derivation.find(Name("r", (i,)))
    assert found is not None
    if not isinstance(curve, Model):
        return equal(found, formula(points.y[i]) - derivation.answer(points.x[i]))
    row = {v: column[i] for v, column in zip(curve.variables, curve.columns, strict=True)}
    return equal(found, formula(points.y[i]) - formula(substitute(curve.expr, row)))


def _argument(solution: Solution, shown: Displayed) -> list[Block]:
    derivation, curve, replay = solution.derivation, solution.curve, shown.replay
    small = len(solution.points) <= _MOST_POINTS_WITH_ARITHMETIC
    expand = not solution.points.many_symbols

    def written(j: int) -> Relation:
        function = shown.functions[j]
        if function.formula is not None and not expand:
            return equal(function, function.formula)
        if function.formula is not None and isinstance(curve, Piecewise):
            return equal(function, Tidy(function.formula))
        return equal(function, Numbers(function))

    def worked(condition: Relation) -> Relation:
        left, right = condition.sides[0], condition.sides[-1]
        if not expand or set(condition.signs) != {"="}:
            return condition
        middle: list[Formula] = []
        if small and isinstance(left, Applied) and isinstance(curve, Polynomial):
            middle = substituted(replay, left)
        elif small and not isinstance(left, Applied | Quantity):
            middle = [Numbers(left)]
        if isinstance(right, Quantity):
            middle.append(Numbers(right))
        elif not isinstance(right, Numeral):
            middle.append(Tidy(right))
        return equal(left, *middle, right)

    def steps(group: Conditions) -> Steps:
        lines = Lazy(len(group.equations), lambda i: worked(group.equations[i]))
        return Steps(Text(f"{group.what[0].upper()}{group.what[1:]}:"), lines, "conditions")

    source = shown.source[0].upper() + shown.source[1:]
    subject = "spline has the pieces" if isinstance(curve, Piecewise) else "answer is"
    functions = Lazy(len(shown.functions), written)
    return [
        Steps(Text(f"{source}, the {subject}"), functions, "pieces"),
        *(steps(group) for group in derivation.conditions if group.equations),
        _consequence(solution),
    ]


def _consequence(solution: Solution) -> Text:
    curve = solution.curve
    exact = Text("All of these were checked in exact arithmetic.")
    if isinstance(curve, Polynomial) and solution.multiplicities is not None:
        counting = ", counted with multiplicity" if max(solution.multiplicities) > 1 else ""
        return exact + Text(
            "The degree is at most {}. No other such polynomial meets the conditions, as the "
            f"difference would have more roots than its degree{counting}.",
            curve.length - 1,
        )
    if not is_fit(solution):
        return exact
    return exact + Text(
        "A change in the parameters moves the residuals along the columns, at right angles to "
        "themselves. By Pythagoras' theorem, it cannot lower the sum of squares"
        + (" of the logarithms' residuals." if _is_logarithmic(solution) else ".")
    )


def _is_logarithmic(solution: Solution) -> bool:
    """A named model has exact parameters only where a line was fitted to its logarithms."""
    return isinstance(solution.curve, Model) and solution.curve.named
