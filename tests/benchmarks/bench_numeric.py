"""Callables on a million points, beside SciPy's interpolators for the same data."""

import numpy as np
from scipy.interpolate import BarycentricInterpolator, CubicSpline

import symterp as st
from tests.benchmarks.measure import faster, seconds

POINTS = 1_000_000


def race(task, ours, theirs, at, at_least):
    assert np.allclose(ours(at[::997]), theirs(at[::997]), rtol=0, atol=1e-11)
    times = [(seconds(lambda: ours(at), 3), seconds(lambda: theirs(at), 2)) for _ in range(3)]
    own, peer = map(min, zip(*times, strict=True))
    return faster(task, own, type(theirs).__name__, peer, at_least)


def run():
    generator = np.random.default_rng(0)
    shuffled = generator.uniform(-1, 1, POINTS)
    nodes, y = st.chebyshev_nodes(30), generator.uniform(-1, 1, 30).round(6)
    theirs = BarycentricInterpolator([float(node) for node in nodes], y)
    yield race("Evaluate 30 nodes, 10⁶ points", st.newton(nodes, y).lambdify(), theirs, shuffled, 3)

    for count in (30, 1000):
        x = np.sort(generator.choice(np.arange(-9999, 10_000), count, replace=False)) / 10_000
        x[[0, -1]] = -1, 1
        y = np.sin(3 * x).round(6)
        ours, theirs = st.spline(x, y).lambdify(), CubicSpline(x, y, bc_type="natural")
        for order, at in (("sorted", np.sort(shuffled)), ("random", shuffled)):
            task = f"Evaluate a spline of {count:,} knots, 10⁶ {order} points"
            yield race(task, ours, theirs, at, 1 / 1.5)
