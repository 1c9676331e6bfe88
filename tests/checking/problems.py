"""Small problems whose answers are known, and a short way to state a report's statuses."""

import symterp as st

BESSEL = ("1.0,1.3,1.6,1.9,2.2", "0.7651977,0.6200860,0.4554022,0.2818186,0.1103623")
SLOPES = ("1.3,1.6,1.9", "0.6200860,0.4554022,0.2818186", "-0.5220232,-0.5698959,-0.5811571")
GROWTH = ("1,1.25,1.5,1.75,2", "5.10,5.79,6.53,7.45,8.46")
LOANS = {"income": [3000, 6500, 3500, 2800], "age": [33, 30, 31, 28], "credit": [5, 2, 4, 5]}

# f[x0,x1] = 2, f[x1,x2] = -1, f[x0,x1,x2] = -3/2, and P = -3x²/2 + 7x/2 + 1.
newton = st.newton([0, 1, 2], [1, 3, 2])
lagrange = st.lagrange([0, 1, 2], [1, 3, 2])
vandermonde = st.vandermonde([0, 1, 2], [1, 3, 2])
# P = x²/22 - 35x/88 + 49/44.
reciprocal = st.lagrange("2,2.75,4", f="1/x")
# The rows (a, b, c, d) are (0, 11/4, 0, -3/4) and (2, 1/2, -9/4, 3/4).
spline = st.spline([0, 1, 2], [0, 2, 1])
bessel = st.newton(*BESSEL)
# P = -9/25 + 423x/275.
line = st.fit(range(1, 11), "1.3,3.5,4.2,5.0,7.0,8.8,10.1,12.5,13.0,15.6")
# a ≈ 0.506954815115650 and b ≈ 3.06657593109069.
growth = st.fit(*GROWTH, model="exponential")
loans = st.regress(LOANS, [4500, 12000, 8500, 4000])

_LETTERS = {"unreadable": "X", "undecided": "?"}


def statuses(result, work, **options):
    """One letter for each claim: exact, rounded, follows, wrong, ? undecided, X unreadable."""
    lines = result.check(work, **options).lines
    return "".join(_LETTERS.get(line.status, line.status[0]) for line in lines)
