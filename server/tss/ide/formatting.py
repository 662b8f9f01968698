"""Lays a file out in one style. It keeps the author's tokens, line breaks and comments.

The result is read again, and each declaration that does not mean what it meant is left as it was.
"""

from collections.abc import Iterable

from tss.ide.notations import notation_lines
from tss.ide.spacing import Spacer
from tss.syntax.declarations import Declaration
from tss.syntax.lexical import SHORTEST_BAR
from tss.syntax.reader import Reader
from tss.syntax.scanner import LeafKind
from tss.syntax.text import LINE_END, line_end_of
from tss.syntax.tree import SyntaxTree
from tss.syntax.unit import Unit

_INDENT = "  "
_BEFORE_COMMENT = "  "
_ATTEMPTS = 2
"""The second attempt leaves alone the declarations whose meaning the first one changed."""


def formatted(reader: Reader, text: str) -> str | None:
    """Gives None if the file has errors, since where a declaration ends could then be misjudged."""
    unit = reader.read(text)
    if any(error.placed.file is unit.file for error in unit.errors) or len(unit.written) < _rule_count(unit):
        return None
    layouts = {d: _layout(d, unit) for d in unit.file.declarations}
    for _ in range(_ATTEMPTS):
        result = _assembled(unit, layouts)
        again = reader.read(result)
        if len(again.file.declarations) != len(unit.file.declarations):
            break
        pairs = zip(unit.file.declarations, again.file.declarations, strict=True)
        changed = [old for old, new in pairs if _meaning(old, unit) != _meaning(new, again)]
        if not changed:
            return text if len(again.errors) > len(unit.errors) else result
        layouts |= {d: _indented(line.strip() for line in LINE_END.split(d.text)) for d in changed}
    return text


def _rule_count(unit: Unit) -> int:
    return len({d for file in unit.files for d in file.declarations if d.keyword == "rule"})


def _meaning(declaration: Declaration, unit: Unit) -> object:
    rule = unit.written[declaration].rule if declaration in unit.written else None
    words = [word.text for word in (*declaration.mentions, *declaration.properties)]
    declared = [(d.name, d.meaning) for d in unit.declared_by(declaration)]
    calculus, equation = unit.scope.calculus, unit.scope.equations.get(declaration)
    judgement = calculus.judgements.get(declaration)
    return (
        declaration.keyword,
        declared,
        words,
        rule and (rule.premises, rule.conclusion, rule.conditions),
        [(read.production, read.binder) for read in calculus.productions.get(declaration, ())],
        judgement and judgement.judgement,
        equation and equation.equation,
    )


def _assembled(unit: Unit, layouts: dict[Declaration, list[str]]) -> str:
    """Joins the declarations with the comments between them, and no two blank lines in a row."""
    file = unit.file
    lines: list[str] = []
    done = 0
    for start, declaration in (*zip(file.starts, file.declarations, strict=True), (len(file.text), None)):
        between = [line.strip() for line in LINE_END.split(file.text[done:start])]
        if done and (trailing := between.pop(0)):
            lines[-1] += f"{_BEFORE_COMMENT}{trailing}"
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
        name = declaration.subject.span
        header = f"rule {declaration.text[name.start : name.end]}:"
        lines = _with_comments(declaration, header, name.end, _rule_code(declaration, unit))
    elif declaration.keyword == "define":
        code = dict(Spacer(declaration, unit).lines(declaration.equation_lines))
        lines = _with_comments(declaration, "define", len("define") - 1, code)
    elif declaration.productions or declaration.keyword == "judgement":
        code = notation_lines(declaration, unit.scope)
        lines = _with_comments(declaration, code.pop(0), 0, code)
    else:
        lines = _plain_lines(declaration.tree)
    return _indented(lines)


def _plain_lines(tree: SyntaxTree) -> list[str]:
    lines = [""]
    for leaf in tree.leaves:
        if leaf.kind is LeafKind.NEWLINE:
            lines.append("")
        elif leaf.kind is LeafKind.COMMENT:
            lines[-1] = f"{lines[-1]}{_BEFORE_COMMENT}{leaf.text}".strip()
        elif leaf.kind is not LeafKind.SPACE:
            is_tight = not lines[-1] or lines[-1].endswith(("(", "{")) or leaf.text in ("(", ")", ",", "}")
            lines[-1] += leaf.text if is_tight else f" {leaf.text}"
    return lines


def _with_comments(declaration: Declaration, first: str, previous: int, code: dict[int, str]) -> list[str]:
    """Puts the code and the comments after `first`, which stands on the line of the offset `previous`."""
    text = declaration.text
    comments = {leaf.start: leaf.text.rstrip() for leaf in declaration.tree.comments}
    lines = [first]
    for at, piece in sorted((code | comments).items()):
        same_line = at > previous and not LINE_END.search(text, previous, at)
        if same_line and at in comments:
            lines[-1] += f"{_BEFORE_COMMENT}{piece}"
        elif same_line and not declaration.bar:
            lines[-1] += f" {piece}"
        else:
            lines.append(piece)
        previous = at
    return lines


def _rule_code(declaration: Declaration, unit: Unit) -> dict[int, str]:
    """Gives each line after the header as it should be, by the offset where it starts now."""
    written = unit.written[declaration]
    code = dict(Spacer(declaration, unit).lines((*declaration.premise_lines, *declaration.conclusion_lines)))
    if declaration.bar:
        # The bar is as wide as the formulas, whatever lines of side conditions follow.
        widths = [len(line) for at, line in code.items() if at < written.conclusion.span.end]
        code[declaration.bar.start] = "-" * max(SHORTEST_BAR, *widths)
    return code
