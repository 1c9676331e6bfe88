"""The interpolating polynomial of random decimals, from text to `expand()`."""

import random
import shutil
import subprocess

import sympy

import symterp as st
from symterp.exact.convert import exact_text
from tests.benchmarks.measure import at_most, duration, faster, seconds


def decimals(count):
    generator = random.Random(count)
    x = [f"{n / 1000:.3f}" for n in generator.sample(range(10_000), count)]
    return x, [f"{generator.uniform(-10, 10):.4f}" for _ in x]


def slowest_method(x, y):
    methods = (st.lagrange, st.newton, st.vandermonde, st.neville)
    return max(seconds(lambda method=method: method(x, y).expand(), 5) for method in methods)


def pari(x, y):
    """The time of polinterpolate alone, by PARI's own clock, and the value at 1/3."""
    nodes, values = (",".join(str(sympy.Rational(v)) for v in column) for column in (x, y))
    script = (
        f"X=[{nodes}];Y=[{values}];t=getwalltime();p=polinterpolate(X,Y);"
        "print(getwalltime()-t);print(subst(p,x,1/3))"
    )
    command = [shutil.which("gp") or "gp", "-q", "-s", "2G"]
    milliseconds, value = subprocess.check_output(command, input=script, text=True).split()
    return int(milliseconds) / 1000, value


def growth():
    """At ten times the points, the time should grow little faster than the answer's length."""
    times, sizes = [], []
    for count in (50, 500):
        x, y = decimals(count)
        times.append(seconds(lambda x=x, y=y: st.newton(x, y).expand()))
        sizes.append(sum(c.p.bit_length() + c.q.bit_length() for c in st.newton(x, y).coefficients))
    task = f"Polynomial, 50 to 500 points: the answer grows {sizes[1] / sizes[0]:.0f}×"
    ours = ", ".join(map(duration, times))
    return at_most(task, times[1] / times[0], round(2 * sizes[1] / sizes[0]), "×", ours)


def run():
    x, y = decimals(40)
    pairs = [(sympy.Rational(a), sympy.Rational(b)) for a, b in zip(x, y, strict=True)]
    found = []
    theirs = seconds(lambda: found.append(sympy.interpolate(pairs, sympy.Symbol("x"))), 1)
    assert found == [st.newton(x, y).expand()]
    yield faster("Polynomial, 40 points", slowest_method(x, y), "sympy.interpolate", theirs, 300)

    x, y = decimals(200)
    theirs, value = pari(x, y)
    assert value == exact_text(st.newton(x, y)("1/3"))
    yield faster(
        "Polynomial, 200 points", slowest_method(x, y), "PARI/GP polinterpolate", theirs, 10
    )
    yield growth()
