"""Lays a file out in one style. It keeps the author's tokens, line breaks and comments.

The result is read again, and each declaration that does not mean what it meant is left as it was.
"""

import re
from collections.abc import Iterable, Iterator

from tss.syntax.declarations import Declaration, Kind
from tss.syntax.lexer import (
    ARROW,
    END,
    EXPONENT,
    LINE_END,
    NEGATIVE_ARROW,
    OPEN_LABEL,
    SUBSCRIPT,
    SUFFIX,
    Token,
)
from tss.syntax.names import NAME
from tss.syntax.printer import is_spaced
from tss.syntax.problems import Span
from tss.syntax.reader import Reader
from tss.syntax.rule_parser import WrittenRule
from tss.syntax.text import LINE_END as LINE_BREAK
from tss.syntax.text import line_end_of
from tss.syntax.unit import Unit

_INDENT = "  "
_PIECE = re.compile(rf'"[^"]*"|[“„][^“”"]*[”“"]|#.*|{NAME}(?:-{NAME})*|[0-9]+|\.\.\.|\S')
_APPLIED = (Kind.OPERATOR, Kind.PREDICATE, Kind.FUNCTION, Kind.CONDITION, Kind.SET, Kind.RELATION)


def formatted(reader: Reader, text: str) -> str | None:
    """None if the file has errors: where a declaration ends could then be misjudged."""
    unit = reader.read(text)
    if any(error.placed.file is unit.file for error in unit.errors) or len(unit.written) < _rule_count(unit):
        return None
    layouts = {d: _layout(d, unit) for d in unit.file.declarations}
    for _ in range(2):
        result = _assembled(unit, layouts)
        again = reader.read(result)
        if len(again.file.declarations) != len(unit.file.declarations):
            break
        pairs = zip(unit.file.declarations, again.file.declarations, strict=True)
        changed = [old for old, new in pairs if _meaning(old, unit) != _meaning(new, again)]
        if not changed:
            return result
        layouts |= {d: _indented(line.strip() for line in LINE_BREAK.split(d.text)) for d in changed}
    return text


def _rule_count(unit: Unit) -> int:
    return len({d for file in unit.files for d in file.declarations if d.keyword == "rule"})


def _meaning(declaration: Declaration, unit: Unit) -> object:
    rule = unit.written[declaration].rule if declaration in unit.written else None
    words = [word.text for word in (*declaration.mentions, *declaration.properties)]
    declared = [(d.name, d.meaning) for d in declaration.declares]
    return declaration.keyword, declared, words, rule and (rule.premises, rule.conclusion, rule.conditions)


def _assembled(unit: Unit, layouts: dict[Declaration, list[str]]) -> str:
    file = unit.file
    lines: list[str] = []
    done = 0
    for start, declaration in (*zip(file.starts, file.declarations, strict=True), (len(file.text), None)):
        between = [line.strip() for line in LINE_BREAK.split(file.text[done:start])]
        if done and (trailing := between.pop(0)):
            lines[-1] += f"  {trailing}"
        for line in between[:-1] if declaration else between:
            if line or (lines and lines[-1]):
                lines.append(line)
        if declaration:
            lines += layouts[declaration]
            done = start + len(declaration.text)
    while lines and not lines[-1]:
        lines.pop()
    return "".join(line + line_end_of(file.text) for line in lines)


def _indented(lines: Iterable[str]) -> list[str]:
    first, *rest = lines
    return [first, *(_INDENT + line for line in rest if line)]


def _layout(declaration: Declaration, unit: Unit) -> list[str]:
    if declaration.keyword == "rule":
        return _rule(declaration, unit.written[declaration], unit)
    return _indented([_plain_line(line) for line in LINE_BREAK.split(declaration.text)])


def _plain_line(line: str) -> str:
    out, previous = "", "("
    for piece in _PIECE.findall(line):
        if piece[0] == "#":
            return f"{out}  {piece}".strip()
        out += piece if previous in "({" or piece in "(),}" else f" {piece}"
        previous = piece
    return out


def _rule(declaration: Declaration, written: WrittenRule, unit: Unit) -> list[str]:
    text, bar = declaration.text, declaration.bar
    spacer = _Spacer(text, written, unit)
    code = dict(spacer.lines(declaration.premise_lines, premises=True))
    conclusion = dict(spacer.lines(declaration.conclusion_lines, premises=False))
    if bar:
        shown = [
            *code.values(),
            *(line for at, line in conclusion.items() if at < written.conclusion.span.end),
        ]
        code[bar.start] = "-" * max(3, *map(len, shown))
    code |= conclusion
    header_end = min(code)
    comments = {found.start(): found[0].rstrip() for found in re.finditer(r"#[^\r\n]*", text)}
    name = declaration.declares[0].span
    lines, previous = [f"rule {text[name.start : name.end]}:"], name.end
    for at, piece in sorted((code | comments).items()):
        same_line = at > previous and not LINE_BREAK.search(text, previous, at)
        if same_line and at in comments:
            lines[-1] += f"  {piece}"
        elif same_line and at == header_end and not bar:
            lines[-1] += f" {piece}"
        else:
            lines.append(piece)
        previous = at
    return _indented(lines)


class _Spacer:
    def __init__(self, text: str, written: WrittenRule, unit: Unit) -> None:
        self._text, self._scope = text, unit.scope
        self._uses = {use.span.start: use for use in written.uses}
        places = (*written.premises, written.conclusion)
        self._arrows = {place.arrow.start for place in places if place.arrow}
        self._set_braces = {
            at
            for p, place in zip(written.rule.premises, written.premises, strict=True)
            if p.bound
            for at in (place.span.start, place.span.end - 1)
        }

    def lines(self, spans: tuple[Span, ...], *, premises: bool) -> Iterator[tuple[int, str]]:
        tokens = [
            t
            for t in self._scope.lexer.tokens(self._text, spans, premises=premises)
            if t.kind not in (LINE_END, END)
        ]
        gaps, in_index = [], False
        for n, token in enumerate(tokens):
            before = tokens[n - 1]
            gaps.append(
                "" if in_index or not self._spaced(before, token, tokens[n - 2] if n > 1 else None) else " "
            )
            in_index = token.kind in (SUBSCRIPT, EXPONENT) or (in_index and token.text != "}")
        n = 0
        for start, end in spans:
            pieces: list[str] = []
            while n < len(tokens) and tokens[n].start < end:
                typed = "_" * (tokens[n].kind == SUFFIX) + self._text[tokens[n].start : tokens[n].end]
                merges = (
                    pieces and tokens[n].kind != SUFFIX and self._scope.lexer.would_merge(pieces[-1], typed)
                )
                pieces += [" " if merges else gaps[n], typed]
                n += 1
            yield start, "".join(pieces).strip()

    def _spaced(self, left: Token, right: Token, earlier: Token | None) -> bool:
        if right.kind in (SUFFIX, SUBSCRIPT, EXPONENT) or left.kind == OPEN_LABEL:
            return False
        if right.kind in (ARROW, NEGATIVE_ARROW):
            return right.start in self._arrows
        if right.kind == OPEN_LABEL or left.kind in (ARROW, NEGATIVE_ARROW):
            return right.text != ","
        if left.start in self._set_braces or right.start in self._set_braces:
            return right.text != ","
        for token, after in ((left, 1), (right, 0)):
            use = self._uses.get(token.start)
            if use and use.kind is Kind.MIXFIX:
                mixfix = self._scope.mixfix[use.name]
                if 0 < use.part + after < len(mixfix.parts):
                    return is_spaced(mixfix, use.part + after) or (
                        left.text[-1].isalnum() and right.text[0].isalnum()
                    )
        if right.text == "(":
            use = self._uses.get(left.start)
            is_call = (
                use is not None
                and use.kind in _APPLIED
                and (use.kind is not Kind.RELATION or bool(self._scope.relations[use.name].arity))
            )
            return not (is_call or left.text in ("(", "}"))
        is_sign = left.text == "-" and (
            earlier is None
            or earlier.text == "where"
            or not (earlier.text[0].isalnum() or earlier.text == ")")
        )
        return not (left.text == "(" or right.text in (",", ")") or is_sign)
