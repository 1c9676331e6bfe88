"""The error term of an interpolating polynomial: f(x) - P(x) = f^(N)(ξ) ω(x) / N!."""

from collections.abc import Sequence

import sympy

from symterp.analysis.branches import CASES
from symterp.analysis.finding import Explanation, Finding
from symterp.analysis.notation import as_written, derivative_at, error_at, fresh
from symterp.analysis.smoothness import derivative, is_numeric, smooth
from symterp.curves.piecewise import Piecewise
from symterp.curves.polynomial import Polynomial
from symterp.derivation.blocks import Block, Heading, Steps, Text, counted, ordinal
from symterp.derivation.quantity import Tidy
from symterp.errors import InputError
from symterp.exact.convert import product_as_written
from symterp.formula.nodes import Dots, Formula, Name, call, equal, formula, product
from symterp.methods.solution import Solution

OMEGA = Name("omega")

_MOST_FACTORS_SHOWN = 8


def remainder(solution: Solution) -> Finding[sympy.Expr]:
    """f(x) - P(x) in terms of a point ξ that lies between x and the nodes."""
    multiplicities = require_remainder(solution, "remainder term")
    points, order = solution.points, sum(multiplicities)
    f, x = points.f, points.variable
    taken = {x}.union(*(value.free_symbols for value in (*points.x, *points.y, f or x)))
    xi = fresh("xi", taken)
    derived = known_derivative(solution, order)
    if derived is None:
        unknown = sympy.Function("f")(xi) if f is None else f.xreplace({x: xi})
        top = sympy.Derivative(unknown, (xi, order), evaluate=False)
    else:
        top = derived.xreplace({x: xi})
    omega = [(x - node) ** m for node, m in zip(points.x, multiplicities, strict=True)]
    value = product_as_written([1 / sympy.factorial(order), top, *omega])

    def explain() -> Explanation:
        term = derivative_at(order, xi) / call("factorial", order) * OMEGA(x)
        where = Text("on an interval that holds {} and the nodes, then for some {} in it", x, xi)
        intro = hypothesis(solution, order, where)
        steps: list[Block] = [
            Heading("The remainder"),
            Steps(intro, [equal(error_at(solution, x), term)]),
            node_polynomial_step(solution),
        ]
        factor = derivative_at(order, xi) / formula(sympy.factorial(order))
        if derived is not None:
            found = equal(derivative_at(order, x), derived)
            steps.append(Steps(Text(f"The {ordinal(order)} derivative is"), [found]))
            factor = formula(product_as_written([1 / sympy.factorial(order), top]))
        line = formula(0) if derived == 0 else Tidy(factor * node_product(solution))
        intro = Text(
            "Where {} is smooth enough, the remainder, with {} in the smallest interval that "
            "holds {} and the nodes, is",
            Name("f"),
            xi,
            x,
        )
        return steps, [Steps(intro, [equal(error_at(solution, x), line)])]

    return Finding(value, explain)


def require_remainder(solution: Solution, what: str) -> Sequence[int]:
    """The number of conditions at each node. InputError for a curve with no remainder term."""
    if solution.multiplicities is not None:
        return solution.multiplicities
    if isinstance(solution.curve, Piecewise):
        reason = "a spline has no single {}; use error_bound or max_error"
    elif isinstance(solution.curve, Polynomial) and solution.method == "hermite":
        reason = "the usual {} does not hold for derivatives with a gap; fill it, or use max_error"
    else:
        reason = "a fit need not meet its data, so it has no {}; use its residuals, or max_error"
    raise InputError(reason.format(what))


def known_derivative(solution: Solution, order: int) -> sympy.Expr | None:
    """f's derivative, if one formula gives it. InputError if f is too rough among the nodes."""
    f, x, hull = solution.points.f, solution.points.variable, solution.curve.interval
    if f is None:
        return None
    if hull is not None and is_numeric(x, f, *hull):
        smooth(f, x, hull, order)
    # Beyond the nodes another case of f may hold, so no one case is its derivative.
    return None if f.has(*CASES) else derivative(f, x, order)


def hypothesis(solution: Solution, order: int, where: Text) -> Text:
    """The start of a theorem: "If f has so many continuous derivatives", and where."""
    subject = "the data come from a function {} with" if solution.points.f is None else "{} has"
    return Text(f"If {subject} {counted(order, 'continuous derivative')}", Name("f")) + where


def node_polynomial_step(solution: Solution) -> Block:
    line = equal(OMEGA(solution.points.variable), Tidy(node_product(solution)))
    repeated = set(solution.multiplicities or ()) != {1}
    rule = ", with a factor for each condition," if repeated else ""
    return Steps(Text(f"The node polynomial{rule} is"), [line])


def node_product(solution: Solution, point: Formula | None = None) -> Formula:
    """ω as the product of its factors, at a point or in the variable."""
    nodes, counts = solution.points.x, solution.multiplicities or ()
    at = formula(solution.points.variable) if point is None else point

    def factor(i: int) -> Formula:
        difference = at - as_written(nodes[i], nodes)
        return difference if counts[i] == 1 else difference ** counts[i]

    if len(nodes) <= _MOST_FACTORS_SHOWN:
        return product(map(factor, range(len(nodes))))
    return product([factor(0), factor(1), Dots(), factor(len(nodes) - 1)])
