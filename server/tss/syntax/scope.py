"""The names and operators that a file and its imports declare."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

from tss.core.formulas import DEFAULT, SOURCE, Relation, is_transition
from tss.core.functions import AbstractCondition, AbstractFunction, Builtin, DefinedFunction, DefiningEquation
from tss.core.signature import Signature
from tss.core.sorts import INT, NAT, TERM, ConstantSet, GrammarSort, Sort
from tss.core.symbols import FunctionSymbol, RelationSymbol, Symbol
from tss.core.terms import App
from tss.syntax.calculus import Calculus
from tss.syntax.declarations import Declaration, Declared, Kind, Meaning, Word
from tss.syntax.judgements import Judgement, Notations
from tss.syntax.lexer import Lexer
from tss.syntax.lexical import CONTEXT_HOLES, FRESH, MAPS_TO, NEW_KEYWORDS, SLASH
from tss.syntax.names import stems
from tss.syntax.patterns import HOLE, Mixfix
from tss.syntax.problems import Problem, Role, Span, Undeclared, change_to, undeclared
from tss.syntax.productions import attributes_of
from tss.syntax.spelling import Speller, nearest
from tss.syntax.uses import Use
from tss.syntax.vocabulary import Clash, Site, Vocabulary

SET_OPERATORS = {
    Mixfix((HOLE, "∪", HOLE), 1, "left", is_built_in=True): Builtin.UNION,
    Mixfix((HOLE, "∩", HOLE), 2, "left", is_built_in=True): Builtin.INTERSECTION,
    Mixfix((HOLE, "∖", HOLE), None, "left", is_built_in=True): Builtin.DIFFERENCE,
}
"""Papers do not agree on how `∖` binds beside the others, so it has no level."""


class WrittenEquation(NamedTuple):
    """A `define`, with the places where its parts are written."""

    function: FunctionSymbol
    equation: DefiningEquation
    """Its conditions are in the order in which they are written."""
    left: Span
    right: Span
    conditions: tuple[Span, ...]


class NameInfo(NamedTuple):
    """A name with its sorts looked up. Rules that use it are read again when this changes."""

    name: str
    kind: Kind
    arity: int = 0
    sorts: tuple[Sort, ...] = ()
    """These are the index sorts of a family, or the one sort of a variable, a member, a set or a sort."""
    function: FunctionSymbol | None = None
    """A function or a condition is called through this symbol."""

    @property
    def sort(self) -> Sort:
        return self.sorts[0] if self.sorts else TERM


@dataclass
class Trie:
    """Patterns by their parts, less a leading hole."""

    children: dict[str, Trie] = field(default_factory=dict)
    complete: Mixfix | None = None


class Scope:
    """Its functions are all abstract until `definitions.scope_of` has read their equations."""

    def __init__(self, declarations: Iterable[Declaration], *, tests_for_integers: bool = False) -> None:
        self.sites: dict[str, Site] = {}
        self.relation_sites: dict[str, Site] = {}
        self.clashes: list[Clash] = []
        self._stems: dict[str, list[str]] = {}
        declarations = list(declarations)
        for declaration in declarations:
            self._add(declaration)
        self.sorts = {NAT.name: NAT} | {n: _sort(s) for n, s in self.sites.items() if _is(s, Kind.SET)}
        """These are the sets. The sorts that have productions are in `grammar`."""
        self._vocabulary = Vocabulary(self.sites, self.sorts)
        self.calculus = Calculus(declarations, self._vocabulary)
        self.grammar = self.calculus.grammar
        self.clashes += self.calculus.clashes
        self.uses: dict[Declaration, list[Use]] = dict(self.calculus.uses)
        """These are for all declarations but rules and checks. `Unit.uses_in` has them in order."""
        for declaration in [each for each in declarations if each.mentions]:
            self._look_up_mentions(declaration)
        self.judgements: dict[Symbol, Judgement] = {}
        self._add_calculus()
        self.has_integers = self._vocabulary.has_integers or tests_for_integers
        self.has_collections = self.calculus.has_collections
        self.has_contexts = self.calculus.has_contexts
        self.has_binders = self.calculus.has_binders
        self.is_calculus = self.has_integers or any(d.keyword in NEW_KEYWORDS for d in declarations)
        """The file cannot be one that was written before there were sorts."""
        built_in: list[Sort] = [NAT, INT] if self.has_integers else [NAT]
        self.names = {s.name: NameInfo(s.name, Kind.SET, sorts=(s,)) for s in built_in}
        self.names |= self._entries(self.sites)
        self.relations = {DEFAULT: NameInfo(DEFAULT, Kind.RELATION)} | dict(
            self._entries(self.relation_sites)
        )
        self.mixfix = {n: m for n, site in self.sites.items() if (m := site.declared.meaning.mixfix)}
        self.functions: dict[str, FunctionSymbol] = {
            name: self._abstract_function(site.declared)
            for name, site in self.sites.items()
            if _is(site, Kind.FUNCTION) or site.declared.meaning.is_function
        }
        """A mixfix function is under its pattern."""
        self.equations: dict[Declaration, WrittenEquation] = {}
        self.definitions: object = None
        """While this is kept, equal equations are given the same functions."""

    def _add(self, declaration: Declaration) -> None:
        for declared in declaration.declares:
            if (conflict := _built_in(declared)) is not None:
                self.clashes.append(Clash(declaration, Problem("duplicate-name", conflict, declared.span)))
                return
            if not self.declare(Site(declaration, declared)) and declared.meaning.kind is Kind.SET:
                return

    def declare(self, site: Site) -> bool:
        """Tells whether that agrees with what has been declared. If not, it adds the clash."""
        declaration, declared = site
        table = self.relation_sites if declared.meaning.kind is Kind.RELATION else self.sites
        first = table.setdefault(declared.name, site)
        if first.declared.meaning != declared.meaning:
            message = f"`{declared.name.strip()}` is already declared {_as(first.declared, declared)}"
            self.clashes.append(Clash(declaration, Problem("duplicate-name", message, declared.span), first))
        return first.declared.meaning == declared.meaning

    def _add_calculus(self) -> None:
        for declaration, productions in self.calculus.productions.items():
            for read in productions:
                if read.declared:
                    self._add_operator(Site(declaration, read.declared))
        first: dict[Symbol, Site] = {}
        for declaration, (judgement, declared, _, _) in self.calculus.judgements.items():
            site = Site(declaration, declared)
            if self.judgements.get(judgement.symbol, judgement) != judgement:
                message = f"`{judgement.name}` already has a different judgement"
                advice = (
                    "give each its own name, as in `judgement step: e --> e'`, or join their sorts in one"
                )
                problem = Problem("duplicate-name", message, declared.span, help=advice)
                self.clashes.append(Clash(declaration, problem, first[judgement.symbol]))
            elif self.declare(site):
                self.judgements[judgement.symbol] = judgement
                first.setdefault(judgement.symbol, site)

    def _add_operator(self, site: Site) -> None:
        """An operator's attributes are given once, and may be left out wherever else it stands."""
        name, mixfix = site.declared.name, site.declared.meaning.mixfix
        first = self.sites.get(name, site).declared.meaning
        if not mixfix or not first.mixfix or first.is_function:
            self.declare(site)
        elif attributes_of(mixfix) and not attributes_of(first.mixfix):
            self.sites[name] = site
        elif attributes_of(mixfix) or name not in self.sites:
            self.declare(site)

    def _look_up_mentions(self, declaration: Declaration) -> None:
        for word in declaration.mentions:
            sort = self._vocabulary.sort(word.text)
            hole = self._vocabulary.hole(*word) if declaration.keyword == "function" else None
            if hole or sort:
                kind = Kind.SORT if isinstance(sort, str) else Kind.SET
                self.uses.setdefault(declaration, []).append(
                    hole[1] if hole else Use(word.span, kind, word.text)
                )
            else:
                self.clashes.append(Clash(declaration, self._unknown_set(word, declaration)))
            if isinstance(sort, str) and declaration.keyword == "param":
                message = f"a parameter ranges over a set, and `{sort}` is a sort; write `var`"
                correction = change_to("var", Span(0, len("param")))
                problem = Problem("syntax", message, word.span, corrections=(correction,))
                self.clashes.append(Clash(declaration, problem))

    def _unknown_set(self, word: Word, declaration: Declaration) -> Problem:
        takes_sorts = declaration.keyword not in ("param", "relation")
        guess = nearest(word.text, [*self.sorts, *(self.declared_sorts if takes_sorts else ())])
        if guess == NAT.name and word.text[0] not in "nN":
            # `Act` is a letter away from `nat`, but is much more likely a new set.
            guess = None
        what = "a declared sort or set" if takes_sorts else "a declared set"
        return undeclared(what, Undeclared(word.text, Role.SET), word.span, guess)

    @cached_property
    def declared_sorts(self) -> dict[str, GrammarSort]:
        """These are the sorts that have a `sort` line, without those that groups and constants make."""
        return {n: sort for n, sort in self.grammar.sorts.items() if self._vocabulary.kind(n) is Kind.SORT}

    def sort_named(self, name: str) -> Sort | None:
        found = self._vocabulary.sort(name)
        return None if found is None else self.grammar.sort(found)

    def _entries(self, sites: dict[str, Site]) -> Iterator[tuple[str, NameInfo]]:
        for name, (_, declared) in sites.items():
            kind, arity = declared.meaning.kind, declared.meaning.arity
            if kind is Kind.FUNCTION:
                yield name, NameInfo(name, kind, arity, function=self._abstract_function(declared))
            elif kind is Kind.CONDITION:
                yield name, NameInfo(name, kind, arity, function=AbstractCondition(name))
            elif kind is Kind.RELATION and (judgement := self.judgements.get(RelationSymbol(name))):
                yield name, NameInfo(name, kind, arity, judgement.sorts[:SOURCE])
            elif kind is not Kind.MIXFIX:
                names = (name,) if kind in (Kind.SET, Kind.SORT) else declared.meaning.sets
                sorts = tuple([sort for each in names if (sort := self.sort_named(each))])
                if sorts and kind in (Kind.VARIABLE, Kind.PARAMETER):
                    kind = Kind.VARIABLE if isinstance(sorts[0], GrammarSort) else Kind.PARAMETER
                if len(sorts) == len(names):
                    yield name, NameInfo(name, kind, arity, sorts)

    def _abstract_function(self, declared: Declared) -> AbstractFunction:
        def stated(name: str) -> Sort:
            hole = self._vocabulary.hole(name, declared.span)
            return self.grammar.sort(hole[0]) if hole else self.sort_named(name) or TERM

        *arguments, result = map(stated, declared.meaning.sets or [HOLE] * (declared.meaning.arity + 1))
        return AbstractFunction(declared.name, tuple(arguments), result)

    def set_function(self, name: str, arity: int, function: FunctionSymbol) -> None:
        self.functions[name] = function
        if name not in self.mixfix:
            self.names[name] = NameInfo(name, Kind.FUNCTION, arity, function=function)

    def sorts_of(self, formula: App) -> Sequence[Sort]:
        """Gives the sorts that the formula's judgement, or else its family, wants of its arguments."""
        if judgement := self.judgements.get(formula.symbol):
            return judgement.sorts
        indices = self.relations[formula.name].sorts if is_transition(formula) else ()
        return (*indices, *[TERM] * (len(formula.args) - len(indices)))

    @cached_property
    def setting(self) -> tuple[object, ...]:
        """A change to any of this may change how a rule is read, whatever names and tokens it has."""
        juxtapositions = [mixfix for mixfix in self.mixfix.values() if mixfix.juxtaposes]
        own_brackets = self.is_calculus and [self.tokens.get(token) for token in ("(", "[", "-", SLASH)]
        flags = (self.is_calculus, self.has_integers, self.calculus.declares_collections, self.has_binders)
        return self.grammar, self.judgements, self.notations.keys, juxtapositions, own_brackets, flags

    def lookup(self, name: str) -> NameInfo | None:
        """The declaration of a name, or of the variable or parameter that it is a decorated form of."""
        entry = self.names.get(name)
        if entry is None and name not in self.sites:
            if name not in self._stems:
                self._stems[name] = stems(name)
            for stem in self._stems[name]:
                entry = self.names.get(stem)
                if entry is not None and entry.kind in (Kind.VARIABLE, Kind.PARAMETER):
                    return entry
            return None
        return entry

    def signature(self, relations: Mapping[str, Relation]) -> Signature:
        """The relations are given, because it is the rules that show which of them have labels."""
        arities = self._arities
        defined = {name: f for name, f in self.functions.items() if isinstance(f, DefinedFunction)}
        return Signature(
            sets=self.sorts,
            operators=arities[Kind.CONSTANT] | arities[Kind.OPERATOR] | arities[Kind.MIXFIX],
            relations=relations,
            predicates=arities[Kind.PREDICATE],
            abstract_functions={n: arity for n, arity in arities[Kind.FUNCTION].items() if n not in defined},
            abstract_conditions=arities[Kind.CONDITION],
            grammar=self.grammar,
            defined_functions=defined,
        )

    @cached_property
    def _arities(self) -> dict[Kind, dict[str, int]]:
        table: dict[Kind, dict[str, int]] = {kind: {} for kind in Kind}
        for name, (_, declared) in self.sites.items():
            meaning = declared.meaning
            table[Kind.FUNCTION if meaning.is_function else meaning.kind][name] = meaning.arity
        return table

    @cached_property
    def notations(self) -> Notations:
        return Notations(self.judgements.values(), self.tokens.keys())

    @cached_property
    def built_in_tokens(self) -> frozenset[str]:
        """These come with maps, sets, contexts and binders, in a file that has them."""
        for_collections = (*MAPS_TO, "[", "]", *(mixfix.tokens[0] for mixfix in SET_OPERATORS))
        for_contexts = (*CONTEXT_HOLES, "[", "]")
        return frozenset(
            (
                *(for_collections if self.has_collections else ()),
                *(for_contexts if self.has_contexts else ()),
                *((SLASH, FRESH) if self.has_binders else ()),
            )
        )

    @cached_property
    def set_operators(self) -> dict[Builtin, Mixfix]:
        """These are the built-in ones that no operator of the file's has displaced."""
        own = {mixfix.parts[1] for mixfix in self.mixfix.values() if mixfix.open_left}
        return {f: m for m, f in SET_OPERATORS.items() if self.has_collections and m.tokens[0] not in own}

    @cached_property
    def juxtaposition(self) -> Trie | None:
        """Patterns that begin with two holes, less the first."""
        after_a_hole = _trie(m for m in self.mixfix.values() if m.parts[:2] == (HOLE, HOLE))
        return Trie(after_a_hole) if after_a_hole else None

    @cached_property
    def juxtaposes(self) -> bool:
        return any(mixfix.juxtaposes for mixfix in self.mixfix.values())

    @cached_property
    def needs_marked_groups(self) -> bool:
        """Whether a pattern other than `()` begins with a parenthesis."""
        opened = self.starting.get("(")
        return opened is not None and opened.children.keys() != {")"}

    @cached_property
    def minus_signs(self) -> tuple[str, ...]:
        """These make a numeral negative. Where the file has a prefix `-`, the longer sign is left."""
        return tuple(sign for sign in "-−" if self.has_integers and sign not in self.starting)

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
        tokens = self.tokens.keys() | self.notations.tokens | self.built_in_tokens
        return Lexer(tokens, lambda name: self.lookup(name) is not None)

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
        own = [m for m in self.mixfix.values() if m.open_left and m.parts[1] != HOLE]
        return _trie([*own, *self.set_operators.values()])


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
    if kind is second.meaning.kind is Kind.MIXFIX and first.meaning.is_function != second.meaning.is_function:
        return "as a function" if first.meaning.is_function else "as an operator"
    return "differently" if kind is second.meaning.kind else f"as {with_article(kind)}"


def with_article(kind: Kind) -> str:
    return f"{'an' if kind is Kind.OPERATOR else 'a'} {kind.value}"
