"""Sets arrows, and the notation of a judgement such as `_ ⊢ _ : _` round its parts."""

import re
from collections.abc import Sequence

from tss.export.latex.macros import NO_STEP, STEP, Macros
from tss.export.latex.spellings import Spellings
from tss.syntax.judgements import Judgement
from tss.syntax.lexical import TURNSTILES
from tss.syntax.patterns import HOLE

_ARROWS = {STEP: r"\xrightarrow{#1}_{#2}", NO_STEP: r"\mathrel{\overset{#1}{\nrightarrow}}_{#2}"}
_LONG_STEP = r"\xrightarrow{\;\,#1\;\,}_{#2}"
"""A calculus may have `→` for its function types, so its steps are longer than that."""
_PLAIN_ARROW = "-->"
_SHAFT = re.compile(r"-+|=+|~+")
_HEAD = re.compile(r"(?P<arrow>[-=~|]+>+|[→⟶⇒⟹↝⇝↦⟼⇓])(?P<closure>[*+]?)")


class JudgementSetter:
    def __init__(self, macros: Macros, spellings: Spellings, *, is_calculus: bool) -> None:
        self._macros, self._spellings = macros, spellings
        self._arrows = _ARROWS | ({STEP: _LONG_STEP} if is_calculus else {})

    def arrow(self, label: str, relation: str, *, positive: bool = True) -> str:
        macro = STEP if positive else NO_STEP
        return self._macros.call(macro, self._arrows[macro], label, relation)

    def filled(self, judgement: Judgement, parts: Sequence[str]) -> str:
        """Sets a judgement that has its own notation. The parts are in the order of writing."""
        macro = self._macros.of_judgement[judgement.symbol]
        return self._macros.laid_out(macro, lambda values: self._layout(judgement.layout, values), parts)

    def _layout(self, layout: Sequence[str], parts: Sequence[str]) -> str:
        rest, values, pieces = list(layout), iter(parts), []
        previous = HOLE
        while rest:
            label = ""
            if _begins_with_a_label(rest):
                label, rest = next(values), rest[2:]
            token = rest.pop(0)
            if token == HOLE:
                pieces.append(next(values))
            elif head := _HEAD.fullmatch(token):
                has_name = bool(rest) and rest[0] != HOLE and rest[0].startswith(HOLE)
                name = self._spellings.word(rest.pop(0)[1:], "mathsf") if has_name else ""
                pieces.append(self._any_arrow(head["arrow"], label, name, head["closure"]))
            else:
                pieces.append(self._token(token, follows_a_token=previous != HOLE))
            previous = token
        return " ".join(pieces)

    def _any_arrow(self, token: str, label: str, name: str, closure: str) -> str:
        if token == _PLAIN_ARROW or (label and token in ("->", "→", "⟶")):
            shown = self.arrow(label, name)
        else:
            shown = self._spellings.symbol(token, is_infix=True)
            shown = rf"\overset{{{label}}}{{{shown}}}" if label else shown
            shown += f"_{{{name}}}" if name else ""
        return rf"\mathrel{{{{{shown}}}^{closure}}}" if closure else rf"\mathrel{{{shown}}}"

    def _token(self, token: str, *, follows_a_token: bool) -> str:
        if token in (",", ";", "(", ")"):
            return token
        if token in TURNSTILES:
            return r"\vdash"
        if not token[0].isalpha():
            return rf"\mathrel{{{self._spellings.symbol(token, is_infix=True)}}}"
        # TeX puts no space between two relations.
        gap = r"\;" if follows_a_token else ""
        return rf"\mathrel{{{gap}{self._spellings.word(token, 'mathsf')}}}"


def _begins_with_a_label(layout: Sequence[str]) -> bool:
    """Recognises an arrow that is written round its label, as in `--a-->` or `==a==>`."""
    if len(layout) < 3 or layout[1] != HOLE:
        return False
    shaft, head = layout[0], layout[2]
    is_one_arrow = head[0] == shaft[0] or (shaft[0] == "-" and head[0] in "→⟶")
    return is_one_arrow and bool(_SHAFT.fullmatch(shaft) and _HEAD.fullmatch(head))
