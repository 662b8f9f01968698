"""Proves that a label or a target is made of material from the source, as `prove/provenance.py` has it.

Finitely much material is material whose weights have a bound, so a term is clean when its `Excess` over that
bound is 0. What comes of it is a lemma on weights alone.
"""

from collections.abc import Sequence
from dataclasses import replace

from tss.coq.proofs import arithmetic, sizes
from tss.coq.proofs.arithmetic import plus, times
from tss.coq.proofs.goal import Goal
from tss.coq.proofs.induction import by_induction, subject_of
from tss.coq.proofs.lemmas import Lemma
from tss.coq.proofs.norms import BOUND, WEIGHT
from tss.coq.proofs.search import Search
from tss.coq.statement.logic import Compare, Fact, Forall, Unsupported, bound_variable, free_in, under
from tss.coq.statement.translation import Translation
from tss.core.formulas import BLANK
from tss.core.symbols import Symbol
from tss.core.terms import App, Term, numeral
from tss.evidence.dependencies import ByLemma
from tss.evidence.lemmas import Induction, Material

_DEPTH = 2
_NOT_FOLLOWED = "a lemma about where the parts of a term come from was not followed"


class Provenance:
    def __init__(self, search: Search) -> None:
        self._search, self._bench, self._theory = search, search.bench, search.bench.theory
        self._general: dict[tuple[Symbol, Material], str | None] = {}
        self._bounds: dict[tuple[App, Material], list[Lemma]] = {}

    def bounds(self, used: ByLemma) -> list[Lemma]:
        """Gives a lemma for each variable that the evidence takes from the formula's inputs."""
        formula, lemma = used.formula, used.lemma
        assert isinstance(lemma, Material)
        if (key := (formula.symbol, lemma)) not in self._general:
            self._general[key] = self._proved(*key, used.induction)
        if (formula, lemma) not in self._bounds:
            self._bounds[formula, lemma] = self._instances(formula, lemma)
        return self._bounds[formula, lemma]

    def _instances(self, formula: App, lemma: Material) -> list[Lemma]:
        translation, general = Translation(self._theory), self._general[formula.symbol, lemma]
        fact = replace(translation.formula(formula), avoiding=self._theory.model)
        if general is None or translation.atoms:
            raise Unsupported(_NOT_FOLLOWED)
        inputs = [translation.term(arg) for arg in formula.args[: lemma.inputs_before] if arg is not BLANK]
        bound = plus(*map(WEIGHT, inputs), self._least_bound())
        printer = self._bench.printer.binding(variables := free_in([fact]))
        text, light = printer.number(bound, is_signed=False), self._bench.excess(lemma.slots).light_is_clean
        uses = [f"({general} ({text}) {'_ ' * len(fact.args)}found)"]
        uses += [f"({light} ({text}) {printer.term(term)})" for term in inputs]
        script = [
            f"intros {' '.join(map(printer.name, variables))} found.",
            f"generalize {' '.join(uses)}; arith.",
        ]
        lemmas = []
        for v in lemma.flow(formula).gives:
            statement = Forall(
                variables, (fact,), Compare(WEIGHT(translation.term(v)), "<=", self._filled(bound))
            )
            name = self._bench.put_lemma(
                f"{fact.predicate.name}_size", self._bench.printer.atom(statement), script
            )
            lemmas.append(Lemma(name, statement))
        return lemmas

    def _least_bound(self) -> Term:
        return numeral(sizes.heaviest_constant(self._search))

    def _filled(self, bound: Term) -> Term:
        """No pattern weighs more than this when it is filled with material, even through a call."""
        heads = (clause.head for group in self._theory.groups for each in group for clause in each.clauses)
        widest = max(sum(arithmetic.form_of(WEIGHT(arg)).values()) for head in heads for arg in head.args)
        return times(max(1, widest**2), plus(bound, numeral(1)))

    def _statement(self, symbol: Symbol, lemma: Material) -> Forall | None:
        relation = next(r for r in self._theory.specification.relations.values() if r.symbol == symbol)
        args = [arg if arg is BLANK else bound_variable("t") for arg in relation.general().args]
        if args[lemma.part] is BLANK:
            return None
        excess, part = self._bench.excess(lemma.slots), args[lemma.part]
        fact = Fact(
            self._theory.relations[symbol], tuple(a for a in args if a is not BLANK), self._theory.model
        )
        are_clean = [excess.is_none(arg) for arg in args[: lemma.inputs_before] if arg is not BLANK]
        conclusion = Compare(WEIGHT(part), "<=", self._filled(BOUND)) if lemma.whole else excess.is_none(part)
        return Forall(
            free_in([fact]), (fact, Compare(self._least_bound(), "<=", BOUND), *are_clean), conclusion
        )

    def _proved(self, symbol: Symbol, wanted: Material, induction: Induction) -> str | None:
        statements = {
            (other, lemma): statement
            for other, lemmas in induction.lemmas.items()
            for lemma in lemmas
            if isinstance(lemma, Material) and (statement := self._statement(other, lemma))
        }
        goal, below = self._bench.goal(), self._theory.below(self._theory.relations[symbol])
        goal.fixed = (BOUND,)
        goal.say(f"intros {BOUND.name}.")
        for group in (group for group in self._theory.groups if group[0] in below):
            self._add(goal, [each for each in statements.values() if subject_of(each).predicate in group])
        statement = statements.get((symbol, wanted))
        name = next((name for name, atom in goal.hypotheses.items() if atom is statement), None)
        if statement is None or name is None:
            return None
        text = f"forall {BOUND.name}, {self._bench.printer.atom(statement)}"
        like = f"{subject_of(statement).predicate.name}_material"
        return self._bench.put_lemma(like, text, [*goal.lines(), f"exact {name}."])

    def _add(self, goal: Goal, statements: Sequence[Forall]) -> None:
        """Adds as many of the statements as can be proved together."""
        while statements:
            attempt, failed = goal.branch(), set()
            names, cases = by_induction(self._bench, attempt, statements)
            for case in (case for case in cases if case.number not in failed):
                conclusion = statements[case.number].conclusion
                target = conclusion and under(conclusion, case.values)
                if not self._search.close(case.goal, target, deepest=_DEPTH):
                    failed.add(case.number)
            if not failed:
                goal.adopt(attempt)
                goal.hypotheses |= dict(zip(names, statements, strict=True))
                return
            statements = [each for number, each in enumerate(statements) if number not in failed]
