"""Five answers that a published survey of these methods prints wrongly, each refuted.

Run it with: python examples/misprints.py
"""

import textwrap

import symterp as st

X = ["-9.19", "-5.26", "-1.39", "6.71", "4.7", "2.66"]
Y = ["-8.01", "6.78", "-1.47", "4.71", "4.1", "4.23"]
LOANS = {"income": [3000, 6500, 3500, 2800], "age": [33, 30, 31, 28], "credit": [5, 2, 4, 5]}


def misprints():
    """For each: a title, the problem, what was printed, and what should have been."""
    two_nodes, two_values = st.symbolic_points(2)
    nodes, values = st.symbolic_points(3)
    return [
        (
            "The line through the first three points",
            st.fit(X[:3], Y[:3]),
            "y = 0.958x - 0.584",
            "y = 42894x/50701 + 9042471/2535050",
        ),
        (
            "The same line, if all six points were meant",
            st.fit(X, Y),
            "y = 0.958x - 0.584",
            "y = 233708x/417163 + 236356429/125148900",
        ),
        (
            "Loans against income, age and credit",
            st.regress(LOANS, [4500, 12000, 8500, 4000]),
            "θ = (-22921, 5, -210, 2764)",
            "θ = (1593000, -120, 9500, -267000)/47; RSS = 0",
        ),
        (
            "The two-point Hermite basis function for the value at x1",
            st.hermite(two_nodes, two_values, ["m0", "m1"]),
            "H1(x) = (1 + 2(x - x0)/(x1 - x0)) ((x - x0)/(x1 - x0))^2",
            "H1(x) = (1 + 2(x - x1)/(x0 - x1)) ((x - x0)/(x1 - x0))^2",
        ),
        (
            "Newton's form",
            st.newton(nodes, values),
            "P(x) = f[x0](x - x0) + f[x0,x1](x - x0)(x - x1) + f[x0,x1,x2](x - x0)(x - x1)(x - x2)",
            "P(x) = f[x0] + f[x0,x1](x - x0) + f[x0,x1,x2](x - x0)(x - x1)",
        ),
        (
            "The Lagrange basis at the nodes",
            st.lagrange(nodes, values),
            "l0(x0) = 0; l0(x1) = 1",
            "l0(x0) = 1; l0(x1) = 0",
        ),
    ]


def main():
    for title, problem, printed, right in misprints():
        print(f"{title}\n{'=' * len(title)}")
        for label, work in (("Printed", printed), ("Right", right)):
            report = problem.check(work)
            print(f"{label}: {work}")
            for line in report.lines:
                print(f"  {line.name} is {line.status}.")
                if line.status == "wrong":
                    print(textwrap.indent(textwrap.fill(line.message, 84), "    "))
        print()


if __name__ == "__main__":
    main()
