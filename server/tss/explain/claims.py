"""A proof by finiteness dependencies, as numbered claims with their inductions and cases."""

from collections.abc import Sequence
from typing import assert_never

from tss.core.conditions import substitute_all
from tss.core.formulas import SOURCE
from tss.core.substitution import Substitution, apply, fresh, substitute
from tss.core.terms import App, Var, variables_of
from tss.core.traversal import at
from tss.evidence.dependencies import ByClaim, ByLemma, Claim, ProvedClaim, Recursion
from tss.evidence.lemmas import SizeBound
from tss.evidence.refinements import Bounded, LookedUp, ReadAsSort, Refinement, Stepped
from tss.explain.blocks import Block, Items, Paragraph, code, listing, sentence
from tss.explain.cases import CaseProse
from tss.explain.dependencies import state_words
from tss.explain.established import Citation, Established, cited
from tss.explain.lemmas import lemma_proof, lemma_statement, part_name
from tss.explain.measures import lexicographic
from tss.explain.naming import by_role, readable, with_untold_sorts
from tss.explain.notation import Notation
from tss.explain.outline import Outline, Part, Statement, calls_in, cases_of, opened
from tss.solver.termination.measures import BySize, ByWeights

FIXING = "To fix a variable is to leave it finitely many values, given those that are fixed before it."


class ClaimProse:
    """Proves some claims of one search in `blocks`, but for what the document has established already."""

    def __init__(
        self, roots: Sequence[ProvedClaim], notation: Notation, known: Established, *, of_shapes: bool = False
    ) -> None:
        self._notation, self._printer = notation, notation.printer
        self._known, self._of_shapes = known, of_shapes
        self._outline = Outline(roots, lambda claim: known.citation(claim, of_shapes=of_shapes) is not None)
        self.blocks: list[Block] = []
        for part in self._outline.parts:
            self._prove(part)

    def citation(self, claim: Claim) -> Citation:
        found = self._known.citation(self._outline.standing_for(claim), of_shapes=self._of_shapes)
        assert found is not None
        return found

    def _prove(self, part: Part) -> None:
        first = part.statements[0].members[0]
        if isinstance(first.argument, ByLemma):
            number = self._lemma(first.argument)
            self._known.add(first.claim, number, of_shapes=self._of_shapes)
            consequence = self._statement(part.statements[0]).removesuffix(".")
            self.blocks.append(Paragraph(f"{consequence}, by claim {number}."))
            return
        members = [member for statement in part.statements for member in statement.members]
        self._state_refinements(members)
        # The lemmas that the cases use are stated first, and so come before these claims in the numbering.
        for statement in part.statements:
            CaseProse(self._notation, self._lemma_if_any).items(statement.cases)
        bounds = self._size_bounds(members) if part.lacks_plain_measure else []
        numbers = {statement: next(self._known.numbers) for statement in part.statements}
        own = {member.claim: n for statement, n in numbers.items() for member in statement.members}
        induction = self._induction(part, bounds) if part.is_recursive else ""
        if len(numbers) > 1:
            together = f"{cited(list(numbers.values()))} are proved together, by {induction}"
            self.blocks.append(Paragraph(sentence(together)))
        for statement, number in numbers.items():
            method = f", and by {induction}" if induction and len(numbers) == 1 else ""
            self._by_cases(statement, number, method, own)
        for claim, number in own.items():
            self._known.add(claim, number, of_shapes=self._of_shapes)

    def _by_cases(self, statement: Statement, number: int, method: str, own: dict[Claim, int]) -> None:
        def cite(means: ByClaim | ByLemma) -> Citation:
            if isinstance(means, ByLemma):
                return self._lemma(means)
            if (callee := own.get(self._outline.standing_for(means.claim))) is None:
                return self.citation(means.claim)
            return "induction hypothesis" + ("" if callee == number else f" for claim {callee}")

        items = CaseProse(self._notation, cite, of_shapes=self._of_shapes).items(statement.cases)
        proof = f"Proof by cases on the last rule{method}." if items else "No rule can prove it."
        words = (f"Claim {number}.", self._statement(statement), proof, self._left_out(statement))
        self.blocks.append(Paragraph(" ".join(filter(None, words))))
        if items:
            self.blocks.append(Items(items))

    def _lemma_if_any(self, means: ByClaim | ByLemma) -> Citation:
        return self._lemma(means) if isinstance(means, ByLemma) else ""

    def _lemma(self, used: ByLemma) -> int:
        """Gives the lemma's number, and states it if it is new."""
        key = (lemma_statement(used.formula, used.lemma, self._printer), self._of_shapes)
        if key not in self._known.lemmas:
            number = self._known.lemmas[key] = next(self._known.numbers)
            self.blocks.append(
                Paragraph(f"Claim {number}. {sentence(key[0])} {lemma_proof(used, self._printer)}")
            )
        return self._known.lemmas[key]

    def _size_bounds(self, members: Sequence[ProvedClaim]) -> list[Citation]:
        """States the bounds on those variables of a recursive call that come from another premise."""
        recursion, own = members[0].argument, {member.claim for member in members}
        assert isinstance(recursion, Recursion)
        numbers: list[Citation] = []
        for case, call in calls_in(case for member in members for case in cases_of(member)):
            passed = variables_of(term for v, term in call.values.items() if v in call.claim.known)
            new = set(passed).difference(case.state.variables) if call.claim in own else set()
            for formula in (literal.formula for literal in case.clause.body if literal != call.premise):
                for induction in recursion.size_bounds:
                    for lemma in induction.lemmas.get(formula.symbol, ()):
                        sides = lemma.sides(formula) if isinstance(lemma, SizeBound) else None
                        if sides and not new.isdisjoint(sides[0].variables):
                            numbers.append(self._lemma(ByLemma(formula, lemma, induction)))
        return numbers

    def _induction(self, part: Part, bounds: list[Citation]) -> str:
        first = part.statements[0]
        if part.shrinking is not None:
            claim, names = self._named(first)
            measured = self._notation.terms([substitute(at(claim.formula, part.shrinking), names)])
            if len(part.statements) > 1 or not at(claim.formula, part.shrinking).variables:
                measured = part_name(claim.formula, part.shrinking)
            return f"induction on the size of {measured}"
        recursion = first.members[0].argument
        assert isinstance(recursion, Recursion)
        nodes = {recursion.nodes[s.members[0].claim] for s in part.statements}
        descents = [d for d in recursion.termination.descents if any(c.caller in nodes for c in d.component)]
        measure = lexicographic(descents, state_words([recursion]), self._notation)
        using = f" (with {cited(bounds)})" if bounds else ""
        if all(isinstance(descent.measure, BySize | ByWeights) for descent in descents):
            return f"induction on {measure}, which falls on each trip round a loop of premises{using}"
        return f"induction along the premises, whose loops are bounded by {measure}{using}"

    def _named(self, statement: Statement) -> tuple[Claim, Substitution]:
        claim, scope = statement.members[0].claim, self._printer.scope
        if statement.varying is not None:
            sort = scope.sorts_of(claim.formula)[statement.varying]
            claim = opened(claim, statement.varying, fresh(Var("_hole", sort)))
        return claim, by_role(claim.formula, scope)

    def _statement(self, statement: Statement) -> str:
        (claim, names), terms = self._named(statement), self._notation.terms
        subject = self._formula(claim.formula, names)
        untold = with_untold_sorts(variables_of(names.values()), self._printer.scope)
        provisos = [f"{terms([v])} in {code(self._printer.name(v.sort.name))}" for v in untold]
        if claim.conditions:
            provisos.append(code(self._printer.conditions(substitute_all(claim.conditions, names))))
        wanted = {member.claim.wanted for member in statement.members}
        if statement.varying is not None:
            wanted = {claim.wanted}
            hole = substitute(claim.formula.args[statement.varying], names)
            provisos.append(f"{terms([hole])} of the form {self._forms(statement, names)}")
        if provisos:
            subject += f" with {listing(provisos)}"
        counted = terms(names[v] for v in claim.formula.variables if v in wanted)
        text = f"there are finitely many values of {counted}"
        if known := terms(names[v] for v in claim.formula.variables if v in claim.known):
            text += f" for each {known}"
        return f"In {subject}, {text}."

    def _forms(self, statement: Statement, names: Substitution) -> str:
        taken = [v.name for v in variables_of(names.values())]
        forms = [member.claim.formula.args[statement.varying or 0] for member in statement.members]
        renamed = [substitute(form, readable(form.variables, self._printer.scope, taken)) for form in forms]
        *others, last = (self._notation.terms([form]) for form in renamed)
        return f"{', '.join(others)} or {last}"

    def _left_out(self, statement: Statement) -> str:
        first = statement.members[0]
        assert isinstance(first.argument, Recursion)
        clauses = [
            each.clause for each in first.dropped if each.clause.head.symbol == first.claim.formula.symbol
        ]
        rules = [clause.rule for clause in (*clauses, *first.argument.cases[first.claim].self_denying)]
        if not rules:
            return ""
        return f"Instances of {self._notation.rule_names(rules)} whose premises cannot all hold are left out."

    def _state_refinements(self, members: Sequence[ProvedClaim]) -> None:
        used = {case.clause.rule for member in members for case in cases_of(member)}
        said = (self._known.once(self._refinement(r)) for r in members[0].refinements if r.rule in used)
        if text := " ".join(filter(None, said)):
            self.blocks.append(Paragraph(text))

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
                denied, needed = (code(self._printer.conditions((each,))) for each in (denial, bound))
                return f"In {rule}, {denied} is false unless {needed}."
            case _:
                assert_never(refinement)

    def _formula(self, formula: App, names: Substitution) -> str:
        return code(self._printer.formula(apply(formula, names)))
