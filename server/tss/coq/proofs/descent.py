"""Writes the proof of one group of claims, once each case has a plan and the calls have a ranking.

The bound on the wanted weight must be chosen before the derivation is taken apart. So the steps of all cases
are sorted into levels, and each source is asked once for each level, with all the bounds below it as its
limit.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

from tss.coq.proofs import arithmetic
from tss.coq.proofs.goal import Goal
from tss.coq.proofs.induction import by_induction
from tss.coq.proofs.norms import WEIGHT, Norm
from tss.coq.proofs.plans import Leaf, Step
from tss.coq.proofs.ranking import Call, Ranking
from tss.coq.proofs.search import Search
from tss.coq.proofs.sources import Source
from tss.coq.proofs.unification import Binding
from tss.coq.statement.logic import Fact, Forall, Kind, Predicate
from tss.coq.statement.printer import Printer
from tss.core.rules import Rule
from tss.core.sorts import INT
from tss.core.substitution import substitute
from tss.core.terms import App, Term, Var
from tss.core.traversal import subterms

_MOST_IMPLICATIONS = 2
"""One call of `lia` with this many is quicker than a call for each. More would multiply its cases."""


class Planned(NamedTuple):
    claim: Source
    values: Binding
    leaf: Leaf


class _Slot(NamedTuple):
    level: int
    source: Source | None
    """None stands for the group's own claims at smaller measures."""


class _Bound(NamedTuple):
    most: str
    hypothesis: str


class Descent:
    def __init__(self, search: Search, claims: Sequence[Source]) -> None:
        self._search, self._bench, self.claims = search, search.bench, claims
        names = self._bench.names
        subject = claims[0].statement.guards[0]
        assert isinstance(subject, Fact)
        self._family = names.new(f"{subject.predicate.name}_claims")
        self._constructors = {claim: names.new(f"{subject.predicate.name}_claim") for claim in claims}
        self._aims = {
            claim: Predicate(names.new("aim"), len(claim.statement.bound), Kind.OPAQUE) for claim in claims
        }
        self._bench.targets.update(self._aims.values())
        self._goal = self._bench.goal()
        self._proved: list[str] = []

    def cases(self, *, by_rules: bool) -> Iterator[tuple[int, Rule | None, Goal, Binding]]:
        """Gives the goals, each with its claim's number and the values of its variables."""
        statements = [replace(c.statement, conclusion=self._aims[c](*c.statement.bound)) for c in self.claims]
        if by_rules:
            self._proved, cases = by_induction(self._bench, self._goal, statements)
            yield from ((case.number, case.clause.rule, case.goal, case.values) for case in cases)
            return
        for number, statement in enumerate(statements):
            goal = self._goal.branch()
            self._proved.append(self._goal.name())
            self._goal.say(f"assert ({self._proved[-1]} : {self._bench.printer.atom(statement)}).", goal)
            yield number, None, goal, goal.introduce(statement)[0]

    def calls(self, planned: Sequence[Planned]) -> list[Call]:
        return [
            self._call(each, step)
            for each in planned
            for step in each.leaf.steps
            if step.source in self._aims
        ]

    def _call(self, planned: Planned, step: Step) -> Call:
        claim, values, (goal, steps) = planned
        assert step.source is not None
        before = {v: goal.now(term) for v, term in values.items()}
        is_handed_on = step is steps[-1] and before[claim.wanted] is step.values[step.source.wanted]
        may_idle = is_handed_on and self._hypothesis(goal, step) is not None
        return Call(claim, before, step.source, step.values, tuple(goal.comparisons().values()), may_idle)

    def _hypothesis(self, goal: Goal, step: Step) -> tuple[str, Forall, Binding] | None:
        """Finds the induction hypothesis that gives the aim of the call."""
        assert step.source is not None
        for name, atom in goal.hypotheses.items():
            if (
                isinstance(atom, Forall)
                and isinstance(atom.conclusion, Fact)
                and atom.conclusion.predicate is self._aims[step.source]
            ):
                values = dict(
                    zip(atom.bound, (step.values[v] for v in step.source.statement.bound), strict=True)
                )
                if self._search.deriver(goal).instance(name, atom, values):
                    return name, atom, values
        return None

    def finish(self, planned: Sequence[Planned], ranking: Ranking) -> None:
        """Puts a lemma for each claim on the shelf."""
        for claim in self.claims:
            claim.size = ranking.sizes[claim]
        slots: dict[_Slot, _Bound] = {}
        factor = max([1, *(self._close(each, ranking, slots) for each in planned)])
        script = [
            f"apply (descend {len(ranking.measures)}).",
            *self._measure_is_bounded(ranking),
            "intros limit below bound.",
        ]
        bounds = ["bound"]
        for level in sorted({slot.level for slot in slots}):
            limit = f"({factor} * ({' + '.join(bounds)} + 1))"
            for slot, (most, hypothesis) in slots.items():
                if slot.level == level:
                    lemma = slot.source.name if slot.source else "below"
                    script.append(f"destruct ({lemma} {limit}) as [{most} {hypothesis}].")
                    bounds.append(most)
        most = f"({factor} * ({' + '.join(bounds)} + 1))"
        script.append(f"exists {most}.")
        constructors = []
        for claim in self.claims:
            printer = self._bench.printer.binding(claim.statement.bound)
            binders, related = printer.binders(claim.statement.bound), self._related(claim, ranking, printer)
            script.append(
                f"pose ({self._aims[claim].name} := fun {binders} => within limit bound {most} {related})."
            )
            guards = "".join(f"{printer.operand(guard)} -> " for guard in claim.statement.guards)
            constructors.append(
                f"| {self._constructors[claim]} {binders} :\n    {guards}{self._family} {related}"
            )
        script += [*self._goal.lines(), *self._from_aims()]
        self._bench.shelf.put(
            "\n".join([f"Inductive {self._family} : claims :=", *constructors]) + ".", self._family
        )
        lemma = self._bench.put_lemma(f"{self._family}_bounded", f"bounded {self._family}", script)
        for claim in self.claims:
            use = f"intros limit. destruct ({lemma} limit) as [most found]. exists most."
            bound = " ".join(
                self._bench.printer.binding(claim.statement.bound).name(v) for v in claim.statement.bound
            )
            steps = [
                use,
                f"intros {bound}. intros.",
                f"eapply found; [apply ({self._constructors[claim]} {bound})|]; assumption.",
            ]
            claim.name = self._bench.put_lemma(
                f"{self._constructors[claim]}_bounded", claim.text(self._bench.printer), steps
            )

    def _from_aims(self) -> Iterator[str]:
        patterns, cases = [], []
        for claim, proved in zip(self.claims, self._proved, strict=True):
            goal = self._goal.branch()
            names = [
                *(goal.name(v.name) for v in claim.statement.bound),
                *(goal.name() for _ in claim.statement.guards),
            ]
            patterns.append(" ".join(names))
            cases.append(f"- exact ({proved} {patterns[-1]}).")
        yield f"intros ? ? ? [{' | '.join(patterns)}]."
        yield from cases

    def _related(self, claim: Source, ranking: Ranking, printer: Printer) -> str:
        measures = "; ".join(_natural(measure[claim], printer) for measure in ranking.measures)
        return f"[{measures}] ({_natural(claim.size, printer)}) (weight {printer.name(claim.wanted)})"

    def _measure_is_bounded(self, ranking: Ranking) -> list[str]:
        terms = [term for measure in ranking.measures for term in measure.values()]
        used = (part.symbol for term in terms for part in subterms(term) if isinstance(part, App))
        norms = [norm for norm in dict.fromkeys(used) if isinstance(norm, Norm) and norm is not WEIGHT]
        goal, factor = self._bench.goal(), sum(map(_width, terms))
        bounds = {norm: (goal.name("most"), goal.name()) for norm in norms}
        goal.say(
            "intros bound.",
            *(
                f"destruct (norm_bounded {norm.name} bound) as [{most} {name}]."
                for norm, (most, name) in bounds.items()
            ),
        )
        goal.say(
            f"exists ({factor} * ({' + '.join(['bound', *(most for most, _ in bounds.values())])} + 1))."
        )
        patterns, cases = [], []
        for claim in self.claims:
            case = goal.branch()
            values = case.variables_for(claim.statement.bound)
            patterns.append(
                " ".join([*(v.name for v in values.values()), *"_" * len(claim.statement.guards)])
            )
            known = [f"({name} {values[v].name})" for _, name in bounds.values() for v in claim.known]
            start = f"generalize {' '.join(known)}; " if known else ""
            cases.append(goal.solved_by(f"intros found; split; [reflexivity|revert found; {start}arith]"))
        goal.say(f"intros ? ? ? [{' | '.join(patterns)}].", *cases)
        outer = self._bench.goal()
        outer.say(goal)
        return list(outer.lines())

    def _close(self, planned: Planned, ranking: Ranking, slots: dict[_Slot, _Bound]) -> int:
        """Writes the steps of one case, and gives the factor by which its weights may exceed the bounds."""
        claim, values, (goal, steps) = planned
        at_most, known = goal.name(), [goal.name()]
        goal.say(f"intros {at_most} {known[0]}.")
        levels: dict[Var, int] = {}
        widths, greatest = (
            [_width(WEIGHT(goal.now(values[claim.wanted])))],
            max((s.factor for s in steps), default=1),
        )
        for step in steps:
            level = max((levels.get(v, 0) for v in step.needs), default=0) + (step.source is not None)
            levels |= dict.fromkeys(step.gives, level)
            if step.source is None:
                continue
            is_own = step.source in self._aims
            if is_own and self._call(planned, step) in ranking.idle:
                self._close_idly(goal, step, at_most, known)
                return max(widths) * greatest
            if (slot := _Slot(level, None if is_own else step.source)) not in slots:
                slots[slot] = _Bound(self._bench.names.new("most"), self._bench.names.new("bounded"))
            bounded = slots[slot].hypothesis
            function = self._constructors[step.source] if is_own else bounded
            proof = self._search.deriver(goal).instance(function, step.source.statement, step.values)
            assert proof is not None
            term = f"({bounded} _ {at_most} _ _ _ {proof.term})" if is_own else proof.term
            name = goal.name()
            goal.say(
                f"unshelve epose proof {term} as {name}." if proof.holes else f"pose proof {term} as {name}.",
                *proof.holes,
            )
            if sum(each.source is not None for each in steps) > _MOST_IMPLICATIONS:
                goal.say(f"discharge {name}.", goal.solved_by(goal.by_arithmetic(also=known)))
            known.append(name)
            widths.append(_width(substitute(step.source.size, step.values)))
        goal.finish(f"{goal.by_arithmetic(also=known)}.")
        return max(widths) * greatest

    def _close_idly(self, goal: Goal, step: Step, at_most: str, known: list[str]) -> None:
        found = self._hypothesis(goal, step)
        assert found is not None
        proof = self._search.deriver(goal).instance(*found)
        assert proof is not None
        arith = goal.by_arithmetic(also=known)
        pointwise = f"repeat (apply Forall2_cons; [{arith}|]); apply Forall2_nil"
        no_higher = f"apply (at_most_pointwise _ _ _ {at_most}); {pointwise}"
        goal.finish(
            f"refine ({proof.term} _ _).", *proof.holes, goal.solved_by(no_higher), goal.solved_by(arith)
        )


def _width(term: Term) -> int:
    """The term is at most this many times any bound on its unknowns that is at least 1."""
    return sum(map(abs, arithmetic.form_of(term).values()))


def _natural(term: Term, printer: Printer) -> str:
    def children(part: Term) -> tuple[Term, ...]:
        return () if isinstance(part, App) and isinstance(part.symbol, Norm) else part.children

    if any(part.sort is INT for part in subterms(term, children)):
        return f"Z.to_N ({printer.number(term, is_signed=True)})%Z"
    return printer.number(term, is_signed=False)
