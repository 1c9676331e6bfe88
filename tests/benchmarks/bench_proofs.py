"""Newton's form equals Lagrange's on symbolic nodes, against sympy.simplify of the difference."""

import sympy

import symterp as st
from tests.benchmarks.measure import faster, seconds


def difference(count):
    """The two forms as a textbook writes them, built by sympy alone."""
    x, nodes = sympy.Symbol("x"), sympy.symbols(f"x:{count}")
    column = values = sympy.symbols(f"y:{count}")
    newton = lagrange = 0
    for k in range(count):
        newton += column[0] * sympy.prod(x - node for node in nodes[:k])
        column = [
            (column[i + 1] - column[i]) / (nodes[i + k + 1] - nodes[i])
            for i in range(len(column) - 1)
        ]
        others = (node for node in nodes if node != nodes[k])
        lagrange += values[k] * sympy.prod((x - node) / (nodes[k] - node) for node in others)
    return newton - lagrange


def simplify(count):
    expr, found = difference(count), []
    taken = seconds(lambda: found.append(sympy.simplify(expr)), 1)
    assert found == [0]
    return taken


def prove(count):
    proofs = []
    taken = seconds(lambda: proofs.append(st.prove("newton-equals-lagrange", count)), 5)
    assert all(proofs)
    return taken


def run():
    yield faster("Newton = Lagrange, 6 nodes", prove(6), "sympy.simplify", simplify(6), 200)
    yield faster(
        "Newton = Lagrange, 10 nodes", prove(10), "sympy.simplify of 5 nodes", simplify(5), 1
    )
