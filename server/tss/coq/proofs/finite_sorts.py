"""Bounds the members of a finite sort, production by production."""

from collections.abc import Mapping

from tss.coq.proofs import arithmetic
from tss.coq.proofs.goal import Goal
from tss.coq.proofs.norms import WEIGHT
from tss.coq.proofs.search import Search
from tss.coq.proofs.sources import Source
from tss.coq.statement.logic import ELEMENT, ENTRY, Kind, Predicate, facts_in, free_in
from tss.core.sorts import TERM
from tss.core.terms import App, Term


class FiniteSorts:
    def __init__(self, search: Search) -> None:
        self._search, self._bench, self._theory = search, search.bench, search.bench.theory
        self._known: dict[Predicate, Source | None] = {}

    def source(self, sort: Predicate) -> Source | None:
        if sort not in self._known:
            # A sort that is needed for its own bound finds this.
            self._known[sort] = None
            is_finite = any(own is sort and each.is_finite for each, own in self._theory.sorts.items())
            if is_finite and (goal := self._script(sort)):
                fact = self._bench.general(sort)
                (member,) = free_in([fact])
                source = self._known[sort] = Source.of([member], [fact], known=[], wanted=member)
                text = source.text(goal.printer)
                source.name = self._bench.put_lemma(f"{sort.name}_bounded", text, list(goal.lines()))
        return self._known[sort]

    def _script(self, sort: Predicate) -> Goal | None:
        goal, productions = self._bench.goal(), self._theory.inhabited(sort)
        heads = [each.head.args[0] for each in productions]
        is_ordered = any(map(_first_and_rest, heads))
        inside = (fact.predicate for each in productions for fact in facts_in(each.body))
        bounds, mosts = {}, []
        goal.say("intros limit.")
        for inner in dict.fromkeys(
            p for p in inside if p.kind is Kind.SORT and not (is_ordered and p is sort)
        ):
            if (source := self.source(inner)) is None:
                return None
            bounds[inner] = goal.name()
            mosts.append(goal.name("most"))
            goal.say(f"destruct ({source.name} 0) as [{mosts[-1]} {bounds[inner]}].")
        factor = max((sum(arithmetic.form_of(WEIGHT(head)).values()) for head in heads), default=0)
        most = f"({factor} * ({' + '.join([*mosts, '1'])}))"
        proof = self._by_productions(goal.branch(), sort, bounds, is_ordered=is_ordered)
        if is_ordered:
            use = f"ordered_bounded {sort.name} {self._theory.built_ins.leads.name} {most}"
            goal.say(f"destruct ({use}) as [bound few].", proof, "exists bound. auto.")
        else:
            goal.say(f"exists {most}.", proof)
        return goal

    def _by_productions(
        self, goal: Goal, sort: Predicate, bounds: Mapping[Predicate, str], *, is_ordered: bool
    ) -> Goal:
        member = goal.variable("t", TERM)
        name = goal.assume(sort(member))
        goal.say(f"intros {member.name} {name}{'' if is_ordered else ' _'}.")
        for case in self._bench.invert(goal, name):
            if self._search.close(case, deepest=0):
                continue
            inner = [(bounds[f.predicate], own) for own, f in case.facts() if f.predicate in bounds]
            uses = " ".join(f"({bound} _ {own} (N.le_refl _))" for bound, own in inner)
            arith = f"generalize {uses}; arith" if uses else "arith"
            if parts := _first_and_rest(case.now(member)):
                case.finish(
                    f"right. exists {', '.join(map(case.printer.explicit, parts))}. split; [{arith}|].",
                    "repeat split; try assumption. intros ? found. now inversion found.",
                )
            else:
                case.finish(f"{'left. ' * is_ordered}{arith}.")
        return goal


def _first_and_rest(term: Term) -> tuple[Term, Term] | None:
    is_a_collection = isinstance(term, App) and term.symbol in (ENTRY, ELEMENT)
    return (term.children[0], term.children[-1]) if is_a_collection else None
