"""Names and tokens in math mode, such that no two of one file look alike.

`x1` and `x_1` are both set as x with a subscript, and `->` and `→` as one arrow. Where a file has both,
one of them is set as it was typed.
"""

import re
import unicodedata
from collections.abc import Iterable

from tss.export.latex.characters import GREEK_NAMES, by_code_points, in_math
from tss.syntax.names import undecorated

_SYMBOLS = {
    "->": r"\to",
    "<-": r"\leftarrow",
    "<->": r"\leftrightarrow",
    "<--": r"\longleftarrow",
    "<-->": r"\longleftrightarrow",
    "=>": r"\Rightarrow",
    "<=>": r"\Leftrightarrow",
    "==>": r"\Longrightarrow",
    "<==": r"\Longleftarrow",
    "<==>": r"\Longleftrightarrow",
    "|->": r"\mapsto",
    "|-->": r"\longmapsto",
    "|=>": r"\mapstochar\Rightarrow",
    "~>": r"\rightsquigarrow",
    "->>": r"\twoheadrightarrow",
    "<<-": r"\twoheadleftarrow",
    ">->": r"\rightarrowtail",
    "|-": r"\vdash",
    "-|": r"\dashv",
    "|=": r"\models",
    "||-": r"\Vdash",
    "/\\": r"\wedge",
    "\\/": r"\vee",
    "|~|": r"\sqcap",
    "...": r"\ldots",
    "[[": r"[\![",
    "]]": r"]\!]",
}
_INFIX_SYMBOLS = _SYMBOLS | {
    "||": r"\parallel",
    "|||": r"|\!|\!|",
    "|": r"\mid",
    "\\": r"\setminus",
    "<=": r"\leq",
    ">=": r"\geq",
    "!=": r"\neq",
    "<<": r"\ll",
    ">>": r"\gg",
    "[]": r"\square",
    "|>": r"\rhd",
    "<|": r"\lhd",
    "|><|": r"\bowtie",
}
"""The added ones have these looks only between two terms. Elsewhere they are brackets or constants."""
_SAME_GLYPH = {r"\ast": "*", r"\backslash": r"\setminus", r"\Vert": r"\parallel"}


class Spellings:
    """Gives each look to the first name or token that asks for it.

    Those that are written in the file ask first, and names that a search invents come later.
    """

    def __init__(self, written: Iterable[str], sets: Iterable[str]) -> None:
        self._sets = set(sets)
        self._owners: dict[str, str] = {}
        for text in sorted(set(written), key=_precedence):
            self._claim_look(text)

    def _claim_look(self, text: str) -> bool:
        """Takes the text's usual look if that is free, and tells whether the text now has it."""
        if text[0].isalpha():
            stem = undecorated(text)
            if stem in self._sets and stem != text.rstrip("'"):
                # `Chan0` would look like the member `Chan(0)`.
                return False
            shown = _decorated(text, "mathit")
        else:
            shown = _INFIX_SYMBOLS.get(text) or in_math(text)
        look = re.sub(r"\\mathit|[{} ]", "", _SAME_GLYPH.get(shown, shown))
        return self._owners.setdefault(look, text) == text

    def word(self, name: str, font: str, subscript: str | None = None) -> str:
        if self._claim_look(name):
            return _decorated(name, font, subscript)
        bare = name.rstrip("'")
        below = f"_{{{subscript}}}" if subscript else ""
        return rf"\{font}{{{by_code_points(bare)}}}{name[len(bare) :]}{below}"

    def symbol(self, token: str, *, is_infix: bool) -> str:
        if not self._claim_look(token):
            return "".join(f"{{{by_code_points(c)}}}" for c in token)
        known = _INFIX_SYMBOLS if is_infix else _SYMBOLS
        return known.get(token) or "".join(f"{{{in_math(c)}}}" for c in token)


def _precedence(text: str) -> tuple[int, str]:
    """Puts first those that would suffer most from being set as typed: `x`, then `x₁`, `x_1` and `x1`."""
    bare = text.rstrip("'") or text
    if not text.isascii():
        return 1, text
    if len(bare) == 1 or (bare.isalpha() and bare not in GREEK_NAMES):
        return 0, text
    return (2 if "_" in text else 3), text


def _decorated(name: str, font: str, subscript: str | None = None) -> str:
    """Sets a name in its usual look: `x1'` as x′ with a subscript, and `tau` as τ."""
    stem, bare = undecorated(name), name.rstrip("'")
    primes = name.removeprefix(bare)
    number = unicodedata.normalize("NFKC", bare[len(stem) :].lstrip("_"))
    below = ",".join(filter(None, (number, subscript)))
    return _stem(stem, font) + primes + (f"_{{{below}}}" if below else "")


def _stem(stem: str, font: str) -> str:
    # The braces keep a command apart from the letters that follow it.
    if stem in GREEK_NAMES:
        return rf"{{\{stem}}}"
    if len(stem) == 1 and not stem.isascii():
        return f"{{{in_math(stem)}}}"
    if len(stem) == 1 and font == "mathit":
        return in_math(stem)
    return rf"\{font}{{{in_math(stem)}}}"
