"""The syntax tree of one declaration. It keeps every character, and any text has one.

It shows what can be told without the file's operators; part 2 of `grammar/tss.lark` gives its shape. For
`rule A: f(x, y --> x`, where a parenthesis is missing, it is

    axiom(header(rule name(A) :) conclusion(formula(f parentheses(( item(x) , item(y arrow(-->) x)))))

There are three views, each built when it is first asked for: `leaves`, `lines` and `root`. Reading a valid
file asks for none.
"""

from __future__ import annotations

import re
from collections.abc import Iterator
from enum import StrEnum, auto
from functools import cached_property
from typing import Any, NamedTuple

from tss.syntax.grammar import tree_parser
from tss.syntax.lexical import BAR
from tss.syntax.problems import Span
from tss.syntax.scanner import Leaf, LeafKind, scan_other, scan_rule
from tss.syntax.text import line_start

_BAR = re.compile(BAR)
_UNPARSED = (LeafKind.SPACE, LeafKind.COMMENT)


class NodeKind(StrEnum):
    """These are the rules of the grammar."""

    RULE_WITH_BAR = auto()
    AXIOM = auto()
    OTHER = auto()
    HEADER = auto()
    NAME = auto()
    PREMISES = auto()
    CONCLUSION = auto()
    FORMULA = auto()
    ARROW = auto()
    LABEL = auto()
    PREMISE_SET = auto()
    BINDER = auto()
    CONDITIONS = auto()
    PARENTHESES = auto()
    BRACKETS = auto()
    BRACES = auto()
    ITEM = auto()


class Node:
    """A part of a declaration. The white space and comments within its span are among the tree's `leaves`."""

    __slots__ = ("children", "end", "kind", "start")

    def __init__(self, kind: str, children: list[Node | Leaf]) -> None:
        self.kind, self.children = kind, children
        self.start: int = children[0].start if children else 0
        self.end: int = children[-1].end if children else 0

    @property
    def span(self) -> Span:
        return Span(self.start, self.end)

    def outermost(self, kind: NodeKind) -> Iterator[Node]:
        """Gives the nodes of that kind below this one, from left to right, but none inside another."""
        waiting = self.children[::-1]
        while waiting:
            child = waiting.pop()
            if isinstance(child, Node) and child.kind == kind:
                yield child
            elif isinstance(child, Node):
                waiting += reversed(child.children)


class Line(NamedTuple):
    """A line that has code on it."""

    start: int
    indentation: str
    text: str
    """This runs from the first leaf of the code to the last."""
    code: list[Leaf]
    """White space and the comment are left out."""

    @property
    def span(self) -> Span:
        """This is the span of the code."""
        return Span(self.code[0].start, self.code[-1].end)

    @property
    def is_bar(self) -> bool:
        return _BAR.fullmatch(self.text) is not None


class SyntaxTree:
    def __init__(self, text: str) -> None:
        self.text = text

    @property
    def is_rule(self) -> bool:
        """A rule is known by its first letters, even if they are capitals or run on into its name."""
        return self.text[: len("rule")].lower() == "rule"

    @cached_property
    def leaves(self) -> list[Leaf]:
        """Their texts, put together, are the whole text."""
        return scan_rule(self.text) if self.is_rule else scan_other(self.text)

    @cached_property
    def lines(self) -> list[Line]:
        lines: list[Line] = []
        code: list[Leaf] = []
        indentation_start, newline = 0, LeafKind.NEWLINE
        for leaf in (*self.leaves, Leaf(newline, "", len(self.text))):
            if leaf.kind is newline:
                if code:
                    start, end = code[0].start, code[-1].end
                    lines.append(
                        Line(
                            indentation_start, self.text[indentation_start:start], self.text[start:end], code
                        )
                    )
                code, indentation_start = [], leaf.end
            elif leaf.kind not in _UNPARSED:
                code.append(leaf)
        return lines

    @cached_property
    def root(self) -> Node:
        if not self.is_rule:
            start = NodeKind.OTHER
        else:
            start = NodeKind.RULE_WITH_BAR if self.first(LeafKind.BAR) else NodeKind.AXIOM
        # Lark's types allow only for its own tokens and trees, but it works with any.
        parser: Any = tree_parser(Node).parse_interactive("", start=start)
        for leaf in self.leaves:
            if leaf.kind not in _UNPARSED:
                parser.feed_token(leaf)
        root: Node = parser.feed_eof()
        return root

    @property
    def comments(self) -> list[Leaf]:
        # Most rules have none, and then need not be scanned.
        return [leaf for leaf in self.leaves if leaf.kind is LeafKind.COMMENT] if "#" in self.text else []

    def first(self, kind: LeafKind) -> Leaf | None:
        return next((leaf for leaf in self.leaves if leaf.kind is kind), None)

    def code_on_line(self, offset: int) -> Span:
        """Gives the span of the code on the line that holds the offset. It is empty if there is none."""
        start = line_start(self.text, offset)
        line = next((line for line in self.lines if line.start == start), None)
        return line.span if line else Span(offset, offset)

    def open_parentheses(self) -> list[Node]:
        """Gives the groups that are still open where the text ends, the outermost first."""
        groups = []
        node: Node | Leaf = self.root
        while isinstance(node, Node) and node.children:
            last = node.children[-1]
            if node.kind == NodeKind.PARENTHESES and last.kind is not LeafKind.CLOSE_PARENTHESIS:
                groups.append(node)
            node = last
        return groups
