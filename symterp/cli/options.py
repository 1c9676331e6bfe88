"""Options that several commands share, in the groups that --help shows."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

import click

from symterp.errors import InputError


class Option(click.Option):
    def __init__(self, *declarations: Any, group: str = "Options", **settings: Any) -> None:
        super().__init__(*declarations, **settings)
        self.group = group


class Command(click.Command):
    """A command whose help lists its options in groups."""

    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        """A shell expands `--check *.txt` to many names. Those with one suffix are worksheets."""
        spread: list[str] = []
        for word in args:
            follows = spread[-2:-1] == ["--check"] and not word.startswith("-")
            spread += ["--check"] * (follows and Path(word).suffix == Path(spread[-1]).suffix)
            spread.append(word)
        return super().parse_args(ctx, spread)

    def format_options(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        groups: dict[str, list[tuple[str, str]]] = {}
        for parameter in self.get_params(ctx):
            record = parameter.get_help_record(ctx)
            if record and isinstance(parameter, click.Option):
                groups.setdefault(getattr(parameter, "group", "Help"), []).append(record)
        for title, records in groups.items():
            with formatter.section(title):
                formatter.write_dl(records)


class Group:
    """Options under one title. It takes its own values back from those of a command."""

    def __init__(self, title: str, *options: tuple[str, dict[str, Any]]) -> None:
        self.options = [Option(names.split(), group=title, **rest) for names, rest in options]

    def take(self, values: dict[str, Any]) -> dict[str, Any]:
        """Remove this group's values, and return those that were given."""
        mine = {str(option.name): values.pop(str(option.name)) for option in self.options}
        return {name: value for name, value in mine.items() if value not in (None, ())}


def value(names: str, metavar: str, text: str, **more: Any) -> tuple[str, dict[str, Any]]:
    return names, {"metavar": metavar, "help": text, **more}


def number(names: str, text: str) -> tuple[str, dict[str, Any]]:
    return value(names, "N", text, type=int)


def choice(names: str, choices: str, text: str, **more: Any) -> tuple[str, dict[str, Any]]:
    return names, {"type": click.Choice(choices.split()), "help": text, **more}


def flag(names: str, text: str) -> tuple[str, dict[str, Any]]:
    return names, {"is_flag": True, "default": None, "help": text}


def pairs(items: tuple[str, ...], option: str, example: str) -> Mapping[str, str]:
    """Repeated or comma-separated NAME=VALUE options as a dict."""
    from symterp.reading.expressions import split_list

    found: dict[str, str] = {}
    for item in (part for text in items for part in split_list(text)):
        name, equals, given = (part.strip() for part in item.partition("="))
        if not equals or name in found:
            fault = f"gives {name} twice" if equals else f"has {item!r}"
            raise InputError(f"{option} {fault}; give NAME=VALUE once for each, as in {example}")
        found[name] = given
    return found


DATA = Group(
    "Data",
    value("--x", "LIST", "The nodes, as 1,2,3. With a FILE, the name of their column."),
    value("--y", "LIST", "The values. With a FILE, the name of their column."),
    value("--f", "EXPR", "A function to take the values from, such as '1/(1+25x^2)'."),
    value(
        "--nodes", "RULE:N", "equispaced:N, chebyshev:N or chebyshev-extrema:N, in place of --x."
    ),
    value("--on", "A,B", "The interval for --nodes (default -1,1)."),
    value("--var", "NAME", "The variable (default x)."),
)
FILE = Group(
    "Reading the FILE (detected unless given)",
    value("--delimiter", "CHAR", "What separates the cells."),
    choice("--decimal", ". ,", "The decimal mark."),
    flag("--header/--no-header", "Whether the first row names the columns."),
    number("--skip", "Lines to pass over at the top."),
    choice("--orientation", "columns rows", "Whether x and y run down or across."),
    value("--encoding", "NAME", "The text encoding, such as cp1252."),
    value("--sheet", "NAME", "The sheet of a workbook."),
)
EXTRAS = Group(
    "Adding to the page",
    value("--at", "VALUE", "Evaluate here. May be repeated.", multiple=True),
    flag("--remainder", "The error term."),
    flag("--error-bound", "A proved bound on the error, at each --at or on the interval."),
    value("--derivative-bound", "M", "For the error bound without --f: the derivative's bound."),
    flag("--max-error", "The true maximum error against --f."),
    flag("--lebesgue-constant", "The Lebesgue constant of the nodes."),
    value("--interval", "A,B", "Where errors are taken (default: --on, or else the data's)."),
    number("--carry", "Replay the work with each quantity rounded to N places."),
    choice(
        "--figure", "default curve basis error residuals", "Add a plot.",
        is_flag=False, flag_value="default", metavar="[curve|basis|error|residuals]",
    ),
)  # fmt: skip
CHECKING = Group(
    "Checking instead of deriving",
    value("--check", "WORK", "A worksheet, several, or a folder of them.", multiple=True),
    value("--claim", "TEXT", "One claim, such as 'P(2) = 7/3'. May be repeated.", multiple=True),
    flag("--verify", "Prove that the result meets its defining conditions."),
)
OUTPUT = Group(
    "Output",
    value(
        "-o --output", "OUT",
        "A file, by suffix: .tex .pdf .html .md .txt .json .png .svg, and for code .py .c .f90 "
        ".m .js. May be repeated.",
        multiple=True,
    ),
    choice("--format", "text latex json markdown", "What goes to standard output."),
    flag("--fragment", "LaTeX for \\input, with no preamble."),
)  # fmt: skip
STYLE = Group(
    "Detail and notation",
    choice("--detail", "full brief answer", "Default: full, or brief above 8 points."),
    number("--digits", "Significant digits of rounded values."),
    choice("--part", "statement steps table answer error figure", "One part alone, as a fragment."),
    choice("--numbers", "fractions decimals", "Default: as the data were typed."),
    flag("--decimal-comma", "Print 1,5 for 1.5."),
    number("--index-base", "Count from 0 (default) or 1, on the page and in worksheets."),
    value(
        "--letters", "ROLE=LETTER",
        "Letters for the variable, values, function, interpolant and basis, as in interpolant=p.",
        multiple=True,
    ),
    choice("--table", "triangular staggered", "The layout of a difference table."),
    value("--labels", "PREFIX", "Number the equations, with labels that start so."),
    value("--width", "WIDTH", "page, column, beamer, or a length such as 345pt or 8cm."),
)  # fmt: skip
