"""One command for each method."""

import glob
import sys
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

import symterp
from symterp.cli.options import (
    CHECKING,
    DATA,
    EXTRAS,
    FILE,
    OUTPUT,
    STYLE,
    Command,
    Group,
    choice,
    flag,
    number,
    pairs,
    value,
)
from symterp.cli.output import Output, read_output
from symterp.cli.proofs import exit_status
from symterp.errors import InputError

if TYPE_CHECKING:
    from symterp.api.result import Result

_LEAST_SQUARES = (
    value("--weights", "LIST", "Minimise the sum of weight * residual^2. With a FILE, a column."),
    choice("--form", "calculus matrix", "How the normal equations are derived."),
    flag("--minimum-norm", "With dependent columns, give the shortest solution."),
)

# Each method's summary, example, and the options that are its function's own keywords.
_METHODS: dict[str, tuple[Any, ...]] = {
    "lagrange": ("Interpolate with Lagrange's basis polynomials.", "--x 2,2.75,4 --f 1/x --at 3"),
    "newton": (
        "Interpolate with Newton's differences.",
        "examples/bessel.csv --at 1.5 -o bessel.tex",
        choice("--form", "divided forward backward", "The last two need equal steps."),
    ),
    "vandermonde": ("Interpolate by solving for the coefficients.", "--x -1,0,1 --y 2,1,4"),
    "neville": (
        "Interpolate with Neville's tableau, at the first --at or as polynomials.",
        "examples/bessel.csv --at 1.5 --nearest-first",
        flag("--nearest-first", "Take the nodes by their distance from --at."),
    ),
    "hermite": (
        "Interpolate values and derivatives, which in a FILE are further columns.",
        "--x 0,1 --y 0,1 --dy 0,0",
        value("--dy", "LIST", "First derivatives; repeat it for higher ones.", multiple=True),
        value("--derivatives", "N", "With --f: how many to take, or a list with one per node."),
        choice("--form", "basis newton", "Default: basis, if each node has a value and a slope."),
    ),
    "spline": (
        "Interpolate with a spline.",
        "--x 1,2,3 --y 2,3,5 --ends clamped --slopes 2,1",
        choice("--ends", "natural clamped not-a-knot periodic", "Default: natural."),
        value("--slopes", "S0,SN", "The end slopes of a clamped spline."),
        number("--degree", "1, 2 or 3 (default)."),
    ),
    "fit": (
        "Fit a line, a polynomial, a basis or a model by least squares.",
        "examples/growth.csv --model exponential",
        number("--degree", "Of a polynomial (default 1)."),
        value("--basis", "LIST", "Functions to combine, such as '1,sin(x)'."),
        value("--model", "MODEL", "exponential, power, or an expression such as 'b1*x^b2'."),
        value("--start", "NAME=VALUE", "A model's starting values, as b1=1,b2=5.", multiple=True),
        flag("--linearize", "Fit the logarithms of an exponential or power model, exactly."),
        *_LEAST_SQUARES,
    ),
    "regress": (
        "Regress y on several columns, exactly.",
        "examples/loans.csv --y value",
        flag("--intercept/--no-intercept", "Whether there is a constant term (default: yes)."),
        *_LEAST_SQUARES,
    ),
}


def commands() -> list[click.Command]:
    return [_command(name, *description) for name, description in _METHODS.items()]


def _command(name: str, summary: str, example: str, *options: Any) -> click.Command:
    own = Group("Method", *options)
    groups = (DATA, own, EXTRAS, CHECKING, OUTPUT, STYLE, FILE)
    return Command(
        name,
        callback=lambda file, **values: _run(name, file, own.take(values), values),
        params=[click.Argument(["file"], required=False), *(o for g in groups for o in g.options)],
        help=f"{summary}\n\nFILE is a table of data, or - for standard input.\n\n"
        f"\b\nExample:\n  symterp {name} {example}",
        short_help=summary.split(", at")[0].split(", which")[0].rstrip(".") + ".",
    )


def _run(method: str, file: str | None, own: dict[str, Any], values: dict[str, Any]) -> None:
    from symterp.cli.inputs import arguments

    output, data = read_output(values), DATA.take(values)
    extras, checking = EXTRAS.take(values), CHECKING.take(values)
    worksheets = _worksheets(checking.get("check", ()))
    output.protect([*worksheets, *([file] if file else [])])
    if file == "-" and Path("-") in worksheets:
        raise InputError("the data and the worksheet are both standard input; put one in a file")
    pictures = any(path.suffix.lower() in (".png", ".svg", ".html") for path in output.paths)
    if "interval" in extras and not (
        extras.keys() - {"interval", "at", "carry"} or pictures or "part" in output.style
    ):
        raise InputError(
            "--interval is where an error or a figure is taken; add an option such as "
            "--max-error, or for the interval of --nodes use --on"
        )
    if "start" in own:
        own["start"] = pairs(own["start"], "--start", "b1=1,b2=5")
    if method == "neville" and "at" in extras:
        own["at"] = extras["at"][0]
    if method in ("fit", "regress") and "digits" in output.style:
        own["digits"] = max(output.style["digits"], 15)
    positional, keywords = arguments(method, file, data, FILE.take(values), own)
    result = getattr(symterp, method)(*positional, **keywords)
    if checking:
        if unused := [
            name for name in extras if name != "at" or ("verify" in checking and "at" not in own)
        ]:
            option = unused[0].replace("_", "-")
            raise InputError(f"--{option} adds to a derivation, not to a check; leave it out")
        sys.exit(_check(result, checking, worksheets, extras.get("at", ()), output))
    if extras.get("figure") == "default":
        extras["figure"] = True
    output.deliver(result, extras)


def _worksheets(names: tuple[str, ...]) -> list[Path]:
    """Each file, each file of a folder, and the matches of a pattern that no shell expanded."""
    paths = []
    for name in names:
        if Path(name).is_dir():
            found = sorted(p for p in Path(name).iterdir() if p.is_file() and p.name[0] != ".")
            if not found:
                raise InputError(f"the folder {name} is empty; put the worksheets in it")
        else:
            matches = [] if Path(name).exists() else sorted(glob.glob(name))
            found = [Path(match) for match in matches or [name]]
        paths += found
    return paths


def _check(
    result: "Result",
    asked: dict[str, Any],
    worksheets: list[Path],
    at: tuple[str, ...],
    output: Output,
) -> int:
    from symterp.api.report import check, check_files
    from symterp.methods.evaluation import read_point
    from symterp.reading.decoding import read_text

    if len(asked) > 1:
        first, second, *_ = asked
        raise InputError(f"--{first} and --{second} make different reports; give one at a time")
    if "verify" in asked:
        proof = result.verify()
        output.deliver(proof)
        return exit_status(proof)
    solution = result._solution
    points = [read_point(point, solution.curve.variables) for point in at]
    if len(points) == 1 and len(points[0]) == 1:
        # The problem then asks for this value, and a bare number in the work claims it.
        solution = replace(solution, at=points[0])
    notation = {k: output.style[k] for k in ("index_base", "letters") if k in output.style}
    report: Any
    if "claim" in asked:
        report = check(solution, "\n".join(asked["claim"]), **notation)
    elif len(worksheets) > 1 or Path(asked["check"][0]).is_dir():
        report = check_files(solution, worksheets, **notation)
    else:
        (path,) = worksheets
        report = check(solution, read_text(str(path)), source=str(path), **notation)
    output.deliver(report)
    return int(report._exit_status)
