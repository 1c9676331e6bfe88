"""The prove command."""

import sys
import textwrap
from typing import TYPE_CHECKING, Any

import click

import symterp
from symterp.cli.options import OUTPUT, STYLE, Command, Group, flag, number
from symterp.cli.output import read_output
from symterp.cli.terminal import UNDECIDED, WRONG
from symterp.errors import InputError

if TYPE_CHECKING:
    from symterp.api.proof import Proof

_OWN = Group(
    "Theorems",
    flag("--list", "List the named theorems."),
    number("--count", "The number of symbolic nodes (default 4)."),
)


def exit_status(proof: "Proof") -> int:
    return {"proved": 0, "refuted": WRONG, "undecided": UNDECIDED}[proof.verdict]


def _prove(claim: tuple[str, ...], **values: Any) -> None:
    from symterp.api.proof import theorems

    own, output, known = _OWN.take(values), read_output(values), dict(theorems())
    if own.pop("list", False):
        for name, statement in known.items():
            click.echo(f"{name}\n{textwrap.indent(textwrap.fill(statement, 84), '    ')}")
        return
    if strange := [part for part in claim if part.startswith("--")]:
        raise click.NoSuchOption(strange[0])
    sides = claim[0].split("=") if len(claim) == 1 else claim
    if len(sides) == 1:
        proof = symterp.prove(sides[0], **own)
    elif len(sides) == 2 and not own:
        proof = symterp.prove_equal(*sides)
    else:
        raise InputError(
            "give two expressions, as in 'x^2-1' '(x-1)(x+1)', "
            "or a theorem from --list with --count"
        )
    output.deliver(proof)
    sys.exit(exit_status(proof))


prove = Command(
    "prove",
    callback=_prove,
    params=[
        click.Argument(["claim"], nargs=-1, metavar="[THEOREM | A B | 'A = B']"),
        *(option for group in (_OWN, OUTPUT, STYLE) for option in group.options),
    ],
    # An expression may start with a minus sign.
    context_settings={"ignore_unknown_options": True, "help_option_names": ["--help"]},
    help="Prove a named theorem, or that two expressions are equal.\n\n\b\nExample:\n"
    "  symterp prove newton-equals-lagrange --count 4\n"
    "  symterp prove '(x-1)(x+1)' 'x^2-1'",
    short_help="Prove a named theorem or an identity.",
)
