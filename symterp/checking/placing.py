"""The point at which a claim means a function that it writes without an argument."""

from dataclasses import replace

from symterp.checking.claims import Claim, Fault
from symterp.checking.scope import Scope, is_constant
from symterp.derivation.quantity import Quantity
from symterp.formula.nodes import Formula, rebuild


def placed(scope: Scope, claims: list[Claim | Fault]) -> list[Claim | Fault]:
    """With functions that are written without an argument, such as s, at the point meant."""
    derivation = scope.derivation
    points = [(i, p) for i, claim in enumerate(claims) if (p := _point_of(scope, claim))]

    def at(node: Formula, point: Formula) -> Formula:
        if isinstance(node, Quantity) and node.varies and node.name.argument is None:
            return derivation.graph.at(node, point)
        return rebuild(node, lambda part: at(part, point))

    def moved(claim: Claim, point: Formula) -> Claim:
        return replace(
            claim,
            subject=at(claim.subject, point),
            sides=tuple(replace(side, formula=at(side.formula, point)) for side in claim.sides),
            other_readings=tuple(moved(other, point) for other in claim.other_readings),
        )

    result = []
    for i, claim in enumerate(claims):
        point = _point_of(scope, claim)
        if isinstance(claim, Claim) and point is None and points:
            unnamed = isinstance(claim.subject, Quantity) and claim.subject.name.argument is None
            if unnamed and is_constant(claim.sides[-1].formula, scope.values.variables):
                point = next((p for j, p in points if j > i), points[-1][1])
        if isinstance(claim, Claim) and point is not None:
            claim = moved(claim, point)
        result.append(claim)
    return result


def _point_of(scope: Scope, claim: Claim | Fault) -> Formula | None:
    """The number at which a claim evaluates the answer."""
    subject, variables = claim.subject, scope.values.variables
    if not isinstance(subject, Quantity) or subject.name.argument is None or len(variables) > 1:
        return None
    of_answer = subject.name.head == scope.derivation.answer.name.head
    point = subject.name.argument
    return point if of_answer and is_constant(point, variables) else None
