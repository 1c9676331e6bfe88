"""The error term of an interpolating polynomial: f(x) - P(x) = f^(N)(ξ) ω(x) / N!."""

from collections.abc import Sequence

import sympy

from symterp.analysis.finding import Explanation, Finding
from symterp.analysis.notation import as_written, derivative_at, error_at, fresh
from symterp.analysis.smoothness import derivative, smooth
from symterp.curves.piecewise import Piecewise
from symterp.curves.polynomial import Polynomial
from symterp.derivation.blocks import Block, Heading, Steps, Text, counted, ordinal
from symterp.derivation.quantity import Tidy
from symterp.errors import InputError
from symterp.exact.convert import product_as_written
from symterp.formula.nodes import Dots, Formula, Name, call, equal, formula, product
from symterp.methods.solution import Solution

_MOST_FACTORS_SHOWN = 8
_CASES = (sympy.Abs, sympy.sign, sympy.floor, sympy.ceiling, sympy.Piecewise, sympy.Heaviside)
_CASES += (sympy.Max, sympy.Min)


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
        steps = [Heading("The remainder"), *theorem(solution, xi)]
        factor = derivative_at(order, xi) / formula(sympy.factorial(order))
        if derived is not None:
            found = equal(derivative_at(order, x), derived)
            steps.append(Steps(Text(f"The {ordinal(order)} derivative is"), [found]))
            factor = formula(product_as_written([1 / sympy.factorial(order), top]))
        line = formula(0) if derived == 0 else Tidy(factor * node_product(solution))
        intro = Text("With {} between {} and the nodes, the remainder is", xi, x)
        return steps, [Steps(intro, [equal(error_at(solution, x), line)])]

    return Finding(value, explain)


def require_remainder(solution: Solution, what: str) -> Sequence[int]:
    """The number of conditions at each node. InputError for a curve with no remainder term."""
    if solution.multiplicities is not None:
        return solution.multiplicities
    if isinstance(solution.curve, Piecewise):
        reason = "a spline has no single {}; use error_bound or max_error"
    elif isinstance(solution.curve, Polynomial) and solution.method == "hermite":
        reason = "derivative data with a gap have no {}; fill the gap, or use max_error"
    else:
        reason = "a fit need not meet its data, so it has no {}; use its residuals, or max_error"
    raise InputError(reason.format(what))


def known_derivative(solution: Solution, order: int) -> sympy.Expr | None:
    """f's derivative, if one formula gives it. InputError if f is too rough among the nodes."""
    f, x, hull = solution.points.f, solution.points.variable, solution.curve.interval
    if f is None:
        return None
    numeric = hull is not None and not solution.points.symbolic_nodes and f.free_symbols <= {x}
    if hull is not None and numeric:
        smooth(f, x, hull, order)
    # Beyond the nodes another case of f may hold, so no one case is its derivative.
    return None if f.has(*_CASES) else derivative(f, x, order)


def theorem(solution: Solution, xi: sympy.Symbol) -> list[Block]:
    """The remainder formula, and the node polynomial of this problem."""
    x, order = solution.points.variable, sum(solution.multiplicities or ())
    omega, f = Name("omega")(x), Name("f")
    source = "" if solution.points.f is not None else "the data come from a function "
    verb = "that has" if source else "has"
    intro = Text(
        f"If {source}{{}} {verb} {counted(order, 'continuous derivative')} on an interval that "
        "holds {} and the nodes, then for some {} in that interval",
        f,
        x,
        xi,
    )
    term = derivative_at(order, xi) / call("factorial", order) * omega
    return [
        Steps(intro, [equal(error_at(solution, x), term)]),
        Steps(Text("The node polynomial is"), [equal(omega, Tidy(node_product(solution)))]),
    ]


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
