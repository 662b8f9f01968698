"""Sets the pattern of a mixfix operator, such as `_ + _` or `if _ then _`, round its arguments."""

from collections.abc import Sequence

from tss.export.latex.spellings import Spellings
from tss.syntax.patterns import HOLE, Mixfix
from tss.syntax.printer import is_spaced

_THICK_SPACE = r"\;"


def filled_pattern(mixfix: Mixfix, args: Sequence[str], spellings: Spellings, *, may_use_angles: bool) -> str:
    """With `may_use_angles`, a `<` and a `>` that enclose the pattern are set as angle brackets."""
    parts = mixfix.parts
    if len(parts) == 2 and mixfix.open_left:
        operand, token = args[0], parts[1]
        if set(token) == {"'"}:
            return f"{{{operand}}}{token}"
        if token in ("*", "+", "*+"):
            return f"{{{operand}}}^{{{token}}}"
    is_angled = may_use_angles and (parts[0], parts[-1]) == ("<", ">")
    values, pieces = iter(args), []
    for place, part in enumerate(parts):
        if part == HOLE:
            pieces.append(next(values))
        elif is_angled and place == 0:
            pieces.append(r"\langle ")
        elif is_angled and place == len(parts) - 1:
            pieces.append(r"\rangle ")
        else:
            pieces.append(_token(mixfix, place, spellings))
    return "".join(pieces)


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
