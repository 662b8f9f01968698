"""Which argument of which operator is being typed, judged from the tokens before the cursor."""

import re
from dataclasses import dataclass
from typing import NamedTuple

from tss.syntax.declarations import Kind
from tss.syntax.lexer import ARROW, EXPONENT, LINE_END, NEGATIVE_ARROW, OPEN_LABEL, SUFFIX, WORD, Token
from tss.syntax.patterns import HOLE, Mixfix
from tss.syntax.problems import Span
from tss.syntax.scope import Entry, Scope
from tss.syntax.unit import Unit

_CODE = re.compile(r"([^#\r\n]+)|#[^\r\n]*")
_SUBSCRIPTS = str.maketrans("0123456789", "₀₁₂₃₄₅₆₇₈₉")
_ENDS_A_TERM = (ARROW, NEGATIVE_ARROW, OPEN_LABEL, LINE_END)


class Heading(NamedTuple):
    """Such as `f(_, _)`, with where each argument stands in it."""

    label: str
    holes: list[Span]
    kind: Kind


@dataclass
class _Parentheses:
    entry: Entry | None
    argument: int = 0


@dataclass
class _Pattern:
    mixfix: Mixfix
    tokens_read: int = 1


def heading(entry: Entry) -> Heading:
    holes = [sort.name for sort in entry.sorts] if entry.kind is Kind.RELATION else [HOLE] * entry.arity
    text = f"{entry.name}("
    spans: list[Span] = []
    for hole in holes:
        text += ", " if spans else ""
        spans.append(Span(len(text), len(text) + len(hole)))
        text += hole
    return Heading(f"{text})" if holes else entry.name, spans, entry.kind)


def with_distinct_holes(plain: Heading) -> Heading:
    """Numbers the holes, as in `f(_₁, _₂)`, unless the text of each already occurs only once."""
    if all(plain.label.count(plain.label[start:end]) == 1 for start, end in plain.holes):
        return plain
    label, holes, copied = "", [], 0
    for number, (start, end) in enumerate(plain.holes, 1):
        label += plain.label[copied:start]
        hole = plain.label[start:end] + str(number).translate(_SUBSCRIPTS)
        holes.append(Span(len(label), len(label) + len(hole)))
        label, copied = label + hole, end
    return Heading(label + plain.label[copied:], holes, plain.kind)


def enclosing_call(unit: Unit, offset: int) -> tuple[Heading, int] | None:
    """The innermost operator that is still open at the cursor, and the number of the argument there."""
    placed = unit.file.at(offset)
    if placed is None or not placed.declaration.text.startswith("rule"):
        return None
    before = unit.file.text[placed.start : offset]
    lines = [Span(*found.span()) for found in _CODE.finditer(before, before.find(":") + 1) if found[1]]
    for frame in reversed(_open_frames(unit.scope.lexer.tokens(before, lines), unit.scope)):
        if isinstance(frame, _Pattern):
            mixfix = frame.mixfix
            holes = [Span(*found.span()) for found in re.finditer(rf"(?<!\S){HOLE}(?!\S)", mixfix.symbol)]
            argument = mixfix.parts[: mixfix.token_places[frame.tokens_read - 1]].count(HOLE)
            return Heading(mixfix.symbol, holes, Kind.MIXFIX), min(argument, mixfix.arity - 1)
        if frame.entry and frame.entry.arity:
            return heading(frame.entry), frame.argument
    return None


def _open_frames(tokens: list[Token], scope: Scope) -> list[_Parentheses | _Pattern]:
    frames: list[_Parentheses | _Pattern] = []
    for number, token in enumerate(tokens):
        inner = len(frames)
        while inner and isinstance(frames[inner - 1], _Pattern):
            inner -= 1
        if token.text == "(":
            frames.append(_Parentheses(_applied_name(tokens, number, scope)))
        elif _continue_pattern(frames, inner, token):
            continue
        elif token.text in (",", ")") or token.kind in _ENDS_A_TERM:
            del frames[max(inner - (token.text == ")"), 0) :]
            if token.text == "," and frames and isinstance(frames[-1], _Parentheses):
                frames[-1].argument += 1
        else:
            begun = (m for m in scope.tokens.get(token.text, ()) if m.tokens[0] == token.text)
            frames += [_Pattern(m) for m in begun if _needs_help(m)][:1]
    return frames


def _needs_help(mixfix: Mixfix) -> bool:
    """One token leaves no doubt, and parentheses are followed on their own."""
    return len(mixfix.tokens) > 1 and mixfix.arity > 0 and "(" not in mixfix.tokens


def _continue_pattern(frames: list[_Parentheses | _Pattern], inner: int, token: Token) -> bool:
    for place in reversed(range(inner, len(frames))):
        frame = frames[place]
        if isinstance(frame, _Pattern) and frame.mixfix.tokens[frame.tokens_read :][:1] == (token.text,):
            frame.tokens_read += 1
            is_closed = frame.tokens_read == len(frame.mixfix.tokens) and not frame.mixfix.open_right
            del frames[place + (not is_closed) :]
            return True
    return False


def _applied_name(tokens: list[Token], parenthesis: int, scope: Scope) -> Entry | None:
    before = tokens[max(parenthesis - 6, 0) : parenthesis]
    exponents = [n for n, token in enumerate(before) if token.kind == EXPONENT]
    if exponents and before[-1].text == "}":
        before = before[: exponents[-1]]
    if not before or before[-1].kind not in (WORD, SUFFIX):
        return None
    return (scope.relations if before[-1].kind == SUFFIX else scope.names).get(before[-1].text)
