"""What the proofs of one file share: its theory, its lemmas, and the principles of its predicates."""

from __future__ import annotations

from collections.abc import Sequence

from tss.coq.proofs import norms
from tss.coq.proofs.goal import Goal
from tss.coq.proofs.norms import BOUND, SIZE, WEIGHT, Excess, Norm
from tss.coq.proofs.shelf import Shelf
from tss.coq.statement.logic import Fact, Forall, Kind, Predicate, bound_variable, same_arguments
from tss.coq.statement.theory import Theory
from tss.core.sorts import Sort
from tss.core.symbols import Symbol
from tss.core.terms import Var
from tss.solver import sizes
from tss.solver.termination.measures import ByWeights

OWN_WORDS = """
    arith arith_div antitone small_terms weight term_size cycle rows lighter found few lists bound goal below
    trips nat_rect_plus proj1 proj2 list_prod in_prod Forall2_cons Forall2_nil f_equal
"""
"""The generated scripts use these beside the library's."""


class Workbench:
    def __init__(self, theory: Theory) -> None:
        self.theory, self.printer, self.shelf = theory, theory.printer, Shelf(theory.vocabulary.names)
        self.names = theory.vocabulary.names
        self.targets: set[Predicate] = set()
        """Each stands for the aim of a claim, while the measure in it is not chosen yet."""
        self._made: dict[ByWeights | sizes.Without, Norm] = {}
        self._excesses: dict[object, Excess] = {}
        self._principles: dict[object, str] = {}

    def goal(self) -> Goal:
        return Goal(self.printer)

    def put_lemma(self, like: str, statement: str, script: Sequence[str]) -> str:
        name = self.names.new(like)
        self.shelf.put(
            "\n".join([f"Lemma {name} : {statement}.", "Proof.", *(f"  {line}" for line in script), "Qed."]),
            name,
        )
        return name

    def norm_for(self, measure: ByWeights | sizes.AnyNorm) -> Norm:
        if isinstance(measure, sizes.Norm):
            return WEIGHT if measure is sizes.Norm.WEIGHT else SIZE
        if measure not in self._made:
            name = self.names.new("measure")
            self._made[measure] = (
                norms.by_weights(name, measure)
                if isinstance(measure, ByWeights)
                else norms.without(name, measure.constant, self.theory)
            )
        return self._made[measure]

    def zero_or_more(self, norm: Norm) -> str:
        """Names the lemma that a term is the norm's only zero, or else counts."""
        if norm not in self._principles:
            assert norm.only_zero is not None
            statement = f"forall this, this = {self.printer.term(norm.only_zero)} \\/ 1 <= {norm.name} this"
            script = [f"intros []; first [now left | right; counts {norm.name}]."]
            self._principles[norm] = self.put_lemma(f"{norm.name}_counts", statement, script)
        return self._principles[norm]

    def excess(self, slots: frozenset[tuple[Symbol, int]]) -> Excess:
        if slots not in self._excesses:
            function, lemma = self.names.new("excess"), self.names.new("light_is_clean")
            self._excesses[slots] = Excess(
                f"{function} {BOUND.name}", numerals=0, function=function, slots=slots, light_is_clean=lemma
            )
        return self._excesses[slots]

    def invert(self, goal: Goal, name: str) -> list[Goal]:
        fact = goal.hypotheses[name]
        assert isinstance(fact, Fact)
        return goal.invert(name, self._by_cases(fact.predicate))

    def general(self, predicate: Predicate) -> Fact:
        args = tuple([bound_variable(f"t{n + 1}") for n in range(predicate.arity)])
        return Fact(predicate, args, self.theory.assumed if predicate.kind is Kind.RELATION else None)

    def _by_cases(self, predicate: Predicate) -> str:
        if predicate not in self._principles:
            fact, anything = self.general(predicate), Predicate("goal", 0, Kind.OPAQUE, template="goal")()
            printer = self.printer.binding(variables := [arg for arg in fact.args if isinstance(arg, Var)])
            cases = [
                Forall(each.variables, (*each.body, same_arguments(each.head.args, fact.args)), anything)
                for each in predicate.clauses
            ]
            start = " ".join(
                [
                    *(["J"] if fact.avoiding else []),
                    printer.binders(variables),
                    f"(found : {printer.atom(fact)})",
                ]
            )
            statement = " ->\n  ".join([*(f"({printer.atom(case)})" for case in cases), "goal"])
            self._principles[predicate] = self.put_lemma(
                f"{predicate.name}_cases",
                f"forall {start} (goal : Prop),\n  {statement}",
                self._proof_by_cases(predicate),
            )
        return self._principles[predicate]

    def _proof_by_cases(self, predicate: Predicate) -> list[str]:
        goal, fact = self.goal(), self.general(predicate)
        args, cases = [goal.name("t") for _ in fact.args], [goal.name("case") for _ in predicate.clauses]
        patterns, steps = [], []
        for clause, case in zip(predicate.clauses, cases, strict=True):
            inner = goal.branch()
            names = [*(inner.name(v.name) for v in clause.variables), *(inner.name() for _ in clause.body)]
            patterns.append(" ".join(names))
            steps.append(f"- exact ({' '.join([case, *names])} eq_refl).")
        start = " ".join([*(["J"] if fact.avoiding else []), *args, "found", "goal", *cases])
        return [f"intros {start}.", f"destruct found as [{' | '.join(patterns)}].", *steps]

    def induction(self, group: Sequence[Predicate]) -> str:
        """Names the principle that proves something of each predicate of the group at once."""
        if (key := tuple(group)) not in self._principles:
            each = [self.names.new(f"{predicate.name}_minimal") for predicate in group]
            name = self._principles[key] = self.names.new(f"{group[0].name}_induction")
            schemes = [
                f"{own} := Minimality for {p.name} Sort Prop" for own, p in zip(each, group, strict=True)
            ]
            self.shelf.put(
                f"Scheme {' with '.join(schemes)}.\nCombined Scheme {name} from {', '.join(each)}.", name
            )
        return self._principles[key]

    def stock(self) -> None:
        """Puts on the shelf what depends on all the terms and norms, once no proof can add to those."""
        vocabulary, shelf = self.theory.vocabulary, self.shelf
        indices: dict[Sort, str] = {}
        for constants, (name, members, numbered, _) in vocabulary.sets.items():
            if numbered:
                index = indices[constants] = self.names.new(f"{name}_index")
                others = " | _ => 0" if members else ""
                shelf.put(
                    f"Definition {index} this := match this with {numbered} that => that{others} end.", index
                )
        used = [WEIGHT, SIZE, *self._made.values()]
        for norm in used:
            shelf.put(norms.definition(norm, vocabulary, indices), norm.name)
        shelf.put(norms.smallness(vocabulary), "small_terms")
        for excess in self._excesses.values():
            shelf.put(excess.definition(vocabulary), excess.function)
            shelf.put(excess.lemma(), excess.light_is_clean)
        functions = [*(norm.name for norm in used), *(each.function for each in self._excesses.values())]
        unfolded = " ".join([*functions, *indices.values(), "total fold_right lex length fst snd"])
        shelf.put(f"Ltac arith := clear; cbn [{unfolded}]; lia.", "arith")
        shelf.put(
            f"Ltac arith_div := clear; cbn [{unfolded}]; intros;\n"
            "  zify; Z.to_euclidean_division_equations; lia.",
            "arith_div",
        )
