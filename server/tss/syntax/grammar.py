"""The parsers for the two parts of `grammar/tss.lark`. Each is built when it is first needed."""

from functools import cache
from pathlib import Path

from lark import Lark

_SECOND_PART = "// ---- Part 2"


def _parts() -> list[str]:
    packaged = Path(__file__).with_name("tss.lark")
    path = packaged if packaged.exists() else Path(__file__).parents[3] / "grammar" / "tss.lark"
    # Lark is slow to read a grammar, and a valid file needs only the first part.
    first, heading, second = path.read_text(encoding="utf-8").partition(_SECOND_PART)
    return [first, heading + second]


@cache
def declaration_parser() -> Lark:
    first, _ = _parts()
    return Lark(first, parser="lalr", maybe_placeholders=False)


@cache
def tree_parser(node_class: type) -> Lark:
    _, second = _parts()
    starts = ["rule_with_bar", "axiom", "other"]
    return Lark(second, parser="lalr", lexer="basic", start=starts, tree_class=node_class)
