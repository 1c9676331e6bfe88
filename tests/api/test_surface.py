"""The public surface. A release may add to surface.txt, but never change or remove a line of it."""

import dataclasses
import inspect
from pathlib import Path

import symterp as st
from symterp.api.worked import Extras
from symterp.cli.main import main
from symterp.render.style import Style


def arguments(function):
    """Each argument with its position, unless it is keyword only, and its default."""
    for i, p in enumerate(inspect.signature(function).parameters.values()):
        stars = {p.VAR_POSITIONAL: "*", p.VAR_KEYWORD: "**"}.get(p.kind, "")
        place = f" at {i}" * (p.kind is p.POSITIONAL_OR_KEYWORD)
        if p.name != "self":
            yield f"{stars}{p.name}{'' if p.default is p.empty else f'={p.default!r}'}{place}"


def members(label, value):
    for name in dir(value):
        if not name.startswith("_") and name not in ("count", "index"):
            member = inspect.getattr_static(value, name)
            yield f"{label}.{name}"
            if inspect.isfunction(member):
                yield from (f"{label}.{name}({argument})" for argument in arguments(member))


def surface():
    result = st.newton([0, 1], f="x^2")
    report = result.check("P(0) = 0")
    objects = {
        "Result": result,
        "Proof": result.verify(),
        "Report": report,
        "Report.lines[]": report.lines[0],
        "Comparison": st.compare("x^2", counts=[2]),
        "Exercise": st.exercise("newton", count=2),
        "Enclosure": st.fit([0, 1, 2], [1, 2, 9], model="exponential")["a"],
        "Result.max_error()": result.max_error(),
    }
    for name in st.__all__:
        yield name
        if inspect.isfunction(function := getattr(st, name)):
            yield from (f"{name}({argument})" for argument in arguments(function))
    for label, value in objects.items():
        yield from members(label, value)
    for field in (*dataclasses.fields(Style), *dataclasses.fields(Extras)):
        yield f"page option {field.name}"
    for name, command in main.commands.items():
        for parameter in command.params:
            flags = "/".join([*parameter.opts, *parameter.secondary_opts])
            choices = getattr(parameter.type, "choices", [""])
            yield from (f"symterp {name} {flags} {choice}".strip() for choice in choices)


def test_the_public_surface_is_the_one_released():
    pinned = Path(__file__).with_name("surface.txt").read_text(encoding="utf-8").splitlines()
    assert sorted(surface()) == pinned


def test_the_package_shows_nothing_else():
    assert dir(st) == sorted([*st.__all__, "__version__"])
