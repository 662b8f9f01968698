"""Which argument of which operator is being typed.

The syntax tree of the text before the cursor gives the parentheses that are open. Within each, the file's
patterns decide what a comma or a word belongs to.
"""

from bisect import bisect_left
from dataclasses import dataclass
from itertools import groupby
from operator import attrgetter

from tss.ide import built_ins
from tss.ide.headings import Heading, call_heading, heading, pattern_heading
from tss.syntax.declarations import Kind
from tss.syntax.lexer import ARROW, EXPONENT, LINE_END, NEGATIVE_ARROW, OPEN_LABEL, SUFFIX, WORD, Token
from tss.syntax.patterns import HOLE, Mixfix
from tss.syntax.problems import Span
from tss.syntax.scanner import LeafKind
from tss.syntax.scope import NameInfo, Scope
from tss.syntax.tree import Node, NodeKind, SyntaxTree
from tss.syntax.unit import Unit

_ENDS_A_TERM = (ARROW, NEGATIVE_ARROW, OPEN_LABEL, LINE_END)
_LONGEST_POWER = 6
"""`g^{i+1}` has this many tokens."""


@dataclass
class _OpenPattern:
    mixfix: Mixfix
    tokens_read: int = 1

    @property
    def awaited(self) -> str | None:
        return next(iter(self.mixfix.tokens[self.tokens_read :]), None)

    @property
    def argument(self) -> int:
        last_token = self.mixfix.token_places[self.tokens_read - 1]
        return min(self.mixfix.parts[:last_token].count(HOLE), self.mixfix.arity - 1)


def enclosing_call(unit: Unit, offset: int) -> tuple[Heading, int] | None:
    """Gives the innermost operator that is still open at the cursor, and the number of the argument there."""
    placed = unit.file.at(offset)
    if placed is None or not placed.declaration.text.startswith(("rule", "define")):
        return None
    tree = SyntaxTree(unit.file.text[placed.start : offset])
    tokens = unit.scope.lexer.tokens(tree.text, _lines_after_header(tree), conditions=not tree.is_rule)
    end = len(tokens)
    for group in reversed([tree.root, *tree.open_parentheses()]):
        patterns, commas = _follow_patterns(_directly_in(group, tokens, end), unit.scope)
        if patterns:
            return pattern_heading(patterns[-1].mixfix), patterns[-1].argument
        end = _index_at(tokens, group.start)
        applied = _applied_name(tokens[max(end - _LONGEST_POWER, 0) : end], unit.scope)
        if applied and applied.arity:
            return heading(applied, unit.scope), commas
        if not applied and end and (built_in := _built_in_heading(tokens[end - 1], unit.scope)):
            return built_in, commas
    return None


def _built_in_heading(name: Token, scope: Scope) -> Heading | None:
    for built_in in built_ins.available(scope):
        if built_in.usage.startswith(f"{name.text}("):
            parameters = built_in.usage[len(name.text) + 1 : -1].split(", ")
            return call_heading(name.text, parameters, Kind.FUNCTION)
    return None


def _lines_after_header(tree: SyntaxTree) -> list[Span]:
    """A line that has only its indentation so far counts, since it ends the formula above it."""
    header_end = tree.first(LeafKind.COLON if tree.is_rule else LeafKind.WORD)
    leaves = [leaf for leaf in tree.leaves if header_end is None or leaf.start >= header_end.end]
    runs = groupby(leaves, key=lambda leaf: leaf.kind in (LeafKind.NEWLINE, LeafKind.COMMENT))
    lines = [list(run) for is_break, run in runs if not is_break]
    return [Span(line[0].start, line[-1].end) for line in lines]


def _index_at(tokens: list[Token], offset: int) -> int:
    return bisect_left(tokens, offset, key=attrgetter("start"))


def _directly_in(group: Node, tokens: list[Token], end: int) -> list[Token]:
    """Gives the group's tokens up to the index `end`, less those in further parentheses."""
    found, start = [], _index_at(tokens, group.start)
    for inner in group.outermost(NodeKind.PARENTHESES):
        found += tokens[start : _index_at(tokens, inner.start)]
        start = _index_at(tokens, inner.end)
    return found + tokens[start:end]


def _follow_patterns(tokens: list[Token], scope: Scope) -> tuple[list[_OpenPattern], int]:
    """Gives the patterns that are open after the tokens, and the number of commas that no pattern took."""
    patterns: list[_OpenPattern] = []
    commas = depth = 0
    for token in tokens:
        if _continue_pattern(patterns, token):
            continue
        # The commas of `{a, b}` and `s[x ↦ 1, y ↦ 2]` separate no arguments.
        if scope.has_collections and token.text not in scope.tokens:
            depth = max(depth + (token.text in ("{", "[")) - (token.text in ("}", "]")), 0)
        if depth:
            continue
        if token.text == ",":
            commas += 1
        if token.text in (",", ")") or token.kind in _ENDS_A_TERM:
            patterns.clear()
            continue
        begun = (m for m in scope.tokens.get(token.text, ()) if m.tokens[0] == token.text and _needs_help(m))
        if mixfix := next(begun, None):
            patterns.append(_OpenPattern(mixfix))
    return patterns, commas


def _needs_help(mixfix: Mixfix) -> bool:
    """One token leaves no doubt, and parentheses are followed on their own."""
    return len(mixfix.tokens) > 1 and mixfix.arity > 0 and "(" not in mixfix.tokens


def _continue_pattern(patterns: list[_OpenPattern], token: Token) -> bool:
    """Gives the token to the innermost pattern that awaits it, which ends those inside that one."""
    for place in reversed(range(len(patterns))):
        pattern = patterns[place]
        if pattern.awaited == token.text:
            pattern.tokens_read += 1
            del patterns[place + 1 :]
            if pattern.awaited is None and not pattern.mixfix.open_right:
                patterns.pop()
            return True
    return False


def _applied_name(before: list[Token], scope: Scope) -> NameInfo | None:
    """Finds the name among the last tokens before a parenthesis."""
    exponents = [n for n, token in enumerate(before) if token.kind == EXPONENT]
    if exponents and before[-1].text == "}":
        before = before[: exponents[-1]]
    if not before or before[-1].kind not in (WORD, SUFFIX):
        return None
    return (scope.relations if before[-1].kind == SUFFIX else scope.names).get(before[-1].text)
