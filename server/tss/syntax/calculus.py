"""Reads the `sort` and `judgement` declarations of a file together, and makes one grammar of them."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import NamedTuple

from tss.core.binders import Binder
from tss.core.functions import HOLE_SYMBOL
from tss.core.grammar import Applied, FiniteSetsOf, Grammar, MapsOf, Production, SortName
from tss.core.sorts import TERM
from tss.core.symbols import TUPLE, Symbol
from tss.syntax.binding import check_binding_positions, check_scopes
from tss.syntax.context_holes import SEVERAL, HoleCounts, sorts_in
from tss.syntax.declarations import Declaration, Declared, Kind, Meaning, Word
from tss.syntax.judgement_shapes import Part, Shape, shape_of
from tss.syntax.judgements import Judgement
from tss.syntax.lexical import CONTEXT_HOLES
from tss.syntax.patterns import HOLE
from tss.syntax.problems import MAX_PRODUCTIONS, MAX_SORTS, Invalid, LimitExceeded, Problem, Span, invalid
from tss.syntax.productions import Draft, ProductionReader, ReadProduction
from tss.syntax.uses import Use
from tss.syntax.vocabulary import Clash, Item, Site, Vocabulary, name_of


class WrittenJudgement(NamedTuple):
    judgement: Judgement
    declared: Declared
    """This is the relation or the predicate."""
    shape: Shape
    parts: tuple[Span, ...]
    """They go with the judgement's `roles`."""


class Calculus:
    def __init__(self, declarations: Sequence[Declaration], vocabulary: Vocabulary) -> None:
        self._vocabulary = vocabulary
        self.clashes: list[Clash] = []
        self.uses: dict[Declaration, list[Use]] = {}
        self.productions: dict[Declaration, list[ReadProduction]] = {}
        """A sort has its productions here, and a judgement its groups."""
        self.judgements: dict[Declaration, WrittenJudgement] = {}
        self.declares_collections = any(d.keyword == "sort" and d.mentions for d in declarations)
        self.has_binders = any(production.binds for d in declarations for production in d.productions)
        self.has_collections = self.declares_collections or self.has_binders
        self.bound_parameters: dict[Binder, dict[int, str]] = {}
        """For each binder, these are the parameters that its production has in the binding positions."""
        self._shapes: dict[Declaration, Shape] = {}
        drafts = self._drafts([d for d in declarations if d.keyword in ("sort", "judgement")])
        every_draft = [draft for own in drafts.values() for draft in own]
        self._reader = ProductionReader(vocabulary, every_draft, has_collections=self.has_collections)
        for declaration, own in drafts.items():
            self.productions[declaration] = self._read(declaration, own)
        binders = self._binders() if self.has_binders else {}
        sorts = {d: self._sorts_of_judgement(d) for d in self._shapes if self._has_every_group(d, drafts[d])}
        declared = {
            name: self._productions_of(site.declaration)
            for name, site in vocabulary.sites.items()
            if site.declared.meaning.kind is Kind.SORT
        }
        self.grammar = Grammar.of(declared | self._reader.unnamed_sorts, list(binders.values()))
        for declaration, wanted in sorts.items():
            self.judgements[declaration] = self._judgement(declaration, wanted)
        self.has_contexts = any(Applied(HOLE_SYMBOL) in own for own in self.grammar.productions.values())
        self.holes = HoleCounts(self.grammar.productions if self.has_contexts else {})
        for declaration in drafts:
            if self.has_contexts and declaration.keyword == "sort":
                with self._reporting(declaration):
                    self._check_holes(declaration)
        for declaration, read, production in self._applied() if binders else ():
            if binder := binders.get(production.symbol):
                with self._reporting(declaration):
                    check_scopes(binder, production, read.holes, self.grammar, self.holes)

    def _applied(self) -> list[tuple[Declaration, ReadProduction, Applied]]:
        return [
            (declaration, read, read.production)
            for declaration, own in self.productions.items()
            for read in own
            if isinstance(read.production, Applied)
        ]

    def _binders(self) -> dict[Symbol, Binder]:
        """An operator binds wherever it stands. A production that disagrees is left out of the grammar."""
        binders: dict[Symbol, Binder] = {}
        sites: dict[Symbol, Site] = {}
        arities = {name: site.declared.meaning.arity for name, site in self._vocabulary.sites.items()}
        for declaration, read, production in self._applied():
            if read.declared is None:
                continue
            # Of two operators with one name the first counts, and `Scope` reports the other.
            is_declared = arities.setdefault(read.declared.name, len(production.args)) == len(production.args)
            if not read.binder or not is_declared:
                continue
            first = sites.setdefault(production.symbol, Site(declaration, read.declared))
            if binders.setdefault(production.symbol, read.binder) == read.binder:
                parameters = {place: read.holes[place].text for place in read.binder.marks}
                self.bound_parameters.setdefault(read.binder, parameters)
            else:
                message = f"`{read.binder.name}` already binds differently"
                advice = "give `binds` in one production only: it holds wherever the operator stands"
                problem = Problem("duplicate-name", message, read.attributes_span or read.span, help=advice)
                self.clashes.append(Clash(declaration, problem, first))
        for declaration, read, production in self._applied():
            if (binder := binders.get(production.symbol)) and binder.arity == len(production.args):
                try:
                    check_binding_positions(binder, read.holes)
                except Invalid as error:
                    self.clashes.append(Clash(declaration, error.problem, sites[binder.name]))
                    self.productions[declaration].remove(read)
            elif binder:
                message = f"`{binder.name}` is already declared differently"
                problem = Problem("duplicate-name", message, read.span)
                self.clashes.append(Clash(declaration, problem, sites[binder.name]))
                self.productions[declaration].remove(read)
        return binders

    @contextmanager
    def _reporting(self, declaration: Declaration) -> Iterator[None]:
        try:
            yield
        except Invalid as error:
            self.clashes.append(Clash(declaration, error.problem))

    def _drafts(self, declarations: Sequence[Declaration]) -> dict[Declaration, list[Draft]]:
        drafts: dict[Declaration, list[Draft]] = {}
        productions = 0
        for declaration in declarations:
            productions += len(declaration.productions)
            if len(drafts) >= MAX_SORTS or productions > MAX_PRODUCTIONS:
                message = (
                    f"a file and its imports may have up to {MAX_SORTS} sorts and judgements, "
                    f"and {MAX_PRODUCTIONS:,} productions"
                )
                self.clashes.append(Clash(declaration, LimitExceeded(message, Span(0, len("sort"))).problem))
                break
            uses = self.uses[declaration] = []
            drafts[declaration] = [
                Draft(
                    tuple(self._vocabulary.items(p.pieces, uses)),
                    p.span,
                    p.attributes,
                    p.attributes_span,
                    p.binds,
                )
                for p in declaration.productions
            ]
            if declaration.keyword == "judgement":
                with self._reporting(declaration):
                    shape = self._shapes[declaration] = self._shape(declaration)
                    drafts[declaration] = [Draft(tuple(p), _span(p)) for p in shape.parts if len(p) > 1]
        return drafts

    def _shape(self, declaration: Declaration) -> Shape:
        pieces, name = declaration.pieces, declaration.head
        uses: list[Use] = []
        shape = shape_of(name, list(self._vocabulary.items(pieces, uses)))
        # The name after an arrow may be spelt like a variable.
        suffixes = {token.span for token in shape.layout if isinstance(token, Item)}
        self.uses[declaration] += [use for use in uses if use.span not in suffixes]
        return shape

    def _read(self, declaration: Declaration, drafts: list[Draft]) -> list[ReadProduction]:
        """The valid productions of an invalid sort still declare their operators."""
        found = []
        for draft in drafts:
            with self._reporting(declaration):
                found.append(self._reader.read(draft, self.uses[declaration]))
                found[-1] = self._reader.with_binder(found[-1], draft, self.uses[declaration])
        return found

    def _has_every_group(self, declaration: Declaration, drafts: list[Draft]) -> bool:
        return len(self.productions[declaration]) == len(drafts)

    def _productions_of(self, declaration: Declaration) -> list[Production]:
        match [self._vocabulary.sort(word.text) or TERM for word in declaration.mentions]:
            case [keys, values]:
                return [MapsOf(keys, values)]
            case [elements]:
                return [FiniteSetsOf(elements)]
            case _:
                return [read.production for read in self.productions.get(declaration, ())]

    def _sorts_of_judgement(self, declaration: Declaration) -> list[SortName]:
        """Gives the sorts of the arguments of its formulas."""
        shape, groups = self._shapes[declaration], iter(self.productions[declaration])
        parts: list[SortName] = []
        for part in shape.parts:
            group = next(groups) if len(part) > 1 else None
            parts.append(
                self._reader.sort_of(group.production, group.items) if group else part[0].sort or TERM
            )
        indices, rest = parts[: shape.index_parts], parts[shape.index_parts :]
        if len(indices) > 1:
            shown = Item(f"({', '.join(map(name_of, indices))})", shape.name.span)
            indices = [self._reader.sort_of(Applied(TUPLE, tuple(indices)), [shown])]
        if len(rest) == 2:
            rest.insert(1, TERM)
        return [*(index.sort or TERM for index in shape.suffix_indices), *indices, *rest]

    def _judgement(self, declaration: Declaration, sorts: list[SortName]) -> WrittenJudgement:
        shape = self._shapes[declaration]
        layout = tuple(each.text if isinstance(each, Item) else HOLE for each in shape.layout)
        name = shape.name.text
        judgement = Judgement(
            name,
            layout,
            tuple(map(self.grammar.sort, sorts)),
            shape.index_parts,
            shape.is_arrow,
            shape.has_tight_label,
        )
        if judgement.is_predicate:
            meaning = Meaning(Kind.PREDICATE, len(sorts))
        else:
            indices = tuple(map(name_of, sorts[:-3]))
            meaning = Meaning(Kind.RELATION, len(indices), indices)
        tokens = {n: each for n, each in enumerate(shape.layout) if isinstance(each, Item)}
        uses = self.uses[declaration]
        for n, token in tokens.items():
            if token.text[0] == HOLE:
                uses.append(Use(token.span, Kind.RELATION, name))
            elif not shape.is_arrow:
                uses.append(Use(token.span, Kind.NOTATION, name, part=n))
        if declaration.head:
            uses.append(Use(declaration.head.span, meaning.kind, name))
        words = tuple(Word(token.text, token.span) for token in tokens.values() if not shape.is_arrow)
        declared = Declared(name, shape.name.span, meaning, words)
        return WrittenJudgement(judgement, declared, shape, tuple(map(_span, shape.parts)))

    def _check_holes(self, declaration: Declaration) -> None:
        for word in declaration.mentions:
            if self.holes.of_sort(word.text) - {0}:
                message = (
                    f"a hole cannot stand inside a map or a set, and a term of `{word.text}` may have one"
                )
                raise invalid("syntax", message, word.span)
        own = self.productions[declaration]
        if not any(_names_the_hole(read.production) for read in own):
            return
        faulty = [read for read in own if self.holes.of_production(read.production) - {1}]
        if faulty:
            culprit = min(faulty, key=lambda read: self._is_right_by_itself(read, declaration.subject.name))
            has_several = SEVERAL in self.holes.of_production(culprit.production)
            if not any(self.holes.of_sort(sort) - {0} for sort in sorts_in(culprit.production)):
                has_several = False
            message = (
                f"every term of `{declaration.subject.name}` must have exactly one hole, "
                f"but this production can give {'several' if has_several else 'none'}"
            )
            raise invalid("syntax", message, culprit.span, help="make exactly one of its parts a context")

    def _is_right_by_itself(self, read: ReadProduction, sort: str) -> bool:
        """Tells whether the production would have one hole, if its own sort always had."""
        counts = [{1} if part == sort else self.holes.of_sort(part) for part in sorts_in(read.production)]
        return [each for each in counts if each != {0}] == [{1}]


def _names_the_hole(production: Production) -> bool:
    return production == Applied(HOLE_SYMBOL) or CONTEXT_HOLES[0] in sorts_in(production)


def _span(part: Part) -> Span:
    return Span(part[0].span.start, part[-1].span.end)
