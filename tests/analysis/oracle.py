"""Errors found by mpmath alone: interpolants from linear systems, maxima by dense sampling."""

import mpmath
import sympy

x = sympy.Symbol("x")
DIGITS = 60


def number(value):
    return mpmath.mpf(str(sympy.N(value, DIGITS)))


def upper(bound):
    """The top of an exact or enclosed bound."""
    return number(getattr(bound, "upper", bound))


def numeric(expr):
    return sympy.lambdify(x, expr, "mpmath")


def polynomial(f, nodes, conditions=1):
    """The polynomial that has f's first so many Taylor coefficients at each node."""
    size, rows, right = len(nodes) * conditions, [], []
    for node in map(number, nodes):
        for k in range(conditions):
            rows.append([mpmath.ff(j, k) * node ** max(j - k, 0) for j in range(size)])
            right.append(numeric(f.diff(x, k))(node))
    falling = list(mpmath.lu_solve(rows, right))[::-1]
    return lambda t: mpmath.polyval(falling, t)


def sampled_maximum(g, lower, upper, count=400):
    """The largest |g| on a grid, with each peak of the grid climbed by golden section."""
    grid = mpmath.linspace(number(lower), number(upper), count + 1)
    sizes = [abs(g(t)) for t in grid]
    best = max(sizes)
    for i, size in enumerate(sizes):
        left, right = max(i - 1, 0), min(i + 1, count)
        if size >= max(sizes[left], sizes[right], 0.9 * best):
            best = max(best, _climbed(g, grid[left], grid[right]))
    return best


def _climbed(g, a, b):
    ratio = (mpmath.sqrt(5) - 1) / 2
    c, d = b - ratio * (b - a), a + ratio * (b - a)
    at_c, at_d = abs(g(c)), abs(g(d))
    for _ in range(90):
        if at_c > at_d:
            b, d, at_d, c = d, c, at_c, d - ratio * (d - a)
            at_c = abs(g(c))
        else:
            a, c, at_c, d = c, d, at_d, c + ratio * (b - c)
            at_d = abs(g(d))
    return max(at_c, at_d)


def assert_encloses(maximum, sampled):
    """No sample is above the maximum, and the best agrees with it to 15 digits."""
    assert sampled <= number(maximum.upper) * (1 + mpmath.mpf(10) ** -30)
    assert sampled >= number(maximum.lower) * (1 - mpmath.mpf(10) ** -15)
