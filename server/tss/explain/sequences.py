"""A pumped family as a recurrence: `c --a--> tₙ`, where `t₀ = c` and `tₙ₊₁ = f(tₙ, c)`.

The steps are read off the pump. They are given only if they yield the members that were replayed.
"""

from collections.abc import Iterator
from contextlib import suppress
from typing import NamedTuple

from tss.core.budget import OutOfSteps
from tss.core.substitution import apply, fresh, substitute
from tss.core.terms import App, Pow, Term, Var, is_opaque, variables_of
from tss.core.traversal import rewrite, subterms
from tss.evidence.answers import Answer, Reused
from tss.evidence.opaque import evaluate, with_known_trips
from tss.evidence.pumps import AfterTrips, Pump
from tss.evidence.witnesses import Witness

_MOST_SYMBOLS = 80
_MOST_SEQUENCES = 3


class Recurrence(NamedTuple):
    """Member n of the family is the formula, with term n of each sequence put for that one's variable."""

    formula: App
    first: dict[Var, Term]
    step: dict[Var, Term]
    """The next term of each sequence, from the present ones."""


def recurrence(witness: Witness) -> Recurrence | None:
    with suppress(OutOfSteps):
        found = _read_off(witness)
        terms = (found.formula, *found.first.values(), *found.step.values())
        is_short = len(found.step) <= _MOST_SEQUENCES and all(t.size <= _MOST_SYMBOLS for t in terms)
        is_explicit = not any(is_opaque(part) for term in terms for part in subterms(term))
        is_closed = found.step.keys() >= set(variables_of(terms))
        if found.step and is_short and is_explicit and is_closed and _yields_the_members(found, witness):
            return found
    return None


def _read_off(witness: Witness) -> Recurrence:
    family = witness.family
    step: dict[Var, Term] = {}
    named: dict[Term, Var] = {}

    def sequence(term: Term) -> Term | None:
        if term in named:
            return named[term]
        trips = term.exponent if isinstance(term, Pow) else term.children[0] if is_opaque(term) else None
        if not isinstance(trips, Var) or trips not in family.rising:
            return None
        if isinstance(term, Pow):
            own = fresh(Var("_sequence"))
            named[term] = own
            once: dict[Var, Term] = {own: App(term.symbol, (own,))}
        elif isinstance(term, App) and isinstance(term.symbol, AfterTrips):
            variables, contexts = term.symbol.variables, term.symbol.growth.contexts
            # Each variable that grows with this one is a sequence too.
            twins = {v: _after_trips(term, term.symbol, v) for v in variables if v in contexts}
            for v, twin in twins.items():
                named.setdefault(twin, fresh(Var("_sequence", v.sort)))
            names = {v: named[twin] for v, twin in twins.items()}
            values = {**dict(zip(variables, term.args[1:], strict=True)), **names}
            once = {name: substitute(contexts[v], values) for v, name in names.items()}
            own = named[term]
        else:
            return None
        step.update({name: name for name in once})
        for _ in range(family.rising[trips].step):
            step.update({name: substitute(context, step) for name, context in once.items()})
        return own

    formula = rewrite(with_known_trips(family.formula), sequence)
    assert isinstance(formula, App)
    first = {name: evaluate(substitute(term, family.rising_at(0))) for term, name in named.items()}
    return Recurrence(formula, first, step)


def _after_trips(term: App, symbol: AfterTrips, variable: Var) -> App:
    """Gives the term for another of the pump's variables, after the same trips."""
    if variable is symbol.variables[0]:
        return term
    starts = dict(zip(symbol.variables, term.args[1:], strict=True))
    order = (variable, *(v for v in symbol.variables if v is not variable))
    return App(AfterTrips(symbol.growth, order), (term.args[0], *(starts[v] for v in order)))


def _yields_the_members(found: Recurrence, witness: Witness) -> bool:
    replayed = dict(enumerate(witness.proofs)) | dict(witness.far_proofs)
    values = found.first
    for n in range(max(replayed) + 1):
        if n in replayed and apply(found.formula, values) is not replayed[n].conclusion:
            return False
        values = {name: substitute(term, values) for name, term in found.step.items()}
    return True


def repeated_pump(witness: Witness) -> Pump | None:
    return next((p for p in _pumps_in(witness.family.answer) if p.loop.rules == witness.pumped), None)


def _pumps_in(answer: Answer) -> Iterator[Pump]:
    for inference in answer.inferences():
        if isinstance(inference, Pump):
            yield inference
            for part in inference.loop.parts:
                yield from _pumps_in(part.answer)
        elif isinstance(inference, Reused):
            yield from _pumps_in(inference.answer)
