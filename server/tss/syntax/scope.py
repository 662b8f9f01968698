"""The names and operators that a file and its imports declare."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

from tss.core.formulas import DEFAULT, Relation
from tss.core.signature import Signature
from tss.core.sorts import NAT, TERM, ConstantSet, Sort
from tss.syntax.declarations import Declaration, Declared, Kind, Meaning, Word
from tss.syntax.lexer import Lexer
from tss.syntax.names import stems
from tss.syntax.patterns import HOLE, Mixfix
from tss.syntax.problems import Problem, Role, Undeclared, undeclared
from tss.syntax.spelling import Speller, nearest


class NameInfo(NamedTuple):
    """A name with its sets looked up. Rules that use it are read again when this changes."""

    name: str
    kind: Kind
    arity: int = 0
    sorts: tuple[ConstantSet, ...] = ()
    """These are the index sets of a family, or the one set of a parameter, a member or a set."""

    @property
    def sort(self) -> Sort:
        return self.sorts[0] if self.sorts else TERM


class Site(NamedTuple):
    declaration: Declaration
    declared: Declared


class Clash(NamedTuple):
    declaration: Declaration
    problem: Problem
    other: Site | None = None


@dataclass
class Trie:
    """Patterns by their parts, less a leading hole."""

    children: dict[str, Trie] = field(default_factory=dict)
    complete: Mixfix | None = None


class Scope:
    def __init__(self, declarations: Iterable[Declaration]) -> None:
        self.sites: dict[str, Site] = {}
        self.relation_sites: dict[str, Site] = {}
        self.clashes: list[Clash] = []
        declarations = list(declarations)
        for declaration in declarations:
            self._add(declaration)
        self.sorts = {NAT.name: NAT} | {n: _sort(s) for n, s in self.sites.items() if _is(s, Kind.SET)}
        self.clashes += [
            Clash(declaration, self._unknown_set(word))
            for declaration in declarations
            for word in declaration.mentions
            if word.text not in self.sorts
        ]
        self.names = {NAT.name: NameInfo(NAT.name, Kind.SET, sorts=(NAT,))} | dict(self._entries(self.sites))
        self.relations = {DEFAULT: NameInfo(DEFAULT, Kind.RELATION)} | dict(
            self._entries(self.relation_sites)
        )
        self.mixfix = {n: m for n, site in self.sites.items() if (m := site.declared.meaning.mixfix)}

    def _add(self, declaration: Declaration) -> None:
        for declared in declaration.declares:
            table = self.relation_sites if declared.meaning.kind is Kind.RELATION else self.sites
            if (conflict := _built_in(declared)) is not None:
                self.clashes.append(Clash(declaration, Problem("duplicate-name", conflict, declared.span)))
                return
            first = table.setdefault(declared.name, Site(declaration, declared))
            if first.declared.meaning != declared.meaning:
                message = f"`{declared.name.strip()}` is already declared {_as(first.declared, declared)}"
                self.clashes.append(
                    Clash(declaration, Problem("duplicate-name", message, declared.span), first)
                )
                if declared.meaning.kind is Kind.SET:
                    return

    def _unknown_set(self, word: Word) -> Problem:
        guess = nearest(word.text, self.sorts)
        return undeclared("a declared set", Undeclared(word.text, Role.SET), word.span, guess)

    def _entries(self, sites: dict[str, Site]) -> Iterator[tuple[str, NameInfo]]:
        for name, (_, declared) in sites.items():
            meaning = declared.meaning
            sets = (name,) if meaning.kind is Kind.SET else meaning.sets
            if meaning.kind is not Kind.MIXFIX and all(s in self.sorts for s in sets):
                yield name, NameInfo(name, meaning.kind, meaning.arity, tuple([self.sorts[s] for s in sets]))

    def lookup(self, name: str) -> NameInfo | None:
        """The declaration of a name, or of the variable or parameter that it is a decorated form of."""
        entry = self.names.get(name)
        if entry is None and name not in self.sites:
            for stem in stems(name):
                entry = self.names.get(stem)
                if entry is not None and entry.kind in (Kind.VARIABLE, Kind.PARAMETER):
                    return entry
            return None
        return entry

    def signature(self, relations: Mapping[str, Relation]) -> Signature:
        """The relations are given, because it is the rules that show which of them have labels."""
        arities = self._arities
        return Signature(
            sets=self.sorts,
            operators=arities[Kind.CONSTANT] | arities[Kind.OPERATOR] | arities[Kind.MIXFIX],
            relations=relations,
            predicates=arities[Kind.PREDICATE],
            abstract_functions=arities[Kind.FUNCTION],
            abstract_conditions=arities[Kind.CONDITION],
        )

    @cached_property
    def _arities(self) -> dict[Kind, dict[str, int]]:
        table: dict[Kind, dict[str, int]] = {kind: {} for kind in Kind}
        for name, site in self.sites.items():
            table[site.declared.meaning.kind][name] = site.declared.meaning.arity
        return table

    @cached_property
    def tokens(self) -> dict[str, list[Mixfix]]:
        table: dict[str, list[Mixfix]] = {}
        for mixfix in self.mixfix.values():
            for token in mixfix.tokens:
                table.setdefault(token, []).append(mixfix)
        return table

    @cached_property
    def speller(self) -> Speller:
        return Speller([*self.names, *(token for token in self.tokens if token.isalpha())])

    @cached_property
    def relation_speller(self) -> Speller:
        return Speller(self.relations)

    @cached_property
    def lexer(self) -> Lexer:
        return Lexer(self.tokens.keys())

    @cached_property
    def starting(self) -> dict[str, Trie]:
        """Patterns that begin with a token, by that token."""
        return _trie(m for m in self.mixfix.values() if not m.open_left)

    @cached_property
    def rivals_groups(self) -> bool:
        """Whether a pattern begins as any group might, like `( _ ) _` and unlike `( new _ ) _`."""
        opened = self.starting.get("(")
        return opened is not None and not opened.children.keys().isdisjoint((HOLE, "("))

    @cached_property
    def rivals_commas(self) -> bool:
        """Whether a pattern might take the comma after a term."""
        return any("," in token for token in self.tokens)

    @cached_property
    def continuing(self) -> dict[str, Trie]:
        """Patterns that begin with a hole, by the token after it."""
        return _trie(m for m in self.mixfix.values() if m.open_left)


def _trie(patterns: Iterable[Mixfix]) -> dict[str, Trie]:
    root = Trie()
    for mixfix in patterns:
        node = root
        for part in mixfix.parts[1:] if mixfix.open_left else mixfix.parts:
            node = node.children.setdefault(part, Trie())
        node.complete = mixfix
    return root.children


def _is(site: Site, kind: Kind) -> bool:
    return site.declared.meaning.kind is kind


def _sort(site: Site) -> ConstantSet:
    named = dict.fromkeys(
        declared.name for declared in site.declaration.declares if declared.meaning.kind is Kind.MEMBER
    )
    return ConstantSet(site.declared.name, tuple(named), is_finite=site.declared.meaning.finite)


def _built_in(declared: Declared) -> str | None:
    if declared.meaning.kind is Kind.RELATION:
        indexed = declared.name == DEFAULT and declared.meaning != Meaning(Kind.RELATION)
        return "`default` is built in, and is not a family" if indexed else None
    return "`nat` is built in" if declared.name == NAT.name else None


def _as(first: Declared, second: Declared) -> str:
    kind = first.meaning.kind
    if kind is Kind.MEMBER:
        return f"as a member of `{first.meaning.sets[0]}`"
    return "differently" if kind is second.meaning.kind else f"as {with_article(kind)}"


def with_article(kind: Kind) -> str:
    return f"{'an' if kind is Kind.OPERATOR else 'a'} {kind.value}"
