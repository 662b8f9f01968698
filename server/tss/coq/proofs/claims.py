"""Proves the claims of a dependency proof, group by group.

A claim becomes: for each n there is a bound on the wanted weight, wherever the known weights are at most n.
Claims that call each other are proved together by `descend`. Inside that is an induction on the derivation,
which gives the cases, and whose hypothesis serves the calls that are idle.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import product
from typing import NamedTuple

from tss.coq.proofs import sizes
from tss.coq.proofs.descent import Descent, Planned
from tss.coq.proofs.determinism import one_output
from tss.coq.proofs.finite_sorts import FiniteSorts
from tss.coq.proofs.lemmas import Lemma
from tss.coq.proofs.material import Provenance
from tss.coq.proofs.norms import SIZE, WEIGHT, Norm
from tss.coq.proofs.plans import Advice, Means, Planner
from tss.coq.proofs.ranking import Ranking, ranked
from tss.coq.proofs.search import Search
from tss.coq.proofs.sources import Source, Sources
from tss.coq.statement.logic import Fact, Unsupported
from tss.coq.statement.translation import Translation
from tss.core.reachability import reachable_from
from tss.core.rules import Rule
from tss.core.sorts import TERM, GrammarSort
from tss.core.substitution import apply
from tss.core.symbols import PredicateSymbol
from tss.core.terms import Var, variables_of
from tss.evidence.dependencies import (
    ByClaim,
    ByLemma,
    CaseSplit,
    Claim,
    Plan,
    ProvedClaim,
    Recursion,
    with_all_called,
)
from tss.evidence.lemmas import Function, Induction, SizeBound, Subterm
from tss.evidence.refinements import LookedUp, Stepped
from tss.solver.termination.measures import ByConservation, BySize, BySizeChange, ByWeights


class _Hints(NamedTuple):
    """What the evidence's measures are made of."""

    norms: list[Norm]
    size_bounds: list[Induction]


class Claims:
    def __init__(self, search: Search) -> None:
        self._search, self._bench, self._theory = search, search.bench, search.bench.theory
        self._means = Means(search, Sources(search), FiniteSorts(search))
        self._provenance = Provenance(search)
        self._proved: dict[Claim, Source] = {}
        self._alike: dict[str, Source] = {}
        """Claims that differ only in their sorts have one lemma, if that needs none."""
        self._obstacles: dict[tuple[Claim, str], Unsupported] = {}

    def source(self, root: ProvedClaim) -> Source:
        """Proves the claim, and before it those that it calls."""
        if root.claim not in self._proved:
            reached = {each.claim: each for each in with_all_called([root])}
            callers: dict[Claim, list[Claim]] = {claim: [] for claim in reached}
            for each in reached.values():
                for called in each.called():
                    callers[called.claim].append(each.claim)
            leading_back = reachable_from([root.claim], callers.__getitem__)
            group = [reached[claim] for claim in leading_back if claim not in self._proved]
            for called in (
                called for each in group for called in each.called() if called.claim not in leading_back
            ):
                self.source(called)
            self._prove(group)
        return self._proved[root.claim]

    def _prove(self, group: Sequence[ProvedClaim]) -> None:
        """The sorts of a claim's variables seldom matter, and every caller would have to show them."""
        key = group[0].claim, group[0].search
        alike = {each.claim: self._alike.get(self._plain_text(each.claim)) for each in group}
        self._proved |= {claim: source for claim, source in alike.items() if source}
        if all(alike.values()):
            return
        if key in self._obstacles:
            raise self._obstacles[key]
        if any(isinstance(v.sort, GrammarSort) for each in group for v in each.claim.formula.variables):
            with suppress(Unsupported):
                self._proved |= self._attempt(group, with_sorts=False)
                return
        try:
            self._proved |= self._attempt(group, with_sorts=True)
        except Unsupported as obstacle:
            self._obstacles[key] = obstacle
            raise

    def _plain_text(self, claim: Claim) -> str:
        return self._stated(claim, with_sorts=False).text(self._bench.printer)

    def _stated(self, claim: Claim, *, with_sorts: bool) -> Source:
        theory, formula = self._theory, claim.formula
        relation = theory.specification.relations.get(formula.name)
        general = relation.general().args if relation and relation.symbol == formula.symbol else ()
        declared = {arg for arg, own in zip(formula.args, general, strict=False) if arg.sort is own.sort}
        declared -= set(variables_of(claim.conditions))
        unsorted = {
            v
            for v in formula.variables
            if v in declared or (isinstance(v.sort, GrammarSort) and not with_sorts)
        }
        # The sort that `ReadAsSort` makes of a predicate is stated as that predicate.
        tests = {
            v: theory.relations[symbol]
            for v in formula.variables
            if isinstance(v.sort, GrammarSort)
            and v.sort not in theory.sorts
            and (symbol := PredicateSymbol(v.sort.name)) in theory.relations
        }
        unsorted |= set(tests)
        plain = {
            v: Var(f"t{n + 1}", TERM if v in unsorted else v.sort) for n, v in enumerate(formula.variables)
        }
        translation = Translation(theory)
        fact = replace(translation.formula(apply(formula, plain)), avoiding=theory.model)
        for condition in claim.conditions:
            translation.condition(condition.substitute(plain))
        for v, test in tests.items() if with_sorts else ():
            translation.atoms.append(Fact(test, (translation.written[plain[v]],), theory.model))
        known = [translation.written[plain[v]] for v in formula.variables if v in claim.known]
        guards = translation.everything if with_sorts or claim.conditions else translation.atoms
        return Source.of(
            translation.variables, (fact, *guards), known, translation.written[plain[claim.wanted]]
        )

    def _attempt(self, group: Sequence[ProvedClaim], *, with_sorts: bool) -> dict[Claim, Source]:
        own = {each.claim: self._stated(each.claim, with_sorts=with_sorts) for each in group}
        descent = Descent(self._search, list(own.values()))
        advice = [self._advice(each, self._proved | own) for each in group]
        planned: list[Planned] = []
        for number, rule, goal, values in descent.cases(by_rules=isinstance(group[0].argument, Recursion)):
            claim = own[group[number].claim]
            known, wanted = [values[v] for v in claim.known], values[claim.wanted]
            leaves = Planner(self._means, advice[number].get(rule, Advice()), known, wanted).leaves(
                goal, may_guess=with_sorts
            )
            if leaves is None:
                raise Unsupported(
                    f"the case of rule {rule.name} was not followed" if rule else "a lemma was not followed"
                )
            planned += [Planned(claim, values, leaf) for leaf in leaves]
        texts = {source.text(self._bench.printer): source for source in own.values()}
        descent.finish(planned, self._ranking(descent, planned, self._hints(group)))
        self._alike |= texts
        return own

    def _ranking(self, descent: Descent, planned: Sequence[Planned], hints: _Hints) -> Ranking:
        search = self._search
        goals = [each.leaf.goal for each in planned if descent.calls([each])]
        for goal, norm in product(goals, hints.norms):
            sizes.note_what_counts(search, goal, norm)
        for lemmas in self._size_lemmas(hints):
            for goal in goals:
                laws = [
                    law
                    for _, fact in goal.facts()
                    for norm in hints.norms
                    for law in sizes.laws(search, fact.predicate, norm)
                ]
                for lemma in (*laws, *lemmas):
                    search.use(goal, lemma)
            if ranking := ranked(descent.claims, descent.calls(planned), hints.norms):
                return ranking
        raise Unsupported("no linear measure was found for its recursion")

    def _size_lemmas(self, hints: _Hints) -> Iterator[list[Lemma]]:
        """Most recursions need none, and each costs an induction."""
        yield []
        for norm in hints.norms:
            found = []
            for induction in hints.size_bounds:
                bounds = [
                    (symbol, lemma)
                    for symbol, lemmas in induction.lemmas.items()
                    for lemma in lemmas
                    if isinstance(lemma, SizeBound) and self._bench.norm_for(lemma.norm) is norm
                ]
                found += sizes.from_evidence(self._search, induction, bounds)
            if found:
                yield found

    def _hints(self, group: Sequence[ProvedClaim]) -> _Hints:
        hints = _Hints([WEIGHT], [])
        for recursion in dict.fromkeys(
            each.argument for each in group if isinstance(each.argument, Recursion)
        ):
            hints.size_bounds.extend(recursion.size_bounds)
            for measure in (descent.measure for descent in recursion.termination.descents):
                match measure:
                    case BySize(norm=norm):
                        hints.norms.extend([SIZE, self._bench.norm_for(norm)])
                    case BySizeChange():
                        hints.norms.append(SIZE)
                    case ByWeights():
                        hints.norms.append(self._bench.norm_for(measure))
                    case ByConservation(weights):
                        hints.norms.append(self._bench.norm_for(weights))
        return hints._replace(norms=list(dict.fromkeys(hints.norms)))

    def _advice(self, proved: ProvedClaim, sources: dict[Claim, Source]) -> dict[Rule | None, Advice]:
        advice: dict[Rule | None, Advice] = {}
        if isinstance(proved.argument, ByLemma):
            self._add_lemma(advice.setdefault(None, Advice()), proved.argument)
            return advice

        def follow(split: CaseSplit, is_outermost: bool) -> None:
            for case in split.cases:
                own = advice.setdefault(case.clause.rule, Advice())
                if not isinstance(case.argument, Plan):
                    own.unfolded |= {case.argument.premise.place} if is_outermost else set()
                    follow(case.argument.resolvents, is_outermost=False)
                    continue
                for step in case.argument.steps:
                    if isinstance(step.means, ByLemma):
                        self._add_lemma(own, step.means)
                    elif isinstance(step.means, ByClaim) and not step.means.premise.endless:
                        premise, source = step.means.premise, sources[step.means.claim]
                        called = own.calls.setdefault(premise.place, [])
                        called += [source] * (source not in called)

        follow(proved.argument.cases[proved.claim], is_outermost=True)
        for refinement in proved.refinements:
            if isinstance(refinement, LookedUp | Stepped) and (own := advice.get(refinement.rule)):
                premises = enumerate(refinement.rule.premises)
                own.unfolded |= {
                    n for n, p in premises if p.positive and p.formula.symbol == refinement.premise.symbol
                }
        return advice

    def _add_lemma(self, advice: Advice, used: ByLemma) -> None:
        symbol, lemma = used.formula.symbol, used.lemma
        if isinstance(lemma, SizeBound | Subterm):
            advice.lemmas += [
                each
                for each in sizes.from_evidence(self._search, used.induction, [(symbol, lemma)])
                if each not in advice.lemmas
            ]
        elif isinstance(lemma, Function):
            others = [
                (s, f)
                for s, lemmas in used.induction.lemmas.items()
                for f in lemmas
                if isinstance(f, Function)
            ]
            if found := one_output(self._search, symbol, lemma, others):
                advice.functions.append(self._means.sources.of_functional(found))
        else:
            advice.lemmas += [each for each in self._provenance.bounds(used) if each not in advice.lemmas]
