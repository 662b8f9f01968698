"""Which relations an invalid declaration might belong to, judged from its syntax tree.

When in doubt the answer is all of them: a verdict that ignored one of a relation's rules could be wrong.
"""

import re
from collections.abc import Iterator

from tss.core.formulas import DEFAULT
from tss.core.symbols import PredicateSymbol, RelationSymbol, Symbol
from tss.syntax import lexical
from tss.syntax.declarations import Declaration, Kind
from tss.syntax.names import names_in, normal
from tss.syntax.scanner import NAME_KINDS, LeafKind
from tss.syntax.scope import Scope
from tss.syntax.text import LINE_END
from tss.syntax.tree import Line, SyntaxTree

_HEADS = frozenset((*lexical.POSITIVE_ARROWS, lexical.SHORT_ARROW, "-/->"))
_PIECE_OF_ARROW = re.compile(f"{lexical.LABEL_OPENER}|[>{lexical.LONG_DASHES}]")
_PIECE_OF_FORMULA = re.compile("[>→⟶(]")
_CODE_AFTER_COMMENT = re.compile(rf"(?:{lexical.FOREIGN_COMMENT_END})\s*\S")
_MISTYPED_HEADER = re.compile(r"\s*[\w' ]+:")


class Damage:
    """Remembers the answers for one scope, as most errors outlast a keystroke."""

    def __init__(self, scope: Scope) -> None:
        self._scope = scope
        self._known: dict[Declaration, set[Symbol] | None] = {}

    def note(self, declaration: Declaration, tree: SyntaxTree) -> None:
        """Judges an invalid rule while its tree is at hand, so that the tree need not be kept."""
        if declaration not in self._known:
            self._known[declaration] = damaged_by(tree, self._scope)

    def of(self, declarations: list[Declaration]) -> list[set[Symbol] | None]:
        known = self._known
        self._known = {
            d: known[d] if d in known else damaged_by(SyntaxTree(d.text), self._scope) for d in declarations
        }
        return list(self._known.values())


def damaged_by(tree: SyntaxTree, scope: Scope) -> set[Symbol] | None:
    """Gives the symbols of the relations and predicates, or None if it could be any of them."""
    if not tree.is_rule and LINE_END.search(tree.text):
        # This may be a whole file in another language, which is not worth scanning.
        return None
    lines = tree.lines
    if len(lines) == 1 and _holds_no_rule(lines[0]):
        return set()
    if not lines or _first_word(lines[0]) != "rule":
        return None
    header, *body = lines
    if any(_first_word(line) in lexical.KEYWORDS or '"' in line.text for line in body):
        return None
    bars = [number for number, line in enumerate(body) if line.is_bar]
    if not bars:
        after_conclusion = body[1:] if header.text.endswith(":") else body
        return _mentioned(lines, scope) if _are_conditions(after_conclusion) else None
    # A mistyped `rule` makes two rules one. So be sure of the shape before leaving out the premises.
    bar = bars[0]
    premises, conclusion = body[:bar], body[bar + 1 :]
    is_one_rule = (
        len(bars) == 1
        and _is_bare_header(header)
        and _are_conditions(conclusion[1:])
        and all(line.indentation == body[bar].indentation and _mentioned([line], scope) for line in premises)
        and not any(_MISTYPED_HEADER.match(line.indentation + line.text) for line in body)
    )
    return _mentioned(conclusion, scope) if is_one_rule else None


def _holds_no_rule(line: Line) -> bool:
    """Recognises a comment in another language's style, and a `check` line with a typo in it."""
    text = line.text
    if re.match(lexical.FOREIGN_COMMENT, text):
        return text.startswith(lexical.FOREIGN_LINE_COMMENTS) or not _CODE_AFTER_COMMENT.search(text)
    if not text.lower().startswith("check") or _PIECE_OF_FORMULA.search(text):
        return False
    words = [word.lower() for word in names_in(text)]
    return words[0] == "check" and set(words).intersection(lexical.KEYWORDS) == {"check"}


def _first_word(line: Line) -> str:
    return line.code[0].text.lower()


def _is_bare_header(line: Line) -> bool:
    match [leaf.kind for leaf in line.code]:
        case [LeafKind.KEYWORD, name] | [LeafKind.KEYWORD, name, LeafKind.COLON]:
            return name in NAME_KINDS
        case _:
            return False


def _are_conditions(lines: list[Line]) -> bool:
    return all(line.text.startswith("where") for line in lines)


def _mentioned(lines: list[Line], scope: Scope) -> set[Symbol] | None:
    """Gives None unless the lines plainly hold formulas of declared relations or predicates."""
    arrows = {relation for line in lines for relation in _relations_of_arrows(line)}
    if not arrows <= scope.relations.keys():
        return None
    words = {normal(leaf.text) for line in lines for leaf in line.code if leaf.kind in NAME_KINDS}
    predicates = {word for word in words if (info := scope.names.get(word)) and info.kind is Kind.PREDICATE}
    # A notation's tokens cannot be told from an operator's without parsing, so any judgement may be meant.
    noted = {j.symbol for j in scope.judgements.values() if scope.notations.keys}
    if not arrows and (not predicates or any(_PIECE_OF_ARROW.search(line.text) for line in lines)):
        return None
    relations = arrows | (words & scope.relations.keys())
    return {*noted, *map(RelationSymbol, relations), *map(PredicateSymbol, predicates)}


def _relations_of_arrows(line: Line) -> Iterator[str]:
    for number, leaf in enumerate(line.code):
        if leaf.text in _HEADS:
            match line.code[number + 1 : number + 3]:
                case [mark, name] if mark.kind is LeafKind.SUFFIX_MARK and name.kind in NAME_KINDS:
                    yield normal(name.text) if name.start == mark.end else DEFAULT
                case _:
                    yield DEFAULT
