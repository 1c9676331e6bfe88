"""Hard curves, each with points and with values that were worked out apart from symterp.numeric."""

import math
import random
from bisect import bisect_right
from dataclasses import dataclass
from functools import cache, partial

import mpmath
import numpy as np
import sympy

import symterp as st
from tests.methods.fitting.reference import LINEAR, NONLINEAR, read

DIGITS = 200
X = sympy.Symbol("x")


@dataclass(frozen=True)
class Case:
    result: object
    derivative: int
    points: list
    """A tuple of arguments for each value."""
    values: list

    def error(self, found):
        """The greatest error, as a share of the largest value."""
        with mpmath.workdps(DIGITS):
            errors = [abs(mpmath.mpf(a) - b) for a, b in zip(found, self.values, strict=True)]
            assert not any(map(mpmath.isnan, errors))
            return max(errors) / (max(map(abs, self.values)) or 1)


def precise(value):
    if isinstance(value, st.Enclosure):
        value = (value.lower + value.upper) / 2
    value = st.parse(value) if isinstance(value, str) else sympy.sympify(value)
    return mpmath.mpf(value.p) / value.q if value.is_Rational else mpmath.mpf(value.evalf(DIGITS))


def noise(count, seed=1):
    generator = random.Random(seed)
    return [f"{generator.uniform(-1, 1):.6f}" for _ in range(count)]


def spread(nodes, count=60):
    """Floats at the nodes, among them, and crowded at both ends, where errors are greatest."""
    at = sorted({float(node) for node in nodes})
    shares = (1 - np.cos(np.linspace(0, np.pi, count))) / 2
    return [
        (x,) for x in [*at[:: 1 + len(at) // 30], *(at[0] + (at[-1] - at[0]) * shares).tolist()]
    ]


def through(x, rows, order=0, result=None):
    """Divided differences at 200 digits. A row holds the value and the derivatives at a node."""
    rows = [row if isinstance(row, list) else [row] for row in rows]
    if result is None:
        plain = all(len(row) == 1 for row in rows)
        result = st.lagrange(x, [row[0] for row in rows]) if plain else st.hermite(x, rows)
    data = [(precise(node), list(map(precise, row))) for node, row in zip(x, rows, strict=True)]
    z = [pair for pair in data for _ in pair[1]]
    column, top = [row[0] for _, row in z], []
    for k in range(1, len(z) + 1):
        top.append(column[0])
        column = [
            z[i][1][k] / math.factorial(k)
            if z[i][0] == z[i + k][0]
            else (column[i + 1] - column[i]) / (z[i + k][0] - z[i][0])
            for i in range(len(z) - k)
        ]

    def value(at):
        series = [0] * (order + 1)
        for (node, _), c in zip(z[::-1], top[::-1], strict=True):
            series = [a + (at - node) * b for a, b in zip([c, *series], series, strict=False)]
        return series[order] * math.factorial(order)

    points = spread([node for node, _ in data])
    return Case(result, order, points, [value(at) for (at,) in points])


def sampled(x, f, order=0):
    function = sympy.lambdify(X, st.parse(f), "mpmath")
    values = [function(precise(node)) for node in x]
    return through(x, values, order, st.newton(x, f=f))


def spline(x, y=None, order=0, turns=(0,), **options):
    result, knots = st.spline(x, y, **options), sorted(map(precise, x))
    rows = [list(map(precise, row)) for row in result.coefficients]
    period = knots[-1] - knots[0]

    def value(at):
        if options.get("ends") == "periodic" and not knots[0] <= at <= knots[-1]:
            at = knots[0] + (at - knots[0]) % period
        j = bisect_right(knots, at, 1, len(rows)) - 1
        terms = list(enumerate(rows[j]))[order:]
        return sum(math.perm(k, order) * c * (at - knots[j]) ** (k - order) for k, c in terms)

    points = [(float(at + k * period),) for k in turns for (at,) in spread(knots, 40)]
    return Case(result, order, points, [mpmath.mpf(value(at)) for (at,) in points])


def by_formula(result, variables, points, order=0):
    """From the result's expression, with each enclosed parameter at its enclosure's middle."""
    given = result.coefficients
    named = given if isinstance(given, dict) else {f"theta{j}": c for j, c in enumerate(given)}
    expr = result.expand().diff(variables[0], order) if order else result.expand()
    loose = sorted(expr.free_symbols - set(variables), key=str)
    function = sympy.lambdify([*loose, *variables], expr, "mpmath", dummify=True)
    known = [precise(named[symbol.name]) for symbol in loose]
    values = [mpmath.mpf(function(*known, *map(mpmath.mpf, point))) for point in points]
    return Case(result, order, points, values)


def fitted(x, y, order=0, method=st.fit, **options):
    result = method(x, y, **options)
    if not isinstance(x, dict):
        return by_formula(result, [X], spread(list(map(precise, x))), order)
    points = list(zip(*(map(float, column) for column in x.values()), strict=True))
    return by_formula(result, list(map(sympy.Symbol, x)), points)


def nist(name, order=0):
    if name in NONLINEAR:
        data = read("nonlinear", name)
        return fitted(data.x, data.y, order, model=NONLINEAR[name], start=data.start(2))
    data = read("linear", name)
    options = LINEAR[name] or {"method": st.regress}
    return fitted(data.x, data.y, order, **options)


def symbolic(method, x, y, values, order=0, **options):
    """The method on symbols, against the same method on the numbers that they stand for."""
    exact = {sympy.Symbol(name): sympy.Rational(value) for name, value in values.items()}

    def placed(column):
        return [placed(v) if isinstance(v, list) else st.parse(str(v)).subs(exact) for v in column]

    if method is st.spline:
        numbers = spline(placed(x), placed(y), order, **options)
        options.pop("turns", None)
    else:
        points = spread(list(map(precise, placed(x))), 12)
        numbers = by_formula(method(placed(x), placed(y), **options), [X], points, order)
    points = [(at, *map(float, values.values())) for (at,) in numbers.points]
    return Case(method(x, y, **options), order, points, numbers.values)


def chebyshev(count, *interval):
    return st.chebyshev_nodes(count, interval or (-1, 1))


def equispaced(count, *interval):
    return st.equispaced_nodes(count, interval or (-1, 1))


YEARS, COUNTS = range(2000, 2008), [1, 3, 2, 5, 4, 6, 8, 7]
TENTHS = [f"{1_000_000_000 + 0.1 * k + 0.01 * (k * k % 7):.2f}" for k in range(12)]
CLOSED = [*noise(11), noise(1)[0]]
CROWDED = [f"1e{k}" for k in range(-9, 3)]
SECONDS = [1_700_006_400 + 14_400 * k for k in range(14)]
FAR = {"x0": 1e8, "x1": 1e8 + 0.7, "x2": 1e8 + 2.1, "x3": 1e8 + 2.9}
XS, YS = ["x0", "x1", "x2", "x3"], ["y0", "y1", "y2", "y3"]
FAR_POINTS = FAR | {"y0": 1.1, "y1": -3.0, "y2": 0.3, "y3": 1.1}
PLANE = {"u": [5000 + k % 4 for k in range(12)], "v": [-9000 - k * k % 7 for k in range(12)]}

_MAKERS = {
    "years": lambda: through(YEARS, COUNTS),
    "constant": lambda: through([0, 1, 2], [3, 3, 3]),
    "line": lambda: through(["-0.1", "0.7"], [-1, -2]),
    "parabola": lambda: through([0, 1, 2], [1, 3, 2]),
    "past the degree": lambda: through([0, 1, 2], [1, 3, 2], 3),
    "100 Chebyshev, Runge": lambda: sampled(chebyshev(100), "1/(1 + 25x^2)"),
    "100 Chebyshev, noise": lambda: through(chebyshev(100), noise(100)),
    "100 Chebyshev, far, alternating": lambda: through(
        chebyshev(100, "1000000.1", "1000000.8"), [(-1) ** k for k in range(100)]
    ),
    "100 Chebyshev, slope": lambda: sampled(chebyshev(100, 0, 10), "sin(5x)", 1),
    "100 Chebyshev, narrow": lambda: through(chebyshev(100, 0, "1e-9"), noise(100)),
    "100 Chebyshev, wide": lambda: through(chebyshev(100, 0, "1e12"), noise(100)),
    "30 equispaced, smooth": lambda: sampled(equispaced(30), "exp(x)"),
    "30 equispaced, far, noise": lambda: through(equispaced(30, "1e9", "1000000001"), noise(30)),
    "30 equispaced, T29": lambda: through(
        equispaced(30), [sympy.chebyshevt(29, x) for x in equispaced(30)]
    ),
    "30 equispaced, third derivative": lambda: through(range(2000, 2030), noise(30), 3),
    "nodes that are not floats": lambda: through(TENTHS, noise(12)),
    "crowded nodes": lambda: through(CROWDED, noise(12)),
    "Hermite, far": lambda: through(TENTHS, [noise(2, k) for k in range(12)]),
    "Hermite, ragged, slope": lambda: through([3, "pi", 1], [noise(3), noise(1), noise(4)], 1),
    "Hermite, 25 Chebyshev": lambda: through(chebyshev(25), [noise(2, k) for k in range(25)]),
    "Hermite, a gap": lambda: fitted([2000, 2001], [[1, None, 3], [2, 5]], method=st.hermite),
    "spline, natural": lambda: spline(TENTHS, noise(12)),
    "spline, clamped": lambda: spline(TENTHS, noise(12), 1, ends="clamped", slopes=(1, -2)),
    "spline, not-a-knot": lambda: spline(TENTHS, noise(12), 2, ends="not-a-knot"),
    "spline, third derivative": lambda: spline(TENTHS, noise(12), 3),
    "spline, fourth derivative": lambda: spline(TENTHS, noise(12), 4),
    "spline, linear": lambda: spline(TENTHS, noise(12), degree=1),
    "spline, linear, slope": lambda: spline(TENTHS, noise(12), 1, degree=1),
    "spline, quadratic": lambda: spline(TENTHS, noise(12), degree=2),
    "spline, one piece": lambda: spline([0, 1], [2, 5], turns=(-1, 0, 1)),
    "spline, crowded": lambda: spline(CROWDED, noise(12)),
    "spline, of a function": lambda: spline(chebyshev(5, 0, 3), f="exp(x)"),
    "spline, 1000 knots": lambda: spline(range(1000), noise(1000), degree=2),
    "periodic, far": lambda: spline(TENTHS, CLOSED, turns=(-900, -1, 0, 1, 40), ends="periodic"),
    "periodic, 2 pi": lambda: spline(
        equispaced(12, 0, "2pi"), CLOSED, 1, (-100_000, 0, 3), ends="periodic"
    ),
    "fit, degree 7, far": lambda: fitted(TENTHS, noise(12), degree=7),
    "fit, odd powers": lambda: fitted(YEARS, COUNTS, 1, basis=["x", "x^3", "x^5", "x^7"]),
    "fit, a daily cycle": lambda: fitted(
        SECONDS, noise(14), basis=["1", "x", "sin(2pi x/86400)", "cos(2pi x/86400)"]
    ),
    "fit, terms that cancel": lambda: fitted(YEARS, COUNTS, basis=["1", "1/x", "1/x^2", "1/x^3"]),
    "fit, a surface": lambda: fitted(PLANE, noise(12), basis=["1", "u", "v", "u*v", "u^2"]),
    "fit, jumps": lambda: fitted(noise(9), noise(9, 2), basis=["floor(3x)", "abs(x)", "sign(x)"]),
    "fit, on a jump": lambda: fitted([0, 49, 98, 147], COUNTS[:4], basis=["1", "floor(x/49)"]),
    "fit, other functions": lambda: fitted(
        [1, 4], [1, 2], basis=["sec(x/9) + acot(x) - x^(-3/2) + 2^(-x) + ceil(x/3)/sqrt(x)"]
    ),
    "exponential, far": lambda: fitted(YEARS[:4], [1, 2, 9, 20], model="exponential"),
    "exponential, slope": lambda: fitted(YEARS, COUNTS, 1, model="exponential", linearize=True),
    "power, far": lambda: fitted(YEARS[:4], [1, 2, 9, 20], model="power"),
    **{name: partial(nist, name) for name in ("Filip", "Longley", "Pontius", "Wampler5")},
    **{name: partial(nist, name) for name in ("Eckerle4", "Misra1b", "Nelson", "Thurber")},
    "Filip, slope": partial(nist, "Filip", 1),
    "Rat42, second derivative": partial(nist, "Rat42", 2),
    "symbolic points": lambda: symbolic(st.newton, XS, YS, FAR_POINTS),
    "symbolic value": lambda: symbolic(st.lagrange, YEARS, ["a", *COUNTS[1:]], {"a": 0.3}, 2),
    "symbolic step": lambda: symbolic(
        st.newton, [f"a + {k}h" for k in range(9)], noise(9), {"a": 1e9, "h": 0.1}
    ),
    "symbolic Hermite": lambda: symbolic(
        st.hermite, XS[:2], [[1, "d"], [3, 0, 2]], {"d": 0.7, "x0": 1e8, "x1": 1e8 + 0.7}, 1
    ),
    "symbolic spline": lambda: symbolic(st.spline, XS, YS, FAR_POINTS),
    "symbolic spline, far": lambda: symbolic(st.spline, TENTHS[:4], ["a", 1, 0, 2], {"a": 3.0}, 3),
    "symbolic period": lambda: symbolic(
        st.spline, [0, "h", "3h"], [1, 4, 1], {"h": 0.3}, turns=(-2, 0, 5), ends="periodic"
    ),
    "symbolic fit": lambda: symbolic(st.fit, XS, YS, FAR_POINTS),
    "symbolic y, far": lambda: symbolic(st.fit, YEARS, ["a", *COUNTS[1:]], {"a": 2.0}, degree=4),
    "symbolic basis": lambda: symbolic(
        st.fit, YEARS[:4], ["a", 1, 0, 2], {"a": 2.0}, basis=["x", "x^2", "x^3"]
    ),
}
NAMES = list(_MAKERS)


@cache
def case(name):
    with mpmath.workdps(DIGITS):
        return _MAKERS[name]()
