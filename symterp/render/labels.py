"""Short formulas as Unicode text, for the labels of a picture."""

from symterp.formula.nodes import Formula, Name
from symterp.render.glyphs import GREEK, printable, text_width
from symterp.render.printer import DISPLAY, Box
from symterp.render.text_math import TextPrinter

_LOWERED = str.maketrans("0123456789ijkn", "₀₁₂₃₄₅₆₇₈₉ᵢⱼₖₙ")
_RAISED = str.maketrans("0123456789−", "⁰¹²³⁴⁵⁶⁷⁸⁹⁻")
_HEADS = {**GREEK, "l": "ℓ", "Hhat": "Ĥ"}


def label_text(formula: Formula, decimal_comma: bool = False) -> str:
    return _LabelPrinter(decimal_comma).box(formula).text


def label_width(formula: Formula) -> float:
    """About its width, in em. No letter is wider than an M."""
    return sum(min(text_width(letter), 10.3) for letter in label_text(formula)) / 10


def _box(text: str) -> Box:
    return Box(text, len(text))


class _LabelPrinter(TextPrinter):
    def numeral(self, text: str, level: int) -> Box:
        mantissa, _, power = text.partition("e")
        raised = power and f" × 10{power.replace('-', '−').translate(_RAISED)}"
        return super().numeral(mantissa, level) + _box(raised)

    def symbol(self, name: str, level: int) -> Box:
        return _box(GREEK.get(name) or printable(name))

    def name(self, node: Name, level: int) -> Box:
        if node.brackets or node.order is not None or node.primes:
            return super().name(node, level)
        index = ",".join(map(str, node.indices)) or (
            "" if node.degree is None else str(node.degree)
        )
        head = node.head.removeprefix("~")
        tilde = "\u0303" * (head != node.head)
        return _box(printable(_HEADS.get(head, head)) + tilde + index.translate(_LOWERED))

    def sign(self, sign: str, level: int) -> Box:
        return _box(super().sign(sign, level).text.replace("-", "−").replace("·", " · "))

    def raised(self, base: Box, exponent: Formula, level: int) -> Box:
        power = self.box(exponent, DISPLAY).text
        if power.lstrip("−").isdecimal():
            return base + _box(power.translate(_RAISED))
        return super().raised(base, exponent, level)
