"""Judgements, and the table by which their notations are recognised."""

from __future__ import annotations

from collections import Counter
from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import TypeVar

from tss.core.formulas import ANYTHING, BLANK, LABEL, SOURCE, TARGET, predication, transition
from tss.core.sorts import Sort
from tss.core.symbols import TUPLE, PredicateSymbol, RelationSymbol, Symbol
from tss.core.terms import App, Term, tuple_of
from tss.syntax import lexical
from tss.syntax.lexer import ARROW, OPEN_LABEL, SUFFIX, Token
from tss.syntax.patterns import HOLE

_Item = TypeVar("_Item")


@dataclass(frozen=True)
class Judgement:
    name: str
    layout: tuple[str, ...]
    """These are its tokens as they are declared, with a hole for each part."""
    sorts: tuple[Sort, ...]
    """There is one for each argument of its formulas. A missing label has the sort of all terms."""
    index_parts: int = 0
    """This many parts stand before `⊢`. Several make one index, which is a tuple."""
    is_arrow: bool = False
    """It is written as any transition is, and so has no notation of its own."""
    has_tight_label: bool = field(default=False, compare=False)
    """No space was written on either side of the label, as in `P =α⇒ P'`."""

    @cached_property
    def roles(self) -> tuple[str, ...]:
        """Says what each part is, in the order in which they are written."""
        others = {0: (), 1: ("subject",), 2: ("source", "target"), 3: ("source", "label", "target")}
        return ("index",) * self.index_parts + others[self.layout.count(HOLE) - self.index_parts]

    @cached_property
    def is_predicate(self) -> bool:
        return "source" not in self.roles

    @cached_property
    def is_labelled(self) -> bool:
        return "label" in self.roles

    @property
    def symbol(self) -> Symbol:
        return PredicateSymbol(self.name) if self.is_predicate else RelationSymbol(self.name)

    def formula(self, parts: Sequence[Term]) -> App:
        """Makes a formula of the parts as they are written. A negative premise may leave out the target."""
        before, rest = tuple(parts[: self.index_parts]), list(parts[self.index_parts :])
        indices = (tuple_of(before),) if len(before) > 1 else before
        if self.is_predicate:
            return predication(self.name, (*indices, *rest))
        if len(parts) < len(self.roles):
            rest.append(ANYTHING)
        return transition(self.name, indices, rest[0], rest[1] if self.is_labelled else BLANK, rest[-1])

    def parts(self, formula: App) -> list[Term] | None:
        """Undoes `formula`. It gives None if the index should be a tuple and is not plainly one."""
        args = formula.args
        before = list(args[:1]) if self.index_parts else []
        if self.index_parts > 1:
            if not isinstance(args[0], App) or (args[0].symbol, len(args[0].args)) != (
                TUPLE,
                self.index_parts,
            ):
                return None
            before = list(args[0].args)
        if self.is_predicate:
            return [*before, *args[1 if before else 0 :]]
        return [*before, args[SOURCE], *([args[LABEL]] if self.is_labelled else []), args[TARGET]]


@dataclass
class Branch:
    """Notations by their holes and tokens. Those that end in one branch are told apart by their sorts."""

    children: dict[str, Branch] = field(default_factory=dict)
    complete: list[Judgement] = field(default_factory=list)


class Notations:
    """The judgements that cannot be read as plain transitions are."""

    def __init__(self, judgements: Collection[Judgement], operator_tokens: Collection[str]) -> None:
        own = {token for j in judgements if not j.is_arrow for token in j.layout}
        taken = own.union(operator_tokens)
        self._aliases = {arrow: ARROW for arrow in lexical.POSITIVE_ARROWS if arrow not in taken}
        if taken.isdisjoint((lexical.SHORT_ARROW, lexical.SHORT_LABEL_OPENER)):
            self._aliases |= {lexical.SHORT_ARROW: ARROW, lexical.SHORT_LABEL_OPENER: OPEN_LABEL}
        turnstiles = {b: a for a, b in _both_ways(lexical.TURNSTILES) if a in own and b not in taken}
        self._aliases |= turnstiles
        keys = {j: tuple(self._aliases.get(token, token) for token in j.layout) for j in judgements}
        self.root = Branch()
        self._after: dict[int, frozenset[str]] = {}
        self.tokens = set(turnstiles)
        """These are the spellings that the lexer must know. An arrow that it has anyway is not among them."""
        self.keys: set[str] = set()
        for judgement in _needing_a_notation(keys):
            branch = self.root
            for key in keys[judgement]:
                branch = branch.children.setdefault(key, Branch())
            branch.complete.append(judgement)
            self.keys.update(key for key in keys[judgement] if key != HOLE)
        self.tokens |= {key for key in self.keys if key not in (ARROW, OPEN_LABEL) and key[0] != HOLE}

    def key(self, token: Token) -> str:
        """Gives the one spelling of a token under which the branches have it."""
        if token.kind in (ARROW, OPEN_LABEL):
            return token.kind
        return f"_{token.text}" if token.kind == SUFFIX else self._aliases.get(token.text, token.text)

    def after(self, hole: Branch) -> frozenset[str]:
        """Gives the spellings of the tokens that may follow a hole."""
        if id(hole) not in self._after:
            self._after[id(hole)] = self.spellings(hole.children)
        return self._after[id(hole)]

    def spellings(self, keys: Collection[str]) -> frozenset[str]:
        return frozenset([*keys, *(alias for alias, key in self._aliases.items() if key in keys)])


def _needing_a_notation(keys: dict[Judgement, tuple[str, ...]]) -> Iterable[Judgement]:
    """A plain arrow needs one if an operator has taken its spelling, or if another judgement shares it."""
    counts = Counter(keys.values())
    for judgement, spelt in keys.items():
        has_suffix = any(key != HOLE and key[0] == HOLE for key in spelt)
        is_respelt = not {HOLE, ARROW, OPEN_LABEL}.issuperset(spelt) and not has_suffix
        if not judgement.is_arrow or is_respelt or counts[spelt] > 1:
            yield judgement


def _both_ways(pair: tuple[_Item, _Item]) -> list[tuple[_Item, _Item]]:
    return [pair, (pair[1], pair[0])]
