"""The looks of numbers, maps, sets, contexts and names, which the language supplies and no file declares."""

from collections.abc import Sequence
from enum import Enum, unique

from tss.core.functions import Builtin
from tss.syntax.built_in_layout import Argument, Layout


@unique
class Fixed(Enum):
    """Notation that has the same macro in every file. Its name gives the macro's, and its value the body."""

    EMPTY = r"\emptyset"
    SET = r"\{#1\}"
    MAP = r"\lbrace #1\rbrace"
    ENTRY = r"#1 \mapsto #2"
    LOOK_UP = "#1(#2)"
    UPDATE = r"#1[#2 \mapsto #3]"
    DOM = r"\mathrm{dom}(#1)"
    UNION = r"#1 \cup #2"
    INTER = r"#1 \cap #2"
    DIFF = r"#1 \setminus #2"
    HOLE = r"\square"
    FILL = "#1[#2]"
    ANY = r"\_"
    NOT = r"\neg(#1)"
    MAPS = r"#1 \rightharpoonup_{\mathrm{fin}} #2"
    FINSETS = r"\mathcal{P}_{\mathrm{fin}}(#1)"
    PRODUCES = r"\mathrel{::=}"
    OR = r"\mathrel{\;\big|\;}"
    FORM = r"\boxed{#1}"
    FREE_NAMES = r"\mathrm{fn}(#1)"
    SUBSTITUTE = "#1[#2/#3]"


SET_OPERATIONS = {
    Builtin.UNION: Fixed.UNION,
    Builtin.INTERSECTION: Fixed.INTER,
    Builtin.DIFFERENCE: Fixed.DIFF,
}
AFTER_AN_OPERAND = {Builtin.LOOK_UP: Fixed.LOOK_UP, Builtin.UPDATE: Fixed.UPDATE, Builtin.FILL: Fixed.FILL}
"""These are written after their first argument, and bind tighter than any operator."""

SIGNS = {
    "<=": r"\leq",
    ">=": r"\geq",
    "!=": r"\neq",
    "*": r"\cdot",
    "div": r"\mathbin{\mathrm{div}}",
    "mod": r"\bmod",
    "∈": r"\in",
    "∉": r"\notin",
    "⊆": r"\subseteq",
}


def filled_layout(layout: Layout, args: Sequence[str]) -> str:
    """Sets arithmetic, a test or a named function, with the parentheses that the text would have."""
    return "".join(args[piece.number] if isinstance(piece, Argument) else _piece(piece) for piece in layout)


def _piece(text: str) -> str:
    return SIGNS.get(text, rf"\mathrm{{{text}}}" if text.isalpha() else text)
