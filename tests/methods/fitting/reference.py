"""NIST's Statistical Reference Datasets for regression, and their certified values."""

import re
from dataclasses import dataclass
from decimal import Context, Decimal

import sympy

from symterp.exact.enclosure import Enclosure
from tests.tools import nist

LINEAR = {
    "Norris": {"degree": 1},
    "Pontius": {"degree": 2},
    "NoInt1": {"basis": ["x"]},
    "NoInt2": {"basis": ["x"]},
    "Filip": {"degree": 10},
    "Longley": None,
    **{f"Wampler{k}": {"degree": 5} for k in range(1, 6)},
}
NONLINEAR = {
    "BoxBOD": "b1*(1 - exp(-b2*x))",
    "Chwirut2": "exp(-b1*x)/(b2 + b3*x)",
    "DanWood": "b1*x**b2",
    "ENSO": "b1 + b2*cos(2*pi*x/12) + b3*sin(2*pi*x/12) + b5*cos(2*pi*x/b4) + b6*sin(2*pi*x/b4)"
    " + b8*cos(2*pi*x/b7) + b9*sin(2*pi*x/b7)",
    "Eckerle4": "(b1/b2)*exp(-0.5*((x - b3)/b2)**2)",
    "Gauss1": "b1*exp(-b2*x) + b3*exp(-(x - b4)**2/b5**2) + b6*exp(-(x - b7)**2/b8**2)",
    "Kirby2": "(b1 + b2*x + b3*x**2)/(1 + b4*x + b5*x**2)",
    "Lanczos3": "b1*exp(-b2*x) + b3*exp(-b4*x) + b5*exp(-b6*x)",
    "MGH09": "b1*(x**2 + x*b2)/(x**2 + x*b3 + b4)",
    "Misra1a": "b1*(1 - exp(-b2*x))",
    "Misra1b": "b1*(1 - (1 + b2*x/2)**(-2))",
    "Nelson": "b1 - b2*x1*exp(-b3*x2)",
    "Rat42": "b1/(1 + exp(b2 - b3*x))",
    "Thurber": "(b1 + b2*x + b3*x**2 + b4*x**3)/(1 + b5*x + b6*x**2 + b7*x**3)",
}


@dataclass(frozen=True)
class Reference:
    x: object
    y: list
    parameters: dict
    """By name: any starts, then the certified value and its standard deviation."""
    header: str

    def figure(self, label):
        return re.search(label + r":?[ \t]+(-?[0-9.]\S*)", self.header)[1]

    def start(self, which):
        return {name: row[which] for name, row in self.parameters.items()}


def read(kind, name):
    lines = nist(f"{kind}/{name}.dat").read_text().splitlines()
    y, *columns = zip(*(line.split() for line in lines[60:] if line.strip()), strict=True)
    x = columns[0] if len(columns) == 1 else {f"x{j + 1}": c for j, c in enumerate(columns)}
    rows = [line.replace("=", " ").split() for line in lines[:60]]
    parameters = {
        row[0]: row[1:]
        for row in rows
        if len(row) in (3, 5) and re.fullmatch(r"[bB]\d+", row[0]) and row[1][-1] in "0123456789."
    }
    y = [f"log({value})" for value in y] if name == "Nelson" else list(y)
    return Reference(x, y, parameters, "\n".join(lines[:60]))


def rounds_to(value, certified, digits):
    """Whether the value, or each end of its Enclosure, has the certified digits."""
    ends = (value.lower, value.upper) if isinstance(value, Enclosure) else (value,)
    context = Context(prec=digits)
    return all(
        context.create_decimal(str(sympy.N(e, digits + 25))) == Decimal(certified) for e in ends
    )
