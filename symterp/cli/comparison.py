"""The compare command."""

from typing import Any

import symterp
from symterp.cli.options import OUTPUT, STYLE, Command, Group, choice, value
from symterp.cli.output import read_output

_OWN = Group(
    "Problem",
    value("--f", "EXPR", "The function.", required=True),
    value("--counts", "LIST", "The numbers of nodes (default 5,11,21)."),
    value("--interval --on", "A,B", "The interval (default -1,1)."),
    choice("--ends", "natural clamped not-a-knot periodic", "Of the spline (default natural)."),
    value("--var", "NAME", "The variable (default x)."),
)


def _compare(**values: Any) -> None:
    own, output = _OWN.take(values), read_output(values)
    if "digits" in output.style:
        own["digits"] = max(output.style["digits"], 15)
    output.deliver(symterp.compare(**own))


compare = Command(
    "compare",
    callback=_compare,
    params=[option for group in (_OWN, OUTPUT, STYLE) for option in group.options],
    help="Compare the true errors at equispaced nodes, at Chebyshev nodes and of a spline.\n\n"
    "\b\nExample:\n  symterp compare --f '1/(1+25x^2)' --counts 5,11,21 -o runge.pdf",
    short_help="Compare equispaced nodes, Chebyshev nodes and a spline.",
)
