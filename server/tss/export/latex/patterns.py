"""Sets the pattern of a mixfix operator, such as `_ + _` or `if _ then _`, round its arguments."""

import unicodedata
from collections.abc import Sequence

from tss.export.latex.characters import GREEK_NAMES
from tss.export.latex.spellings import Spellings
from tss.syntax.patterns import HOLE, Mixfix
from tss.syntax.printer import is_spaced
from tss.syntax.scope import Scope

_THICK_SPACE = r"\;"
_MIRRORED = str.maketrans("[{<", "]}>")


def filled_pattern(mixfix: Mixfix, args: Sequence[str], spellings: Spellings, scope: Scope) -> str:
    """A `<` and a `>` that enclose the pattern are set as angle brackets, unless the file has those too."""
    parts = mixfix.parts
    if len(parts) == 2 and mixfix.open_left:
        operand, token = args[0], parts[1]
        if set(token) == {"'"}:
            return f"{{{operand}}}{token}"
        if token in ("*", "+", "*+"):
            return f"{{{operand}}}^{{{token}}}"
    is_angled = "⟨" not in scope.tokens and (parts[0], parts[-1]) == ("<", ">")
    values, pieces = iter(args), []
    for place, part in enumerate(parts):
        if part == HOLE:
            pieces.append(_THICK_SPACE if place and parts[place - 1] == HOLE else "")
            pieces.append(next(values))
        elif is_angled and place == 0:
            pieces.append(r"\langle ")
        elif is_angled and place == len(parts) - 1:
            pieces.append(r"\rangle ")
        elif scope.is_calculus and (tight := _tight_token(mixfix, place, spellings)):
            pieces.append(tight)
        else:
            pieces.append(_token(mixfix, place, spellings))
    return "".join(pieces)


def _tight_token(mixfix: Mixfix, place: int, spellings: Spellings) -> str | None:
    """Sets the tokens that papers keep close to what is inside them, as in `λx.e` and `P [|A|] Q`."""
    parts, token = mixfix.parts, mixfix.parts[place]
    is_greek = token in GREEK_NAMES or (len(token) == 1 and "GREEK" in unicodedata.name(token, ""))
    if is_greek and parts[: place + 2] in ((token, HOLE), ("(", token, HOLE)):
        return spellings.word(token, "mathsf")
    if len(mixfix.tokens) == 2 and parts[::2] == (HOLE,) * 3 and len(token) > 1:
        opening, closing = mixfix.tokens
        if opening != closing == opening[::-1].translate(_MIRRORED) and not opening[0].isalpha():
            shown = f"{{{spellings.symbol(token, is_infix=False)}}}"
            return _THICK_SPACE + shown if token == opening else shown + _THICK_SPACE
    return None


def _token(mixfix: Mixfix, place: int, spellings: Spellings) -> str:
    token = mixfix.parts[place]
    before = _THICK_SPACE if place > 0 and is_spaced(mixfix, place) else ""
    after = _THICK_SPACE if place + 1 < len(mixfix.parts) and is_spaced(mixfix, place + 1) else ""
    if token[0].isalpha():
        return before + spellings.word(token, font="mathbf" if before or after else "mathsf") + after
    if token in "(),":
        return token
    if before and after:
        return rf" \mathbin{{{spellings.symbol(token, is_infix=True)}}} "
    symbol = spellings.symbol(token, is_infix=False)
    return f"{{{symbol}}}" if len(token) > 1 else symbol
