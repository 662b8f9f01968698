"""How names are spelt."""

import re
import unicodedata

NAME_CHARACTER = r"[\w'’′\u0300-\u036f\u1ab0-\u1aff\u1dc0-\u1dff\u20d0-\u20ff]"
NAME = rf"[^\W\d_₀-₉]{NAME_CHARACTER}*"
RULE_NAME = rf"[^\W_₀-₉](?:-?{NAME_CHARACTER})*"
_GREEK_FIRST = re.compile("[Α-Ωα-ωϑϕϖϱϵ].")
_NAME = re.compile(NAME)
_PRIMES = str.maketrans("’′", "''")
_SUFFIX = re.compile(r"(?:_?[0-9]+|[₀-₉]+)?'*")


def names_in(text: str) -> list[str]:
    """Gives all that is spelt like a name, in comments and between quotes too."""
    return _NAME.findall(text)


def begins_with_greek(word: str) -> bool:
    """Such a word may be a Greek letter and a name, as `λx` is."""
    return _GREEK_FIRST.match(word) is not None


def normal(name: str) -> str:
    """The one spelling of names that differ only in how accents and primes were typed."""
    if name.isascii():
        return name
    return "nat" if name == "ℕ" else unicodedata.normalize("NFC", name).translate(_PRIMES)


def stems(name: str) -> list[str]:
    """The names of which this one is a decorated form, longest first: `x1'` gives `x1` and `x`."""
    shortest = len(undecorated(name))
    return [name[:n] for n in range(len(name) - 1, shortest - 1, -1) if _SUFFIX.fullmatch(name, n)]


def undecorated(name: str) -> str:
    bare = name.rstrip("'")
    digits = bare.rstrip("0123456789")
    return bare.rstrip("₀₁₂₃₄₅₆₇₈₉") if digits == bare else digits.removesuffix("_")
