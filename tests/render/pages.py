"""Pages of every kind, and names that must stay text, for the tests of each format."""

from functools import cache

import symterp as st
from tests.methods.catalogue import METHODS

RUNGE = "1/(1 + 25x^2)"
GROWTH = "1.00,1.25,1.50,1.75,2.00", "5.10,5.79,6.53,7.45,8.46"
FEATURES = {"income": [30, 65, 35, 28, 41], "age": [33, 30, 31, 28, 50]}
VALUES = [45, 120, 85, 40, 71]
NAMES = [
    r"\input{secret} 5% a_b",
    "<script>alert(1)</script>",
    "$x$ & #1 *b* `c` | [d](e)",
    r"}]{ ^~ \\ </svg> $$",
]


@cache
def pages():
    """Each page by name, with the options that add its figure."""
    figure = {"figure": True}
    results = {name: method([-1, 1, 3], ["4.5", -2, "1/3"]) for name, method in METHODS.items()}
    results["regress"] = st.regress(FEATURES, VALUES)
    results["exponential"] = st.fit(*GROWTH, model="exponential")
    sine = st.lagrange([0, "pi/4", "pi/2"], f="sin(x)")
    notation = {"decimal_comma": True, "table": "staggered", "at": "1.5", "index_base": 1}
    return {
        **{name: (result, figure) for name, result in results.items()},
        "bound": (sine, {"figure": "error", "error_bound": True, "remainder": True}),
        "notation": (st.newton(*GROWTH), {"figure": "basis", **notation}),
        "symbols": (st.newton(*st.symbolic_points(3)), {}),
        "long": (st.newton(range(12), [k * k % 7 for k in range(12)]), figure),
        "compare": (st.compare(RUNGE, [3, 5], digits=7), {}),
        "report": (st.newton([0, 1, 2], [1, 3, 2]).check("f[x0,x1] = 2\nf[x1,x2] = 1"), {}),
        "proof": (st.prove("vandermonde-determinant", count=3), {}),
    }


def named(x_name, y_name, folder):
    """A fit whose columns have these names, as a file gives them."""
    path = folder / "named.tsv"
    path.write_text(f"{x_name}\t{y_name}\n0\t1\n1\t3\n2\t2\n", encoding="utf-8")
    table = st.read_table(path, delimiter="tab", header=True)
    return st.regress({x_name: table[1]}, table[2])


def saved(page, path, **options):
    page.save(path, **options)
    return path.read_text(encoding="utf-8")
