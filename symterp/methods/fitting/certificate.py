"""What stands in for a proof by algebra when a fit's parameters are only enclosed."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

from symterp.derivation.blocks import Block, Text
from symterp.errors import InputError
from symterp.methods.solution import Solution


class UncertifiedError(InputError):
    """A fit that did not converge, or whose minimum could not be proved."""

    undecided = True


@dataclass(frozen=True)
class Certificate:
    """The outcome of an interval test. One that does not hold refutes nothing."""

    holds: bool
    claim: Text
    blocks: Sequence[Block]
    """The argument, or the step at which it failed."""


@dataclass(frozen=True, eq=False, kw_only=True)
class CertifiedSolution(Solution):
    """A fit whose quantities may be Enclosures, so that no field can check its conditions."""

    certify: Callable[[], Certificate]
    """Runs the interval test again, on the enclosures that the user is given."""
