"""The a-priori bound on the error of interpolation, with its derivation."""

from collections.abc import Sequence

import sympy

from symterp.analysis.derivative_bound import DerivativeBound, bound_derivative
from symterp.analysis.finding import (
    MOST_CONDITIONS,
    Explanation,
    Finding,
    read_digits,
    read_region,
    require_size,
    resolving,
)
from symterp.analysis.node_polynomial import NodePolynomial, Scale, node_polynomial, size_at
from symterp.analysis.notation import as_written, bounded, derivative_at, error_at, maximum, size
from symterp.analysis.remainder import (
    OMEGA,
    hypothesis,
    node_polynomial_step,
    node_product,
    require_remainder,
)
from symterp.analysis.spline_bounds import spline_bound
from symterp.analysis.values import Value, as_bound, has_symbols, scaled, times
from symterp.curves.piecewise import Piecewise
from symterp.derivation.blocks import Block, Heading, Steps, Table, Text
from symterp.derivation.graph import point_of
from symterp.errors import InputError
from symterp.exact.convert import decimal_value, in_powers, to_fmpq, to_rational
from symterp.exact.digits import significant
from symterp.exact.enclosure import Enclosure
from symterp.exact.order import extent
from symterp.exact.polynomials import derivative
from symterp.formula.nodes import (
    Formula,
    Numeral,
    call,
    equal,
    formula,
    listing,
    product,
    relation,
)
from symterp.methods.solution import Solution
from symterp.reading.column import Column
from symterp.reading.values import read_single

_MOST_NODES_TABULATED = 9
_MOST_DEGREE_EXPANDED = 6


def error_bound(
    solution: Solution,
    at: object = None,
    interval: object = None,
    derivative_bound: object = None,
    digits: object = 15,
) -> Finding[Value]:
    """A bound on |f - P| at a point or on an interval, which by default is that of the nodes."""
    if at is not None and interval is not None:
        raise InputError("both at and interval are given; bound the error at one or on the other")
    count = read_digits(digits)
    point = None if at is None else read_single(at, "at")
    region = read_region(solution, interval) if point is None else None
    if isinstance(solution.curve, Piecewise):
        return spline_bound(solution, solution.curve, point or region, derivative_bound, count)
    multiplicities = require_remainder(solution, "error bound")
    require_size(sum(multiplicities), MOST_CONDITIONS, "conditions", "an error bound")
    if point is not None:
        return _at_point(solution, multiplicities, point, derivative_bound, count)
    return _on_interval(solution, multiplicities, region, derivative_bound, count)


def _at_point(
    solution: Solution, multiplicities: Sequence[int], point: Column, given: object, digits: int
) -> Finding[Value]:
    nodes, order = solution.points.x, sum(multiplicities)
    hull = None if point[0].has(solution.points.variable) else extent([*nodes, *point])
    m = bound_derivative(solution, order, hull, given, digits, point)
    omega = size_at(nodes, multiplicities, point[0])
    value = as_bound(scaled(m.value, omega / sympy.factorial(order), digits))

    def explain() -> Explanation:
        at, divisor = point_of(point), call("factorial", order)
        name = size(OMEGA(at))
        line = equal(name, size(node_product(solution, at)), omega)
        steps = [*_opening(solution, m, at), Steps(Text("At the point in question,"), [line])]
        stages = [m.name / divisor * name, m.shown / divisor * formula(omega)]
        last = bounded(size(error_at(solution, at)), stages, value, digits)
        return steps, [Steps(Text("The error bound is"), [last])]

    return Finding(value, explain)


def _on_interval(
    solution: Solution,
    multiplicities: Sequence[int],
    region: Column | None,
    given: object,
    digits: int,
) -> Finding[Value]:
    nodes, x, order = solution.points.x, solution.points.variable, sum(multiplicities)
    if region is None and len(nodes) == 1:
        raise InputError("one node spans no interval; give at, or an interval such as (0, 1)")
    if (found := node_polynomial(nodes, multiplicities, region, digits)) is None:
        raise InputError(
            "the largest value of the node polynomial depends on how the symbols compare; "
            "give at, or nodes and an interval in steps of one symbol, such as a, a + h, a + 2h"
        )
    scale, omega = found
    also = [] if region is None else [region]
    m = bound_derivative(solution, order, extent([*nodes, *(region or ())]), given, digits, *also)
    with resolving("the maximum of the node polynomial", x):
        height, unit = omega.largest.value, scale.power(order)
    numeral = None
    if isinstance(height, Enclosure) and (has_symbols(unit) or has_symbols(m.value)):
        # No Enclosure holds a symbol, so a decimal just above the maximum stands in for it.
        numeral = significant(to_fmpq(height.upper), digits, "up")
        height = to_rational(decimal_value(numeral))
    widest = scaled(height, unit, digits)
    value = as_bound(scaled(times(m.value, widest, digits), 1 / sympy.factorial(order), digits))

    def explain() -> Explanation:
        span = region or extent(nodes)
        places = span or [scale.outward(end, digits) for end in (omega.lower, omega.upper)]
        ends = [as_written(end, nodes, region) for end in places]
        where = Text("On {}, the error bound is", listing(ends, "[]"))
        if not span:
            where = Text("Between {} and {}, the error bound is", *ends)
        name = maximum(size(OMEGA(x)), x, ends if span else None)
        error, divisor = size(error_at(solution, x)), call("factorial", order)
        rule = m.name / divisor * name
        if numeral is None:
            line = equal(name, widest)
            last = bounded(error, [rule, m.shown / divisor * formula(widest)], value, digits)
        else:
            above = product([Numeral(numeral), *([] if unit == 1 else [unit])])
            line = relation(name, "≤", above)
            last = relation(error, "≤", rule, "≤", m.shown / divisor * above)
        steps = _critical_points(solution, scale, omega, region, line)
        return [*_opening(solution, m), *steps], [Steps(where, [last])]

    return Finding(value, explain)


def _opening(solution: Solution, m: DerivativeBound, at: Formula | None = None) -> list[Block]:
    x, order = solution.points.variable, sum(solution.multiplicities or ())
    claim = relation(size(derivative_at(order, x)), "≤", m.name)
    where = Text("on an interval that holds {} and the nodes, with {} there, then", x, claim)
    rule = m.name / call("factorial", order) * size(OMEGA(x))
    theorem = relation(size(error_at(solution, x)), "≤", rule)
    return [
        Heading("The error bound" if at is None else "The error bound at a point"),
        Steps(hypothesis(solution, order, where), [theorem]),
        node_polynomial_step(solution),
        *m.explain(),
    ]


def _critical_points(
    solution: Solution, scale: Scale, omega: NodePolynomial, region: Column | None, line: Formula
) -> list[Block]:
    x, order = solution.points.variable, sum(omega.multiplicities)
    name, slope = size(OMEGA(x)), OMEGA(x, 1)
    intro = Text("The largest value of {} lies at an end or where {}.", name, equal(slope, 0))
    rows = _candidates(scale, omega, region) if len(omega.nodes) <= _MOST_NODES_TABULATED else []
    if not rows:
        return [Steps(intro + Text("Comparing its values at those points gives"), [line])]
    blocks: list[Block] = [intro]
    if order <= _MOST_DEGREE_EXPANDED and (derived := _slope(solution)) is not None:
        blocks = [Steps(intro + Text("Here"), [equal(slope, derived)])]
    if len(rows) == 1:
        only = Text(
            "Apart from the nodes, where it is zero, that leaves {}, so", equal(x, rows[0][0])
        )
        return [*blocks, Steps(only, [line])]
    lead = Text("Apart from the nodes, where {} is zero, that leaves these points:", OMEGA)
    table = Table(lead, [formula(x), name], rows, whole=True)
    return [*blocks, table, Steps(Text("The largest of these values is"), [line])]


def _candidates(scale: Scale, omega: NodePolynomial, region: Column | None) -> list[list[Formula]]:
    """Each place where |ω| may be largest, with its value; none if one has no form to show."""
    rows, unit = [], scale.power(sum(omega.multiplicities))
    for t, height in omega.candidates():
        place = scale.outward(t, omega.digits)
        if place is None or (isinstance(height, Enclosure) and unit.free_symbols):
            return []
        shown = formula(place) if isinstance(place, Enclosure) else as_written(place, region)
        rows.append([shown, formula(scaled(height, unit, omega.digits))])
    return rows


def _slope(solution: Solution) -> sympy.Expr | None:
    """ω' in powers of the variable, if its coefficients are single terms."""
    field, pairs = (
        solution.points.field,
        zip(solution.points.x, solution.multiplicities or (), strict=True),
    )
    omega = field.product((field.variable - field(node)) ** m for node, m in pairs)
    coefficients = [field.to_sympy(c) for c in derivative(field.coefficients(omega) or ())]
    plain = not any(c.has(sympy.Add) for c in coefficients)
    return in_powers(coefficients, field.symbol) if plain else None
