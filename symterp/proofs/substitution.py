"""A polynomial with a number put in, written out as a reader would check it."""

from flint import fmpq

from symterp.derivation.quantity import Applied, Numbers
from symterp.exact.convert import to_rational
from symterp.exact.polynomials import derivative
from symterp.formula.nodes import Formula, formula, total
from symterp.proofs.replay import Replay

_MOST_DIGITS = 5


def substituted(replay: Replay, value: Applied) -> list[Formula]:
    """The one stage 2·3² - 3 + 1 for P(3), or none where the numbers are not short fractions."""
    field = replay.field
    coefficients = derivative(field.coefficients(replay(value.function)) or [], value.primes)
    numbers = [field.rational(c) for c in (*coefficients, replay(value.argument))]
    if len(coefficients) < 2 or not all(n is not None and _is_short(n) for n in numbers):
        return []
    point, terms = Numbers(value.argument), []
    for k, c in reversed(list(enumerate(numbers[:-1]))):
        if c:
            size, power = formula(to_rational(abs(c))), point**k if k > 1 else point
            term = size if k == 0 else power if abs(c) == 1 else size * power
            terms.append(term if c > 0 else -term)
    return [total(terms)]


def _is_short(number: fmpq) -> bool:
    return bool(number.height_bits() <= 10 * _MOST_DIGITS // 3)
