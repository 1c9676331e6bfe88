"""The functions that a solution's page displays, and how far back they can be replayed."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from symterp.curves.piecewise import Piecewise
from symterp.derivation.blocks import Block, Table, Text
from symterp.derivation.quantity import Quantity
from symterp.exact.fields import Field
from symterp.formula.nodes import Name
from symterp.methods.solution import Solution
from symterp.proofs.claims import Range
from symterp.proofs.replay import Replay

MOST_REPLAYED_OPERATIONS = 400_000
# A sweep along the data costs about this much a point, and is never refused.
_OPERATIONS_PER_POINT = 200
_POINTS_PER_POLYNOMIAL_OPERATION = 100


@dataclass(frozen=True)
class Displayed:
    functions: Sequence[Quantity]
    """The answer, or each piece of a spline."""
    replay: Replay
    whole: bool
    """Whether every step is replayed. If not, the proof starts from the page's last line."""

    @property
    def source(self) -> str:
        """Where the proof's expression comes from, as a phrase."""
        if self.whole:
            return "worked out afresh by the formulas of its derivation"
        return "taken from the last line of its derivation, whose steps are too many to repeat"


def displayed(solution: Solution, field: Field | None = None) -> Displayed:
    derivation = solution.derivation
    functions = [derivation.answer]
    if isinstance(solution.curve, Piecewise):
        names = (
            Name("S", (j,), argument=derivation.graph.x)
            for j in range(len(solution.curve.knots) - 1)
        )
        functions = [found for name in names if (found := derivation.find(name)) is not None]
    size, fitted = len(solution.points), is_fit(solution)
    # The normal equations have a sum over the data for each pair of columns.
    sums = size * len(solution.curve.coefficients) ** 2 if fitted else 0
    whole = sums <= MOST_REPLAYED_OPERATIONS and _is_affordable(functions, size)
    final = set(functions)

    def is_taken(quantity: Quantity) -> bool:
        # A fit's residuals and its answer both follow from its parameters.
        return not whole and (quantity.name.head == "theta" if fitted else quantity in final)

    return Displayed(functions, Replay(field or derivation.graph.field, is_taken), whole)


def is_fit(solution: Solution) -> bool:
    return solution.method in ("fit", "regress")


def data_of(solution: Solution) -> list[Block]:
    """The table of data from the solution's own page, to say what a proof is about."""
    sections = solution.derivation.document.sections
    blocks = (block for part in sections if part.part == "statement" for block in part.blocks)
    tables = [block for block in blocks if isinstance(block, Table)]
    return [replace(table, intro=Text("The data are these:")) for table in tables[-1:]]


def range_of(solution: Solution) -> Range:
    """The symbols in the data, under the solution's assumptions."""
    data = (q.value for column in solution.derivation.graph.data for q in column)
    assumptions = solution.assume()
    symbols = {s for part in (*data, *assumptions) for s in getattr(part, "free_symbols", ())}
    return Range(frozenset(symbols), assumptions)


def _is_affordable(functions: Sequence[Quantity], size: int) -> bool:
    left = MOST_REPLAYED_OPERATIONS + _OPERATIONS_PER_POINT * size
    weight = 1 + size // _POINTS_PER_POLYNOMIAL_OPERATION if len(functions) == 1 else 1
    seen, waiting = set(functions), list(functions)
    while waiting:
        quantity = waiting.pop()
        left -= len(quantity.inputs) * (weight if quantity.varies else 1)
        if left < 0:
            return False
        fresh = [q for q in quantity.inputs if q not in seen]
        seen.update(fresh)
        waiting += fresh
    return True
