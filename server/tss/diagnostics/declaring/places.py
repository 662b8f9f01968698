"""Where each name and operator stands in the rules, and what those places want of it."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Sequence
from typing import NamedTuple

from tss.core.conditions import Computed, Equation
from tss.core.formulas import LABEL, SOURCE, TARGET
from tss.core.functions import DefinedFunction, Substitute
from tss.core.grammar import alternatives_of, argument_sorts
from tss.core.sorts import TERM, Sort
from tss.core.terms import App, Term, Var
from tss.syntax.fitting import Fitting
from tss.syntax.names import undecorated
from tss.syntax.scope import Scope
from tss.syntax.sketches import Root, Sketch


class Place(NamedTuple):
    term: Term
    wanted: tuple[Sort, ...]
    """Any one of these would do. There are none if the place asks nothing."""
    slot: Hashable
    """Places in one slot, such as the labels of a relation, tend to hold terms of one sort."""
    parent: Place | None
    root: Root
    rule: int

    @property
    def is_label(self) -> bool:
        return self.parent is None and self.root.is_of_transition and self.root.place == LABEL

    @property
    def is_source(self) -> bool:
        return self.parent is None and self.root.is_of_transition and self.root.place == SOURCE

    @property
    def gives_a_value(self) -> bool:
        """A variable here gets its value from the term that takes a step, or from a premise."""
        root = self.root
        if not root.is_of_transition:
            return True
        return root.place <= SOURCE if root.is_in_conclusion else root.place in (LABEL, TARGET)


class Places:
    def __init__(self, sketches: Iterable[Sketch], scope: Scope) -> None:
        self._fitting = Fitting(scope.grammar)
        self._by_name: dict[str, list[Place]] = {}
        self._by_slot: dict[Hashable, list[Place]] = {}
        for number, sketch in enumerate(sketches):
            sides = _sides(sketch, number)
            for root in sketch.roots:
                slot = (root.formula.symbol, root.place) if root.formula else sides.get(root.term)
                self._visit(
                    Place(root.term, () if root.wanted is TERM else (root.wanted,), slot, None, root, number)
                )

    def _visit(self, first: Place) -> None:
        waiting = [first]
        for place in waiting:
            term = place.term
            name = undecorated(term.name) if isinstance(term, Var) else term.name
            self._by_name.setdefault(name, []).append(place)
            if place.slot is not None:
                self._by_slot.setdefault(place.slot, []).append(place)
            rows = self._rows(place)
            for n, child in enumerate(term.children):
                wanted = tuple(dict.fromkeys(row[n] for row in rows if row[n] is not TERM))
                waiting.append(Place(child, wanted, (term.name, n), place, place.root, place.rule))

    def _rows(self, place: Place) -> Sequence[Sequence[Sort]]:
        term = place.term
        if not isinstance(term, App):
            return ()
        if isinstance(term.symbol, Substitute):
            return [(sort, TERM, TERM) for sort in place.wanted]
        rows = [row for sort in place.wanted for row in argument_sorts(alternatives_of(sort), term)]
        rows = [row for row in rows or self._fitting.rows(term.symbol) if len(row) == len(term.args)]
        return [row for row in rows if all(map(self._fitting.fits, term.args, row))] or rows

    def of(self, name: str) -> list[Place]:
        """A variable goes by its stem, and a mixfix operator by its pattern."""
        return self._by_name.get(name, [])

    def columns(self, judgement: str) -> list[list[Term]]:
        """Gives the terms that stand in each part of a judgement's formulas."""
        roots = [place.root for places in self._by_slot.values() for place in places if place.parent is None]
        own = [root for root in roots if root.formula and root.formula.name == judgement]
        return [[root.term for root in own if root.place == n] for n in sorted({root.place for root in own})]

    def beside(self, places: Iterable[Place]) -> list[Sort]:
        """Gives the sorts of the declared variables and members in the same slots, the commonest first."""
        slots = dict.fromkeys(place.slot for place in places)
        sorts = [other.term.sort for slot in slots for other in self._by_slot.get(slot, ())]
        return sorted(
            dict.fromkeys(sort for sort in sorts if sort is not TERM), key=sorts.count, reverse=True
        )


def _sides(sketch: Sketch, number: int) -> dict[Term, Hashable]:
    """The two sides of `=` or `!=` share a slot, and so do the values of a function."""
    slots: dict[Term, Hashable] = {}
    first = sketch.roots[0]
    if (
        first.formula is None
        and isinstance(first.term, App)
        and isinstance(first.term.symbol, DefinedFunction)
    ):
        slots[sketch.roots[1].term] = first.term.name
    for n, condition in enumerate(sketch.conditions):
        for each in condition.alternatives if isinstance(condition, Computed) else (condition,):
            if isinstance(each, Equation):
                slots[each.left] = slots[each.right] = (number, n)
    return slots
