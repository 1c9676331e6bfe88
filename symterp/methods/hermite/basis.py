"""Hermite's basis form, for a value and a slope at every node."""

from collections.abc import Sequence

from symterp.derivation.blocks import Block, Lazy, Repeat, Section, Steps, Text
from symterp.derivation.quantity import Numbers, Quantity, Tidy
from symterp.formula.nodes import Formula, Name, equal, total
from symterp.methods.hermite.page import Frame, Working
from symterp.methods.hermite.two_nodes import cubic_basis, spelled_out
from symterp.methods.lagrange import basis_polynomials
from symterp.methods.solution import inlined


def basis_form(frame: Frame) -> Working:
    graph, x, y, count = frame.graph, frame.x, frame.y, len(frame.points)

    def stages(quantity: Quantity) -> list[Formula]:
        assert quantity.formula is not None
        if frame.points.many_symbols:
            return [quantity.formula]
        return [quantity.formula, Tidy(quantity.formula, functions=False), Numbers(quantity)]

    def function(head: str, j: int, rule: Formula) -> Quantity:
        return graph.define(Name(head, (j,), argument=graph.x), rule, show=stages)

    def slope(j: int) -> Quantity:
        name = Name("l", (j,), argument=x[j], primes=1)
        found = graph.define(name, lambda: total(1 / (x[j] - x[k]) for k in range(count) if k != j))
        found.alternatives = (ell[j](x[j], 1),)
        return found

    ell, slopes = basis_polynomials(graph, x, frame.points), Lazy(count, slope)
    value: Sequence[Quantity]
    tangent: Sequence[Quantity]
    if count == 2:
        alpha, beta, blocks = cubic_basis(frame, ell, slopes)
        value = [function("H", j, alpha[j]) for j in (0, 1)]
        tangent = [function("Hhat", j, beta[j]) for j in (0, 1)]
        renamed = Text("In the notation for any number of nodes, these are")
        blocks.append(Steps(renamed, [*value, *tangent]))
    else:
        value = Lazy(
            count, lambda j: function("H", j, _for_value(graph.x - x[j], ell[j], slopes[j]))
        )
        tangent = Lazy(count, lambda j: function("Hhat", j, (graph.x - x[j]) * ell[j] ** 2))

        def at_node(j: int) -> list[Block]:
            lines = [ell[j], slopes[j], value[j], tangent[j]]
            return [Steps(Text("At the node {},", equal(x[j], Numbers(x[j]))), lines)]

        blocks = [*_general(graph.x), Repeat(Lazy(count, at_node), "nodes")]

    def form() -> Formula:
        bases = enumerate((value, tangent))
        return total(y[j, order] * basis[j] for order, basis in bases for j in range(count))

    def weighted(quantity: Quantity) -> list[Formula]:
        return [form(), Tidy(form(), functions=False)]

    answer = graph.define(frame.name, form, show=weighted, shortcut=lambda: frame.curve.element)
    blocks.append(Steps(Text("Weighting each function by its value or slope,"), [answer]))
    in_nodes = None
    if frame.points.many_symbols:
        terms = (y[j, k] * spelled_out(frame, j, not k) for k in (0, 1) for j in (0, 1))
        in_nodes = Numbers(total(terms) if count == 2 else inlined(form()))
    return Working("Hermite interpolation", [Section("steps", blocks)], answer, form=in_nodes)


def _for_value(step: Formula, ell: Formula, slope: Formula) -> Formula:
    return (1 - 2 * slope * step) * ell**2


def _general(x: Formula) -> list[Block]:
    node, ell = Name("x", ("j",)), Name("l", ("j",))
    value, tangent = Name("H", ("j",)), Name("Hhat", ("j",))
    intro = Text(
        "The Lagrange polynomial {} is 1 at {} and 0 at the other nodes, where its square has a "
        "zero slope too. So each node has two basis functions,",
        ell(x),
        node,
    )
    lines = [
        equal(value(x), _for_value(x - node, ell(x), ell(node, 1))),
        equal(tangent(x), (x - node) * ell(x) ** 2),
    ]
    after = Text(
        "Their values and slopes at the nodes are all zero, except that {} and {}.",
        equal(value(node), 1),
        equal(tangent(node, 1), 1),
    )
    return [Steps(intro, lines), after]
