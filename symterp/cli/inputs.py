"""From a FILE, lists or a rule for nodes to the arguments of a method."""

from typing import Any

from symterp.errors import InputError
from symterp.methods.nodes import read_nodes
from symterp.methods.points import MOST_NODES, require_at_most
from symterp.reading.tables import picking
from symterp.reading.tables.table import Table, read_table


def arguments(
    method: str,
    file: str | None,
    data: dict[str, Any],
    reading: dict[str, Any],
    own: dict[str, Any],
) -> tuple[list[Any], dict[str, Any]]:
    """The positional and keyword arguments of the method's function."""
    keywords = dict(own, **{name: data[name] for name in ("f", "var") if name in data})
    sources = [name for name, given in (("a FILE", file), ("--nodes", data.get("nodes"))) if given]
    sources += ["--x"] * ("x" in data and file is None)
    if len(sources) > 1:
        raise InputError(f"both {sources[0]} and {sources[1]} give the nodes; keep one of them")
    if not sources:
        raise InputError("there are no data; give a FILE, or lists such as --x 0,1,2 --y 1,3,2")
    if "on" in data and "nodes" not in data:
        raise InputError("--on is the interval of --nodes; for that of an error, use --interval")
    if file is not None:
        return _from_table(method, read_table(file, **reading), data, keywords), keywords
    if reading:
        raise InputError(f"--{next(iter(reading))} is about a FILE; give one, or leave it out")
    x = read_nodes(data["nodes"], data.get("on")) if "nodes" in data else data["x"]
    return [x, data.get("y"), *keywords.pop("dy", ())], keywords


def _from_table(
    method: str, table: Table, data: dict[str, Any], keywords: dict[str, Any]
) -> list[Any]:
    if method not in ("spline", "fit", "regress"):
        require_at_most(table.length, MOST_NODES)  # Before the cells are read, which takes longer.
    x, y = data.get("x"), data.get("y")
    taken = [keywords["weights"]] if "weights" in keywords else []
    if taken:
        keywords["weights"] = table[taken[0]]
    derivatives = [table[name] for name in keywords.pop("dy", ())]
    if "f" in data and y is None:
        return [picking.pick_x(table, x), None, *derivatives]
    if method == "hermite" and not derivatives:
        nodes, columns = picking.pick_derivatives(table, x, y)
        return [nodes, *columns]
    if method == "regress" or (method == "fit" and _has_features(table, x, keywords)):
        return list(picking.pick_features(table, x, y, taken))
    if derivatives:
        return [*picking.pick_points(table, x, y, [c.name for c in derivatives]), *derivatives]
    return list(picking.pick_points(table, x, y, taken))


def _has_features(table: Table, x: str | None, keywords: dict[str, Any]) -> bool:
    """Whether a fit is to several columns: --x lists them, or a formula has no other choice."""
    if x is not None:
        return "," in x and x not in table
    formula = "basis" in keywords or "start" in keywords
    return formula and len(table) - ("weights" in keywords) > 2
