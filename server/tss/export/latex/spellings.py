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
"""Elsewhere than between two terms, these others are brackets or constants."""
_SAME_GLYPH = {r"\ast": "*", r"\backslash": r"\setminus", r"\Vert": r"\parallel"}


class Spellings:
    def __init__(self, written: Iterable[str], sets: Iterable[str]) -> None:
        """Those that are written in the file choose first. Names that a search invents come later."""
        self._sets = set(sets)
        self._owners: dict[str, str] = {}
        for text in sorted(set(written), key=_precedence):
            self._has_its_look(text)

    def _has_its_look(self, text: str) -> bool:
        if text[0].isalpha():
            stem = undecorated(text)
            if stem in self._sets and stem != text.rstrip("'"):
                # `Chan0` would look like the member `Chan(0)`.
                return False
            shown = _decorated(text, "mathit", None)
        else:
            shown = _INFIX_SYMBOLS.get(text) or in_math(text)
        look = re.sub(r"\\mathit|[{} ]", "", _SAME_GLYPH.get(shown, shown))
        return self._owners.setdefault(look, text) == text

    def word(self, name: str, font: str, subscript: str | None = None) -> str:
        if self._has_its_look(name):
            return _decorated(name, font, subscript)
        bare = name.rstrip("'")
        below = f"_{{{subscript}}}" if subscript else ""
        return rf"\{font}{{{by_code_points(bare)}}}{name[len(bare) :]}{below}"

    def symbol(self, token: str, *, is_infix: bool) -> str:
        if not self._has_its_look(token):
            return "".join(f"{{{by_code_points(c)}}}" for c in token)
        known = _INFIX_SYMBOLS if is_infix else _SYMBOLS
        return known.get(token) or "".join(f"{{{in_math(c)}}}" for c in token)


def _precedence(text: str) -> tuple[int, str]:
    """Those that suffer most from being set as typed come first: `x`, then `x₁`, `x_1` and `x1`."""
    bare = text.rstrip("'") or text
    if not text.isascii():
        return 1, text
    if len(bare) == 1 or (bare.isalpha() and bare not in GREEK_NAMES):
        return 0, text
    return (2 if "_" in text else 3), text


def _decorated(name: str, font: str, subscript: str | None) -> str:
    """`x1'` as x′ with a subscript, and `tau` as τ."""
    stem, bare = undecorated(name), name.rstrip("'")
    number = unicodedata.normalize("NFKC", bare[len(stem) :].lstrip("_"))
    is_letter = len(stem) == 1 and (font == "mathit" or not stem.isascii())
    shown = (
        rf"\{stem}" if stem in GREEK_NAMES else in_math(stem) if is_letter else rf"\{font}{{{in_math(stem)}}}"
    )
    below = ",".join(filter(None, (number, subscript)))
    decoration = name[len(bare) :] + (f"_{{{below}}}" if below else "")
    is_command = stem in GREEK_NAMES or (is_letter and not stem.isascii())
    return (f"{{{shown}}}" if is_command else shown) + decoration
