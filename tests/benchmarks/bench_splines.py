"""Splines of random decimals, from text to `coefficients`; and Chebyshev nodes and Hermite."""

import random
import re
import shutil
import subprocess

import sympy

import symterp as st
from symterp.exact.convert import exact_text
from tests.benchmarks.measure import at_most, duration, faster, peak_megabytes, seconds

RUNGE = "1/(1+25x^2)"


def decimals(count):
    generator = random.Random(count)
    x = [f"{n / 1000:.3f}" for n in sorted(generator.sample(range(10_000), count))]
    return x, [f"{generator.uniform(-10, 10):.4f}" for _ in x]


def spline_seconds(count, ends="natural"):
    x, y = decimals(count)
    return seconds(lambda: st.spline(x, y, ends=ends).coefficients, 5)


def against_sympy():
    x, y = decimals(40)
    t, found = sympy.Symbol("t"), []
    columns = [list(map(sympy.Rational, column)) for column in (x, y)]
    theirs = seconds(lambda: found.append(sympy.interpolating_spline(3, t, *columns)), 1)
    assert found[0].subs(t, 5) == st.spline(x, y, ends="not-a-knot")(5)
    ours = spline_seconds(40, "not-a-knot")
    return faster("Cubic spline, 40 knots", ours, "sympy.interpolating_spline", theirs, 500)


def against_maxima():
    """The time of cspline alone, by Maxima's own clock."""
    x, y = decimals(200)
    pairs = ",".join(
        f"[{sympy.Rational(a)},{sympy.Rational(b)}]" for a, b in zip(x, y, strict=True)
    )
    script = (
        f"display2d:false$ linel:100000$ load(interpol)$ p:[{pairs}]$ t:elapsed_real_time()$ "
        's:cspline(p)$ print("seconds",elapsed_real_time()-t)$ print("value",ev(s,x=5))$\n'
    )
    command = [shutil.which("maxima") or "maxima", "--very-quiet"]
    said = dict(
        re.findall(
            r"(seconds|value) +(\S+)", subprocess.check_output(command, input=script, text=True)
        )
    )
    assert said["value"] == exact_text(st.spline(x, y)(5))
    ours, theirs = spline_seconds(200), float(said["seconds"])
    return faster("Cubic spline, 200 knots", ours, "Maxima cspline", theirs, 20)


def hermite_seconds(count):
    x, y = decimals(count)
    return seconds(lambda: st.hermite(x, y, y[::-1]).coefficients)


def chebyshev(task, count, f):
    def solved():
        return st.newton(st.chebyshev_nodes(count), f=f)

    answer = seconds(lambda: solved().coefficients)
    page = seconds(lambda: solved().latex())
    return at_most(task, page, 1.5, "s", f"{duration(answer)} without it")


def growth(task, small, large, limit):
    return at_most(task, large / small, limit, "×", f"{duration(small)}, {duration(large)}")


def run():
    yield against_sympy()
    yield against_maxima()
    x, y = decimals(1000)
    memory = peak_megabytes(f"import symterp as st\nst.spline({x}, {y}).coefficients")
    yield at_most("Cubic spline, 1,000 knots: memory", memory, 200, "MB")
    yield chebyshev("50 Chebyshev roots, Runge's f, with the page", 50, RUNGE)
    yield chebyshev("12 Chebyshev roots, exp, with the page", 12, "exp(x)")
    # Ten times the points give ten times the coefficients, each about ten times as long.
    yield growth("Cubic spline, 100 to 1,000 knots", spline_seconds(100), spline_seconds(1000), 200)
    # Here the coefficients are also longer by the count of nodes squared.
    yield growth("Hermite, 10 to 100 nodes", hermite_seconds(10), hermite_seconds(100), 2000)
