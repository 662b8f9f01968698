"""Completion. It goes by the syntax tree of the text before the cursor, which is seldom valid."""

import re
from collections.abc import Iterable, Iterator
from itertools import count, islice
from typing import NamedTuple

from tss.core.formulas import DEFAULT
from tss.core.properties import PROPERTIES
from tss.core.sorts import NAT
from tss.diagnostics.edits import indentation
from tss.explain.blocks import listing
from tss.explain.notation import PART_NAMES
from tss.ide.headings import heading
from tss.syntax.declarations import Kind
from tss.syntax.lexer import EXPONENT, SUBSCRIPT
from tss.syntax.lexical import ARROW_TIP, KEYWORDS
from tss.syntax.names import NAME, normal
from tss.syntax.patterns import HOLE
from tss.syntax.problems import Span
from tss.syntax.scanner import NAME_KINDS, Leaf, LeafKind
from tss.syntax.scope import NameInfo, Scope
from tss.syntax.text import line_start
from tss.syntax.tree import SyntaxTree
from tss.syntax.unit import Unit

MOST_ITEMS = 100
# These limit how far back the patterns below search, which takes quadratic time.
_LONGEST_LINE = 500
_LONGEST_WORD = 80
_WORD_BEFORE = re.compile(rf"{NAME}$")
_PROPERTY_BEFORE = re.compile(r"[\w-]*$")
# The `_` of `y_{i}` opens the subscript.
_WORD = re.compile(rf"{NAME}(?<!_(?=\{{))")
_PROPERTY = re.compile(r"[\w-]+")
_OPENING = re.compile(r"\(|\^\{")
_AFTER_ONE_PROPERTY = re.compile(r"check\s+[\w-]+\s+\w*$")
_AFTER_PATTERN = re.compile(r'["”]\s+$')
_AFTER_SUFFIX_MARK = re.compile(rf"{ARROW_TIP}_$")
_SNIPPETS = (
    ("rule (axiom)", "rule ${1:Name}: ${2:t} --${3:a}--> ${4:u}"),
    (
        "rule (with premises)",
        "rule ${1:Name}:\n  ${2:x} --${3:a}--> ${4:x'}\n  ---------------\n  ${5:t} --${3:a}--> ${6:u}",
    ),
)


class Item(NamedTuple):
    label: str
    kind: str
    detail: str = ""
    snippet: str | None = None


class Completions(NamedTuple):
    replaced: Span
    """This is the whole word at the cursor, with any part that lies after it."""
    items: list[Item]
    """The best comes first. More than `MOST_ITEMS` are never listed: the client is then told to ask again."""


class _Context(NamedTuple):
    """What stands before the cursor."""

    tree: SyntaxTree
    """This is the tree of the declaration up to the cursor."""
    keyword: str
    is_property: bool
    lead: str
    """This is the line up to the word that is being typed."""
    typed: str


def complete(unit: Unit, offset: int) -> Completions:
    text, placed = unit.file.text, unit.file.at(offset)
    context = _context(text, placed.start if placed else offset, offset)
    lead = context.lead
    items: Iterable[Item]
    if "#" in lead or lead.count('"') % 2:
        items = ()
    elif not lead.strip() and (placed is None or len(lead) <= len(indentation(text, placed.start))):
        items = _declarations()
    else:
        items = _in_declaration(unit.scope, context)
    start = offset - len(context.typed)
    word = (_PROPERTY if context.is_property else _WORD).match(text, start)
    end = max(word.end(), offset) if word else offset
    fitting = _fitting(items, normal(context.typed))
    has_arguments = _OPENING.match(text, end)
    if has_arguments or end > offset:
        fitting = [
            _within_text(item, keeps_call=not has_arguments) for item in fitting if item.kind != "snippet"
        ]
    return Completions(Span(start, end), fitting)


def _context(text: str, declaration_start: int, offset: int) -> _Context:
    before = text[declaration_start:offset]
    keyword = next(iter(before.split(maxsplit=1)), "")
    # The words of an earlier comment count as code, so a variable that it mentions is offered too.
    tree = SyntaxTree(before.replace("#", " "))
    is_property = keyword == "check" and not _has_word(tree, "of")
    line = text[max(line_start(text, offset), offset - _LONGEST_LINE) : offset]
    found = (_PROPERTY_BEFORE if is_property else _WORD_BEFORE).search(line[-_LONGEST_WORD:])
    typed = found[0] if found else ""
    return _Context(tree, keyword, is_property, lead=line.removesuffix(typed), typed=typed)


def _has_word(tree: SyntaxTree, *words: str) -> bool:
    """A word counts only once there is white space on both its sides."""
    leaves = tree.leaves
    return any(
        leaf.text in words and before.text.isspace() and after.text.isspace()
        for before, leaf, after in zip(leaves, leaves[1:], leaves[2:], strict=False)
    )


def _in_declaration(scope: Scope, context: _Context) -> Iterable[Item]:
    tree, lead = context.tree, context.lead
    match context.keyword:
        case "check":
            return _properties(tree) if context.is_property else _relations(scope, in_check=True)
        case "relation" if tree.open_parentheses():
            return _sets(scope)
        case "param" if _has_word(tree, "in", "∈"):
            return _sets(scope)
        case "op" if _AFTER_PATTERN.search(lead):
            return [Item(side, "keyword") for side in ("left", "right")]
        case "rule" if lead.endswith((EXPONENT, SUBSCRIPT)):
            return _parameters(scope, only_nat=lead.endswith(EXPONENT))
        case "rule" if colon := tree.first(LeafKind.COLON):
            if _AFTER_SUFFIX_MARK.search(lead):
                return _relations(scope, in_check=False)
            return _names(scope, tree, colon, normal(context.typed))
        case _:
            return ()


def _fitting(items: Iterable[Item], typed: str) -> list[Item]:
    """A word that is complete comes first, so that taking the first item never makes it another word."""
    folded = typed.casefold()

    def rank(item: Item) -> tuple[bool, bool]:
        return item.label != typed, not item.label.casefold().startswith(folded)

    return sorted(islice((item for item in items if folded in item.label.casefold()), MOST_ITEMS), key=rank)


def _within_text(item: Item, *, keeps_call: bool) -> Item:
    """In place of a word that is already written, an item must not repeat what follows that word."""
    return item if keeps_call and item.kind != Kind.MIXFIX.value else item._replace(snippet=None)


def _declarations() -> Iterator[Item]:
    yield from (Item(keyword, "keyword") for keyword in KEYWORDS)
    yield from (Item(label, "snippet", snippet=snippet) for label, snippet in _SNIPPETS)


def _properties(tree: SyntaxTree) -> Iterator[Item]:
    if _AFTER_ONE_PROPERTY.search(tree.text):
        yield Item("of", "keyword")
        return
    for prop in PROPERTIES:
        origin, destination = (
            listing(PART_NAMES[p] for p in sorted(parts)) for parts in (prop.origin, prop.destination)
        )
        yield Item(
            prop.name, "property", f"({prop.numeral}) for each {origin}, finitely many of {destination}"
        )


def _sets(scope: Scope) -> Iterator[Item]:
    return (Item(name, Kind.SET.value) for name in scope.sorts)


def _parameters(scope: Scope, *, only_nat: bool) -> Iterator[Item]:
    for entry in scope.names.values():
        if entry.kind is Kind.PARAMETER and (entry.sort is NAT or not only_nat):
            yield Item(entry.name, entry.kind.value, _detail(entry))


def _relations(scope: Scope, *, in_check: bool) -> Iterator[Item]:
    """Only a `check` line names `default`, and there a family has no index."""
    for name, entry in scope.relations.items():
        if name != DEFAULT or in_check:
            snippet = None if in_check else _call_snippet(entry)
            yield Item(name, Kind.RELATION.value, heading(entry).label, snippet)


def _names(scope: Scope, tree: SyntaxTree, colon: Leaf, typed: str) -> Iterator[Item]:
    """The rule's own variables come first."""
    body = [leaf for leaf in tree.leaves if leaf.start >= colon.end]
    for name in dict.fromkeys(normal(leaf.text) for leaf in body if leaf.kind in NAME_KINDS):
        if name not in scope.names and (entry := scope.lookup(name)):
            yield Item(name, entry.kind.value, _detail(entry))
    marks = [leaf.kind for leaf in tree.leaves if leaf.kind in (LeafKind.WHERE, LeafKind.CLOSE_BRACE)]
    in_conditions = marks[-1:] == [LeafKind.WHERE]
    hidden = (Kind.PREDICATE,) if in_conditions else (Kind.FUNCTION, Kind.CONDITION)
    # The list may be cut short, and must then still hold the name that has been typed.
    for entry in sorted(scope.names.values(), key=lambda entry: entry.name != typed):
        # A set stands in a term only to give a member without a name, as in `Chan(0)`.
        is_no_term = entry.kind is Kind.SET and (entry.sort.is_finite or entry.sort is NAT)
        if entry.kind not in hidden and not is_no_term:
            yield Item(entry.name, entry.kind.value, _detail(entry), _call_snippet(entry))
    for mixfix in scope.mixfix.values():
        first = mixfix.parts[0]
        if first[0].isalpha():
            holes = count(1)
            snippet = " ".join(f"${next(holes)}" if part == HOLE else _escaped(part) for part in mixfix.parts)
            yield Item(first, Kind.MIXFIX.value, mixfix.symbol, snippet)
    # A later token of an operator, such as `fi`, is offered only once it is complete.
    if typed in scope.tokens and typed not in scope.starting:
        yield Item(typed, Kind.MIXFIX.value, scope.tokens[typed][0].symbol)
    yield from (Item(word, "keyword") for word in ("where", "not", "for"))


def _detail(entry: NameInfo) -> str:
    if entry.kind in (Kind.PARAMETER, Kind.MEMBER):
        return f"{entry.kind.value} in {entry.sort.name}"
    return f"{entry.kind.value} {heading(entry).label}" if entry.arity else entry.kind.value


def _escaped(text: str) -> str:
    return re.sub(r"[$}\\]", r"\\\g<0>", text)


def _call_snippet(entry: NameInfo) -> str | None:
    arity = 1 if entry.kind is Kind.SET else entry.arity
    return f"{entry.name}({', '.join(f'${n + 1}' for n in range(arity))})" if arity else None
