"""The finding on an equality: what exactly is claimed, and its proof or counterexample."""

import sympy

from symterp.derivation.blocks import Block, Document, Lazy, Setting, Steps, Text
from symterp.derivation.quantity import Tidy
from symterp.exact.convert import short_text
from symterp.exact.enclosure import Enclosure
from symterp.formula.nodes import Formula, Name, equal, formula, listing, relation
from symterp.methods.statement import assuming
from symterp.proofs.cells import Cell
from symterp.proofs.claims import assumption_text
from symterp.proofs.comparison import Number
from symterp.proofs.equality import Equality
from symterp.proofs.finding import Finding, at_text, joined, listed, page, taking
from symterp.proofs.reasons import common_form, why_equal
from symterp.proofs.sides import Side, in_common_symbols

_MOST_POINTS_IN_OWN_FORM = 12


def prove_equal(a: Side, b: Side) -> Finding:
    claim = Equality(*in_common_symbols(a, b))
    outcome = claim.outcome
    reason = outcome.reason or "their difference is zero by exact arithmetic"
    if outcome.verdict == "refuted":
        reason = f"{at_text(outcome.point or {})}the two sides differ"
        if outcome.values is not None:
            first, second = map(_number_text, outcome.values)
            reason = (
                f"{at_text(outcome.point or {})}the first is {first} and the second is {second}"
            )
    return Finding(outcome.verdict, _statement(claim), reason, lambda: _page(claim), outcome.point)


def _statement(claim: Equality) -> str:
    a, b = (_description(side) for side in (claim.a, claim.b))
    a = a if claim.a.solution is None else f"T{a[1:]}"
    symbols = [symbol.name for symbol in _free(claim)]
    text = f"{a} and {b} are equal" + (f" for all real {joined(symbols)}" if symbols else "")
    if (span := _span(claim)) is not None:
        x, lower, upper = span
        text += f"{' and' * bool(symbols)} for {short_text(lower)} ≤ {x.name} ≤ {short_text(upper)}"
    if claim.a.is_partial or claim.b.is_partial:
        text += ", wherever both are defined" * bool(symbols or span)
    given = [*map(assumption_text, claim.scope.assumptions), *_declared(claim)]
    given += [f"{short_text(divisor)} ≠ 0" for divisor in claim.nonzero]
    return text + (f", provided that {joined(given)}." if given else ".")


def _description(side: Side) -> str:
    if side.solution is None:
        return short_text(side.given if side.text is None else " ".join(side.text.split()))
    return f"the result of “{side.solution.derivation.document.title}”"


def _number_text(value: Number) -> str:
    return repr(value) if isinstance(value, Enclosure) else short_text(value)


def _symbols(claim: Equality) -> list[sympy.Symbol]:
    return sorted(claim.a.symbols | claim.b.symbols, key=lambda symbol: symbol.name)


def _free(claim: Equality) -> list[sympy.Symbol]:
    span = _span(claim)
    return [symbol for symbol in _symbols(claim) if span is None or symbol != span[0]]


def _span(claim: Equality) -> tuple[sympy.Symbol, sympy.Expr, sympy.Expr] | None:
    if not isinstance(claim.layout, tuple) or not (claim.a.spline or claim.b.spline):
        return None
    x, cells = claim.layout
    return x, cells[0].lower, cells[-1].upper


def _declared(claim: Equality) -> list[str]:
    """What the symbols' own assumptions say, beyond that they are real."""
    found = []
    for symbol in _symbols(claim):
        facts = getattr(symbol, "_assumptions_orig", symbol.assumptions0).items()
        words = [
            {"integer": "an integer"}.get(fact, fact) if truth else f"not {fact}"
            for fact, truth in sorted(facts)
            if fact not in ("commutative", "complex") and (fact, truth) != ("real", True)
        ]
        found += [f"{symbol.name} is {joined(words)}"] * bool(words)
    return found


def _page(claim: Equality) -> Document:
    x, outcome = claim.variable, claim.outcome
    first, second = (Name(head, argument=x and formula(x)) for head in "AB")
    sentence = Text("Then {} and {} are equal", first, second)
    if symbols := _free(claim):
        sentence += listed("for all real {}", symbols)
    if (span := _span(claim)) is not None:
        between = relation(span[1], "≤", span[0], "≤", span[2])
        sentence += Text("and for {}" if symbols else "for {}", between)
    partial = (symbols or span) and (claim.a.is_partial or claim.b.is_partial)
    declared = f", where {joined(_declared(claim))}" * bool(_declared(claim))
    sentence.parts.append(", wherever both are defined" * bool(partial) + declared + ".")
    nonzero = [sympy.Ne(divisor, 0, evaluate=False) for divisor in claim.nonzero]
    nodes = claim.a.solution.points.x if claim.a.solution else ()
    opening = [
        *_introduced(first, claim.a),
        *_introduced(second, claim.b),
        sentence,
        *assuming([*claim.scope.assumptions, *nonzero], nodes),
    ]
    if outcome.verdict == "proved":
        argument = _proof(claim, first, second)
    elif outcome.verdict == "refuted":
        argument = _refutation(claim)
    else:
        argument = [Text("This is neither proved nor refuted: {}.", outcome.reason)]
    sizes = [len(side.solution.points) for side in (claim.a, claim.b) if side.solution]
    setting = Setting(max(sizes, default=0), variable=x, symbols=frozenset(_symbols(claim)))
    if (solution := claim.a.solution or claim.b.solution) is not None:
        setting = Setting(
            setting.size,
            False,
            x,
            (),
            setting.symbols,
            solution.derivation.document.setting.aliases,
        )
    return page("A claimed equality", outcome.verdict, opening, argument, setting)


def _introduced(name: Name, side: Side) -> list[Block]:
    solution = side.solution
    if solution is None:
        shown = side.written if side.written is not None else formula(side.pieces[0])
        return [Steps(Text("Let"), [equal(name, shown)])]
    intro = Text("Let {} be {}", name, _description(side))
    small = len(solution.points) <= _MOST_POINTS_IN_OWN_FORM and not side.renaming
    form = side.shown.functions[0].formula if side.shown and not side.spline else None
    if form is None or not small:
        intro.parts.append(".")
        return [intro]
    if solution.points.many_symbols:
        intro.parts.append(". In the notation of its derivation,")
        return [Steps(intro, [equal(name, form)])]
    intro.parts.append(":")
    return [Steps(intro, [equal(name, Tidy(form))])]


def _proof(claim: Equality, first: Name, second: Name) -> list[Block]:
    sources = dict.fromkeys(side.shown.source for side in (claim.a, claim.b) if side.shown)
    blocks: list[Block] = [Text(f"A result is taken here {source}.") for source in sources]
    if isinstance(claim.layout, tuple):
        x, cells = claim.layout
        intervals = [c for c in cells if not c.is_point and sympy.nan not in c.formulas]
        lines = Lazy(len(intervals), lambda i: _on(intervals[i], x))
        intro = Text("Between each two knots, both sides come to the same formula:")
        return [*blocks, Steps(intro, lines, "pieces"), Text("They agree at the knots too.")]
    if all(side.solution and side.solution.points.many_symbols for side in (claim.a, claim.b)):
        intro = Text(
            "Both sides are linear in the values. Collect the terms that multiply each value, and "
            "put them over a common denominator. In the difference, every numerator is zero:"
        )
        return [*blocks, Steps(intro, [equal(first - second, 0)])]
    return [*blocks, *why_equal((first, second), *claim.a.pieces, *claim.b.pieces, claim.variable)]


def _on(cell: Cell, x: sympy.Symbol) -> Formula:
    bounds = [part for end in (cell.lower, x, cell.upper) if end is not None for part in (end, "<")]
    return listing([_chain(cell, x), relation(*bounds[:-1])])


def _chain(cell: Cell, x: sympy.Symbol) -> Formula:
    a, b = cell.formulas
    common = common_form(a, b, x) if a.is_polynomial(x) and b.is_polynomial(x) else None
    first, second = (Name(head)(x) for head in "AB")
    if common is not None:
        return equal(first, second, common)
    return equal(first, second, a if a.is_polynomial(x) else b)


def _refutation(claim: Equality) -> list[Block]:
    point, values, x = claim.outcome.point or {}, claim.outcome.values, claim.variable
    names = [Name(head, argument=x and formula(point.get(x, x))) for head in "AB"]
    opening = taking(point) + Text("Then") if point else Text("Worked out,")
    if values is None:
        return [opening + Text("interval arithmetic shows that the two sides differ.")]
    lines = [equal(name, value) for name, value in zip(names, values, strict=True)]
    exact = all(isinstance(value, sympy.Rational) for value in values)
    if exact:
        closing = Text("These differ, so the claim is false.")
    elif (gap := claim.outcome.gap) is not None:
        template = "By interval arithmetic {}, which is not zero. So the claim is false."
        closing = Text(template, equal(names[0] - names[1], gap))
    else:
        closing = Text("Interval arithmetic shows that these differ, so the claim is false.")
    return [Steps(opening, lines), closing]
