"""A proof by finiteness dependencies, in words."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import groupby
from typing import assert_never

from tss.core.conditions import Condition, Definition, substitute_all
from tss.core.formulas import SOURCE
from tss.core.substitution import Substitution, apply
from tss.core.symbols import ChoiceSymbol
from tss.core.terms import App, variables_of
from tss.evidence.dependencies import (
    ByClaim,
    ByConditions,
    ByLemma,
    Case,
    Claim,
    Plan,
    ProvedClaim,
    Recursion,
    Step,
    Unfolding,
    with_all_called,
)
from tss.evidence.refinements import Bounded, LookedUp, ReadAsSort, Refinement, Stepped
from tss.explain.blocks import Block, Items, Paragraph, code, listing
from tss.explain.lemmas import lemma_text
from tss.explain.measures import StateWords, lexicographic
from tss.explain.naming import by_role, readable, with_untold_sorts
from tss.explain.notation import Notation

_STATE = StateWords("what is known", columns=("the index", "the source", "the label", "the target"))


class DependencyProse:
    """Numbers some claims of one search and all that they rest on, and words their proofs."""

    def __init__(self, roots: Iterable[ProvedClaim], notation: Notation) -> None:
        self._notation, self._printer = notation, notation.printer
        self._claims = with_all_called(roots)
        self._numbers = {proved.claim: number for number, proved in enumerate(self._claims, 1)}

    def summary(
        self, lead: str = "in every rule that can fire, the origin and the premises fix the destination"
    ) -> str:
        """The lead is left out where a lemma says it all."""
        if not self._claims:
            return "there is only the blank label"
        lemmas, recursions, has_cases = [], [], False
        for proved in self._claims:
            match proved.argument:
                case ByLemma(formula, lemma):
                    lemmas.append((formula, lemma))
                case Recursion() as recursion:
                    recursions.append(recursion)
                    has_cases |= bool(recursion.cases[proved.claim].cases)
                case other:
                    assert_never(other)
        if not recursions:
            return "; ".join(dict.fromkeys(lemma_text(*used, self._printer) for used in lemmas))
        if not has_cases:
            return "no rule can prove a transition"
        descents = [descent for each in dict.fromkeys(recursions) for descent in each.termination.descents]
        ending = "no recursion is needed"
        if descents:
            measure = lexicographic(descents, _STATE, self._notation)
            ending = f"recursion through the premises is bounded by {measure}"
        return f"{lead}; {ending}"

    def details(self) -> Iterator[Block]:
        splits = (p.argument.cases[p.claim] for p in self._claims if isinstance(p.argument, Recursion))
        used = {case.clause.rule for split in splits for case in split.cases}
        for refinement in self._claims[0].refinements if self._claims else ():
            if refinement.rule in used:
                yield Paragraph(self._refinement(refinement))
        for proved in self._claims:
            statement = self._statement(proved.claim)
            match proved.argument:
                case ByLemma(formula, lemma):
                    yield Paragraph(f"{statement}, since {lemma_text(formula, lemma, self._printer)}.")
                case Recursion(cases=cases):
                    yield from self._by_cases(statement, cases[proved.claim].cases)
                case other:
                    assert_never(other)

    def _refinement(self, refinement: Refinement) -> str:
        rule = self._notation.rule_name(refinement.rule)
        match refinement:
            case LookedUp(premise=premise):
                return f"{rule} is taken once for each fact {self._formula(premise, {})}."
            case ReadAsSort(premise=premise):
                shown = self._formula(premise, {})
                return f"In {rule}, {shown} is read as a sort, with the predicate's rules as productions."
            case Stepped(premise=premise, transitions=transitions):
                source = self._notation.terms([premise.args[SOURCE]])
                return (
                    f"{rule} is taken once for each step of {source}, of which there are {len(transitions)}."
                )
            case Bounded(denial=denial, bound=bound):
                denied, needed = (self._conditions((condition,), {}) for condition in (denial, bound))
                return f"In {rule}, {denied} is false unless {needed}."
            case _:
                assert_never(refinement)

    def _statement(self, claim: Claim) -> str:
        names = by_role(claim.formula, self._printer.scope)
        subject = self._formula(claim.formula, names)
        untold = with_untold_sorts(variables_of(names.values()), self._printer.scope)
        provisos = [f"{self._notation.terms([v])} in {code(self._printer.name(v.sort.name))}" for v in untold]
        if claim.conditions:
            provisos.append(self._conditions(claim.conditions, names))
        if provisos:
            subject += f" with {listing(provisos)}"
        text = f"{self._notation.terms([names[claim.wanted]])} has finitely many values"
        if known := self._notation.terms(names[v] for v in claim.formula.variables if v in claim.known):
            text += f" for each {known}"
        return f"Claim {self._numbers[claim]}. In {subject}, {text}"

    def _by_cases(self, statement: str, cases: Sequence[Case]) -> Iterator[Block]:
        if not cases:
            yield Paragraph(f"{statement}, since no rule can prove it.")
            return
        yield Paragraph(f"{statement}.")
        by_name = sorted(cases, key=lambda case: case.clause.rule.name)
        lines = (f"{self._notation.rule_name(case.clause.rule)}: {self._case(case)}." for case in by_name)
        yield Items(list(dict.fromkeys(lines)))

    def _case(self, case: Case) -> str:
        names = readable((*case.clause.variables, *case.wanted.variables), self._printer.scope)
        match case.argument:
            case Plan(steps):
                groups = groupby(steps, key=_source_of)
                phrases = [self._steps(list(group), names) for _, group in groups]
                return ", then ".join(phrases) or "what is known fixes it"
            case Unfolding(premise, resolvents):
                shown = self._formula(premise.formula, names)
                ways = "; or ".join(dict.fromkeys(f"({self._case(each)})" for each in resolvents.cases))
                return f"unfolding {shown} leaves {ways}" if ways else f"no rule can prove {shown}"
            case other:
                assert_never(other)

    def _steps(self, steps: Sequence[Step], names: Substitution) -> str:
        """Words some steps that have one source."""
        fixed = self._notation.terms(names.get(v, v) for step in steps for v in step.gives)
        match steps[0].means:
            case ByConditions(conditions):
                if any(
                    isinstance(c, Definition) and isinstance(c.call.symbol, ChoiceSymbol) for c in conditions
                ):
                    return f"pick one {fixed} from the premise set"
                return f"{self._conditions(conditions, names)} fixes {fixed}"
            case ByLemma(formula, lemma):
                why = lemma_text(formula, lemma, self._printer)
                return f"{self._formula(formula, names)} fixes {fixed} ({why})"
            case ByClaim(premise):
                numbers = [str(self._numbers[s.means.claim]) for s in steps if isinstance(s.means, ByClaim)]
                cited = f"{'claims' if len(numbers) > 1 else 'claim'} {listing(numbers)}"
                shown = self._formula(premise.formula, names)
                if not fixed:
                    return f"it needs infinitely many {shown}, against {cited}"
                return f"{shown} fixes {fixed} ({cited})"
            case other:
                assert_never(other)

    def _formula(self, formula: App, names: Substitution) -> str:
        return code(self._printer.formula(apply(formula, names)))

    def _conditions(self, conditions: tuple[Condition, ...], names: Substitution) -> str:
        return code(self._printer.conditions(substitute_all(conditions, names)))


def _source_of(step: Step) -> object:
    """The calls of one premise are worded together."""
    return step.means.premise if isinstance(step.means, ByClaim) else step.means
