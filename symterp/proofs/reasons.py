"""Why two expressions that were proved equal are equal, as steps that a reader can follow."""

import sympy

from symterp.derivation.blocks import Block, Steps, Text
from symterp.errors import InputError
from symterp.exact.fields import tidy
from symterp.exact.generators import atoms
from symterp.exact.identities import (
    MOST_DEGREE,
    in_generators,
    periodic_image,
    sign_cases,
    vanishes,
)
from symterp.exact.laws import CIRCULAR, HYPERBOLIC, degree_bound
from symterp.exact.number_field import is_algebraic
from symterp.formula.nodes import Formula, Group, call, equal, formula, relation
from symterp.formula.written import as_formula
from symterp.proofs.finding import joined

_MOST_ATOMS = 9
_MOST_TERMS = 60
_LAWS = {
    "the addition laws of sine and cosine": CIRCULAR,
    "the laws of exponents": (sympy.exp,),
    "the definitions of the hyperbolic functions": (
        *HYPERBOLIC,
        sympy.asinh,
        sympy.acosh,
        sympy.atanh,
    ),
    "the laws of logarithms of positive numbers": (sympy.log,),
    "the definitions of the inverse functions": (sympy.asin, sympy.acos, sympy.atan),
    "the recurrence of the gamma function": (sympy.gamma, sympy.factorial),
    "the rules of absolute values": (sympy.Abs, sympy.Max, sympy.Min),
}


def why_equal(
    names: tuple[Formula, Formula], a: sympy.Expr, b: sympy.Expr, variable: sympy.Symbol | None
) -> list[Block]:
    first, second = names
    parts = {atom for side in (a, b) for atom in atoms(side)}
    if (common := common_form(a, b, variable)) is not None:
        if not (a.free_symbols | b.free_symbols):
            how = "Simplified exactly,"
        elif a == b == common and not common.is_polynomial():
            how = "With like terms and factors collected,"
        elif all(side.is_polynomial(*[variable] * bool(variable)) for side in (a, b)):
            how = "Multiplying out and collecting powers,"
        else:
            how = "Over a common denominator and in lowest terms,"
        lines = [equal(name, common) for name in names]
        return [Steps(Text(how), lines), Text("These are the same, term by term.")]
    if all(atom.is_Symbol or is_algebraic(atom) for atom in parts):
        intro = Text("Multiplied out over a common denominator, all terms cancel:")
        return [Steps(intro, [equal(first - second, 0)])]
    if sign_cases(a - b) is not None:
        return [
            Text(
                "Take in turn the cases in which each odd root or sign is of a negative number, of "
                "zero and of a positive number. In each, the laws of powers make the sides agree."
            )
        ]
    if (image := periodic_image(a - b)) is not None:
        return _by_image(first - second, *image, logarithms=(a - b).has(sympy.log))
    if not vanishes(a - b):
        return [Text("The assumptions fix the signs of the symbols, and then all terms cancel.")]
    forms = in_generators([a, b])
    laws = [law for law, kinds in _LAWS.items() if any(isinstance(p, kinds) for p in parts)]
    if any(part.is_Pow for part in parts):
        laws.append("the laws of powers")
    rewritten = [
        equal(n, e.xreplace(forms.meanings)) for n, e in zip(names, forms.exprs, strict=True)
    ]
    relations = [
        equal(
            formula(forms.meanings[root.generator]) ** root.index,
            as_formula(root.radicand.xreplace(forms.meanings)),
        )
        for root in forms.roots
    ]
    blocks: list[Block] = [Steps(Text(f"By {joined(laws) or 'definition'},"), rewritten)]
    if forms.exprs[0] == forms.exprs[1]:
        return [*blocks, Text("These are the same, term by term.")]
    if [e.xreplace(forms.meanings) for e in forms.exprs] == [a, b]:
        blocks = []
    step = "Subtract, and multiply out over a common denominator"
    if not relations:
        return [*blocks, Text(f"{step}. All the terms of the numerator cancel.")]
    return [
        *blocks,
        Steps(Text(f"{step}. In the numerator, lower the powers with"), relations),
        Text("Then all its terms cancel."),
    ]


def common_form(a: sympy.Expr, b: sympy.Expr, variable: sympy.Symbol | None) -> sympy.Expr | None:
    """The form that both take by arithmetic alone, if there is one of a size to write out."""
    parts = {atom for side in (a, b) for atom in atoms(side)}
    plain = all(atom.is_Symbol or is_algebraic(atom) for atom in parts)
    if max(map(degree_bound, (a, b))) > MOST_DEGREE:
        return a if a == b else None
    if not plain:
        return a if a == b else next((e for e in [_expanded(a)] if e == _expanded(b)), None)
    try:
        in_powers = variable is not None and a.is_polynomial(variable) and b.is_polynomial(variable)
        common = tidy(a, variable if in_powers else None) if len(parts) <= _MOST_ATOMS else None
    except InputError:
        return None
    terms = 0 if common is None else sum(len(part.args) for part in common.atoms(sympy.Add))
    return common if terms <= _MOST_TERMS else None


def _expanded(expr: sympy.Expr) -> sympy.Expr:
    small = degree_bound(expr) <= 12 and len(set(atoms(expr))) <= 12
    return sympy.expand(expr, power_exp=False, power_base=False, log=False) if small else expr


def _by_image(gap: Formula, scale: int, image: sympy.Expr, logarithms: bool) -> list[Block]:
    multiple = gap if scale == 1 else scale * Group(gap)
    if logarithms:
        intro = Text("Each logarithm is real, and by the laws of exponents")
        return [
            Steps(intro, [equal(call("exp", multiple), image + 1, 1)]),
            Text("The only real number with this exponential is zero."),
        ]
    intro = Text("The sine and cosine of each arc are algebraic. By the addition laws,")
    return [
        Steps(intro, [equal(call("sin", multiple), 0)]),
        Text(
            "So {} is a whole multiple of {}. Interval arithmetic shows that {}, so it is zero.",
            multiple,
            sympy.pi,
            relation(call("Abs", multiple), "<", 1),
        ),
    ]
