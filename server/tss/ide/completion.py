"""Completion. It goes by the syntax tree of the text before the cursor, which is seldom valid."""

import re
from collections.abc import Iterable, Iterator
from itertools import count, islice
from typing import NamedTuple

from tss.core.formulas import DEFAULT
from tss.core.properties import DETERMINISTIC, PROPERTIES
from tss.core.sorts import INT, NAT
from tss.diagnostics.edits import indentation
from tss.explain.blocks import listing
from tss.explain.notation import PART_NAMES
from tss.ide import built_ins
from tss.ide.headings import heading
from tss.ide.notations import judgement_gaps, judgement_named
from tss.syntax.declarations import Kind
from tss.syntax.lexer import EXPONENT, SUBSCRIPT, WORD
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
_IN_ATTRIBUTES = re.compile(r"(?:\s\[|\[(?:left|right|level|binds)\b[^\]]*,)\s*$")
_IN_BINDS = re.compile(r"[\[,]\s*binds\s[^\],]*$")
_SNIPPETS = (
    ("rule (axiom)", "rule ${1:Name}: ${2:t} --${3:a}--> ${4:u}"),
    (
        "rule (with premises)",
        "rule ${1:Name}:\n  ${2:x} --${3:a}--> ${4:x'}\n  ---------------\n  ${5:t} --${3:a}--> ${6:u}",
    ),
    ("sort (productions)", "sort ${1:Exp} ::= ${2:n} | ${3:e1 + e2} [${4:left 10}]"),
    ("sort (with a binder)", "sort ${1:Exp} ::= ${2:x} | λ${2:x}.${3:e} [level 10, binds ${2:x} in ${3:e}]"),
    ("sort (maps)", "sort ${1:Store} = map(${2:Id}, ${3:Val})"),
    ("sort (finite sets)", "sort ${1:Names} = finset(${2:Name})"),
    ("judgement (arrow)", "judgement ${1:e} --> ${1:e}'"),
    ("judgement (own notation)", "judgement ${1:big}: ${2:e} ${3:⇓} ${4:v}"),
    ("define (equation)", "define ${1:f}(${2:x}) = ${3:x}"),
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
        case "var" if _has_word(tree, "in", "∈"):
            return _sorts(scope)
        case "function" if tree.open_parentheses():
            return _holes(scope)
        case "function" if lead.split()[-1:] in (["in"], ["∈"]):
            return _sorts(scope)
        case "sort":
            return _in_sort(scope, context)
        case "judgement" | "judgment":
            return _holes(scope)
        case "define":
            return _names(scope, tree, tree.leaves[0], normal(context.typed))
        case "op" | "function" if _AFTER_PATTERN.search(lead):
            return [Item(side, "keyword") for side in ("left", "right")]
        case "rule" if lead.endswith((EXPONENT, SUBSCRIPT)):
            return _parameters(scope, only_nat=lead.endswith(EXPONENT))
        case "rule" if colon := tree.first(LeafKind.COLON):
            if _AFTER_SUFFIX_MARK.search(lead):
                return _relations(scope, in_check=False)
            return _names(scope, tree, colon, normal(context.typed))
        case _:
            return ()


def _in_sort(scope: Scope, context: _Context) -> Iterable[Item]:
    if re.search("::=|⩴|∷=", context.tree.text):
        if _IN_ATTRIBUTES.search(context.lead):
            binds = Item(built_ins.BINDS.word, "keyword", built_ins.BINDS.meaning, built_ins.BINDS.snippet)
            return [
                *(Item(word, "keyword", meaning) for word, meaning in built_ins.ATTRIBUTES.items()),
                binds,
            ]
        if _IN_BINDS.search(context.lead):
            return _holes_of_production(scope, context.lead)
        hole = Item("hole", "snippet", "□, the hole of an evaluation context", "□")
        return [*_holes(scope), *_entries(scope, Kind.CONSTANT, Kind.OPERATOR, Kind.MEMBER), hole]
    if context.tree.open_parentheses():
        return _sorts(scope)
    return map(_built_in, built_ins.COLLECTIONS) if "=" in context.tree.text else ()


def _holes_of_production(scope: Scope, lead: str) -> Iterator[Item]:
    """After `binds` comes a parameter, then `in`, and then the holes of its scope."""
    before, _, attributes = lead.rpartition("[")
    written = attributes.rpartition("binds")[2].split()
    if len(written) == 1:
        yield Item("in", "keyword")
        return
    production = re.split(r"::=|⩴|∷=|(?<!\S)\|(?!\S)", before)[-1]
    for token in scope.lexer.tokens(production, [Span(0, len(production))]):
        entry = scope.lookup(token.text) if token.kind == WORD else None
        if entry and entry.kind is (Kind.VARIABLE if written else Kind.PARAMETER):
            yield Item(token.text, entry.kind.value, _detail(entry, scope))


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
    yield from (Item(keyword, "keyword") for keyword in KEYWORDS if keyword != "judgment")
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
    yield Item(DETERMINISTIC.name, "property", "for each source and label, at most one target")


def _sets(scope: Scope) -> Iterator[Item]:
    names = [*scope.sorts, *([] if INT.name in scope.sites else [INT.name])]
    return (Item(name, Kind.SET.value) for name in names)


def _sorts(scope: Scope) -> list[Item]:
    return [*(Item(name, Kind.SORT.value) for name in scope.declared_sorts), *_sets(scope)]


def _holes(scope: Scope) -> list[Item]:
    return [*_entries(scope, Kind.VARIABLE, Kind.PARAMETER), *_sorts(scope)]


def _entries(scope: Scope, *kinds: Kind) -> Iterator[Item]:
    return (_named(entry, scope) for entry in scope.names.values() if entry.kind in kinds)


def _named(entry: NameInfo, scope: Scope) -> Item:
    return Item(entry.name, entry.kind.value, _detail(entry, scope), _call_snippet(entry))


def _built_in(built_in: built_ins.BuiltIn) -> Item:
    """A word that only stands for a symbol is of no use to a client without snippets."""
    kind = Kind.FUNCTION.value if built_in.snippet else "keyword"
    is_alias = built_in.word not in built_in.spellings
    return Item(built_in.word, "snippet" if is_alias else kind, built_in.meaning, built_in.snippet)


def _notations(scope: Scope) -> Iterator[Item]:
    """A judgement is found by its name, which is easier to type than `⇓` or `⊢`."""
    for declaration, written in scope.calculus.judgements.items():
        if written.judgement.is_arrow:
            continue
        snippet = shown = ""
        parts = enumerate(written.parts, 1)
        gaps = [*judgement_gaps(declaration, written), False]
        for token, is_spaced in zip(written.judgement.layout, gaps, strict=True):
            number, span = next(parts) if token == HOLE else (0, None)
            text = " ".join(declaration.text[span.start : span.end].split()) if span else token
            snippet += (f"${{{number}:{_escaped(text)}}}" if span else _escaped(text)) + " " * is_spaced
            shown += text + " " * is_spaced
        yield Item(written.judgement.name, "snippet", shown, snippet)
    words = sorted(token for token in scope.notations.tokens if token[0].isalpha())
    yield from (Item(word, Kind.NOTATION.value) for word in words)


def _parameters(scope: Scope, *, only_nat: bool) -> Iterator[Item]:
    for entry in scope.names.values():
        if entry.kind is Kind.PARAMETER and (entry.sort is NAT or not only_nat):
            yield Item(entry.name, entry.kind.value, _detail(entry, scope))


def _relations(scope: Scope, *, in_check: bool) -> Iterator[Item]:
    """Only a `check` line names `default`, and there a family has no index."""
    for name, entry in scope.relations.items():
        if name != DEFAULT or in_check:
            snippet = None if in_check else _call_snippet(entry)
            yield Item(name, Kind.RELATION.value, heading(entry, scope).label, snippet)


def _names(scope: Scope, tree: SyntaxTree, header_end: Leaf, typed: str) -> Iterator[Item]:
    """The rule's own variables come first."""
    body = [leaf for leaf in tree.leaves if leaf.start >= header_end.end]
    for name in dict.fromkeys(normal(leaf.text) for leaf in body if leaf.kind in NAME_KINDS):
        if name not in scope.names and (entry := scope.lookup(name)):
            yield Item(name, entry.kind.value, _detail(entry, scope))
    # The braces of a map or a set do not end the conditions, as those of a premise set do.
    closes = tree.first(LeafKind.FOR) is not None or not scope.has_collections
    ends = (LeafKind.WHERE, LeafKind.CLOSE_BRACE) if closes else (LeafKind.WHERE,)
    in_conditions = [leaf.kind for leaf in tree.leaves if leaf.kind in ends][-1:] == [LeafKind.WHERE]
    may_be_condition = in_conditions or (scope.is_calculus and tree.is_rule and not tree.first(LeafKind.BAR))
    in_formulas = tree.is_rule and not in_conditions
    is_shown = {
        Kind.PREDICATE: in_formulas,
        Kind.FUNCTION: in_conditions or scope.is_calculus,
        Kind.CONDITION: may_be_condition,
        Kind.SORT: in_conditions,
    }
    # The list may be cut short, and must then still hold the name that has been typed.
    for entry in sorted(scope.names.values(), key=lambda entry: entry.name != typed):
        # A set stands in a term only to give a member without a name, as in `Chan(0)`.
        is_no_term = entry.kind is Kind.SET and (entry.sort.is_finite or entry.sort in (NAT, INT))
        is_notation = entry.kind is Kind.PREDICATE and judgement_named(scope, entry.name)
        if is_shown.get(entry.kind, True) and not is_no_term and not is_notation:
            yield _named(entry, scope)
    for mixfix in scope.mixfix.values():
        first = mixfix.parts[0]
        if first[0].isalpha():
            holes = count(1)
            snippet = " ".join(f"${next(holes)}" if part == HOLE else _escaped(part) for part in mixfix.parts)
            yield Item(first, Kind.MIXFIX.value, mixfix.symbol, snippet)
    # A later token of an operator, such as `fi`, is offered only once it is complete.
    if typed in scope.tokens and typed not in scope.starting:
        yield Item(typed, Kind.MIXFIX.value, scope.tokens[typed][0].symbol)
    if in_formulas:
        yield from _notations(scope)
    for built_in in built_ins.available(scope):
        is_free = built_in.word and built_in.word not in scope.names and built_in.word not in scope.tokens
        if is_free and (may_be_condition or not built_in.is_for_conditions):
            yield _built_in(built_in)
    yield from (Item(word, "keyword") for word in ("where", "not", "for") if tree.is_rule or word != "for")


def _detail(entry: NameInfo, scope: Scope) -> str:
    if entry.kind in (Kind.PARAMETER, Kind.MEMBER, Kind.VARIABLE) and entry.sorts:
        return f"{entry.kind.value} in {entry.sort.name}"
    return f"{entry.kind.value} {heading(entry, scope).label}" if entry.arity else entry.kind.value


def _escaped(text: str) -> str:
    return re.sub(r"[$}\\]", r"\\\g<0>", text)


def _call_snippet(entry: NameInfo) -> str | None:
    arity = 1 if entry.kind is Kind.SET else entry.arity
    return f"{entry.name}({', '.join(f'${n + 1}' for n in range(arity))})" if arity else None
