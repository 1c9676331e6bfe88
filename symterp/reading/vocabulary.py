"""The words that the grammar knows, and how a run of letters falls into names."""

import re
import unicodedata
from collections.abc import Mapping

_PLAIN = "exp log sin cos tan cot sec csc sinh cosh tanh coth sech csch erf erfc floor ceiling sign"
INVERSES = {name: "a" + name for name in ("sin", "cos", "tan", "cot", "sinh", "cosh", "tanh")}
FUNCTIONS = {
    **{name: name for name in _PLAIN.split()},
    **{name: name for name in ("sqrt", "cbrt", "root", "Abs", "factorial", "binomial")},
    **{name: name for name in ("log10", "log2", "besselj", "bessely")},
    **{start + name: "a" + name for name in INVERSES for start in ("a", "arc")},
    **{"ar" + name: "a" + name for name in ("sinh", "cosh", "tanh")},
    "ln": "log",
    "abs": "Abs",
    "ceil": "ceiling",
    "sgn": "sign",
    "cosec": "csc",
}
"""Each spelling of a function, and sympy's name for it."""

_GREEK = "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi omicron pi rho"
_GREEK += " sigma tau upsilon phi chi psi omega"
GREEK = {
    **dict(zip("αβγδεζηθικλμνξοπρστυφχψω", _GREEK.split(), strict=True)),
    **dict(zip("ΑΒΓΔΕΖΗΘΙΚΛΜΝΞΟΠΡΣΤΥΦΧΨΩ", _GREEK.title().split(), strict=True)),
}
GREEK_NAMES = frozenset(GREEK.values()) - {"Pi"}
SUBSCRIPTS = str.maketrans("₀₁₂₃₄₅₆₇₈₉ₐₑₕᵢⱼₖₗₘₙₚₓ₊₋", "0123456789aehijklmnpx+-")
SUPERSCRIPTS = str.maketrans("⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻⁽⁾ⁿˣⁱᵏᵗᵀ", "0123456789+-()nxiktT")


def letter_name(letter: str) -> str:
    """One letter in its usual form: θ and ϑ are theta, and the italic 𝑥 is x."""
    plain = unicodedata.normalize("NFKC", letter)
    return GREEK.get(plain, plain)


def subscripted(stem: str, subscript: str) -> str:
    """The one spelling of a name with a subscript: x0, but x_max."""
    joined = subscript.isdigit() and not stem[-1].isdigit()
    return stem + subscript if joined else f"{stem}_{subscript}"


def canonical(name: str) -> str:
    """The spelling that x_0, x_{0} and x₀ share."""
    name = "".join(GREEK.get(letter, letter) for letter in name.translate(SUBSCRIPTS))
    return re.sub(r"(?<=\D)_\{?(\d+)\}?$", r"\1", name)


def split_word(word: str, known: Mapping[str, str]) -> list[str]:
    """A run of ASCII letters as the names and functions that it stands for."""
    if word in known or word in FUNCTIONS or word in GREEK_NAMES or word == "Pi":
        return [word]
    if len(word) <= 2:
        return list(word)
    if pieces := _known_pieces(word, known):
        return pieces
    for cut in (1, 0):
        before, rest = list(word[:cut]), word[cut:]
        if rest in FUNCTIONS or (rest == "pi" and before == ["x"]):
            return [*before, rest]
        if rest[-1] == "x" and (rest[:-1] in FUNCTIONS or (not cut and rest[:-1] in GREEK_NAMES)):
            return [*before, rest[:-1], "x"]
    return [word]


def _known_pieces(word: str, known: Mapping[str, str]) -> list[str] | None:
    """The word cut wholly into given names, functions and pi, taking the longest each time."""
    pieces, start = [], 0
    while start < len(word):
        heads = (word[start:end] for end in range(len(word), start, -1))
        head = next((h for h in heads if h in known or h in FUNCTIONS or h in ("pi", "x")), None)
        if head is None:
            return None
        pieces.append(head)
        start += len(head)
    return None if pieces[-1] in FUNCTIONS and pieces[0] in FUNCTIONS else pieces
