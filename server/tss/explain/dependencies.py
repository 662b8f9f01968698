"""A proof by finiteness dependencies, or the place where one got stuck, in words."""

from collections.abc import Iterator, Sequence
from itertools import groupby

from tss.core.conditions import Definition, is_abstract, substitute_all
from tss.core.formulas import DEFAULT, TARGET, is_transition
from tss.core.substitution import apply
from tss.core.symbols import ChoiceSymbol
from tss.core.terms import App, Var
from tss.core.traversal import Path
from tss.evidence.grounds import Blocked, ByDependencies
from tss.explain.blocks import Block, Items, Paragraph, code, listing
from tss.explain.naming import by_role, readable
from tss.explain.notation import PART_NAMES, Notation
from tss.prove.dependencies import Case, Obstacle
from tss.prove.determinism import Function
from tss.prove.plans import ByConditions, ByFact, ByGoal, Step
from tss.prove.size_bounds import SizeBound
from tss.prove.subterms import Subterm

_COLUMNS = ("the index", "the source", "the label", "the target")


class ProofProse:
    def __init__(self, proof: ByDependencies, notation: Notation) -> None:
        self._proved, self._notation, self._printer = proof.prover.proved, notation, notation.printer
        goals = list(proof.goals)
        self._numbers = {goal: n for n, goal in enumerate(goals, 1)}
        for goal in goals:
            for called in (call.goal for case in self._proved[goal].cases for _, _, call in case.calls()):
                if called not in self._numbers:
                    goals.append(called)
                    self._numbers[called] = len(goals)

    def summary(self) -> str:
        arguments = [self._proved[goal] for goal in self._numbers]
        if not arguments:
            return "there is only the blank label"
        if all(argument.fact for argument in arguments):
            return "; ".join(
                dict.fromkeys(
                    self._fact(a.fact.means) for a in arguments if a.fact and isinstance(a.fact.means, ByFact)
                )
            )
        if not any(argument.cases for argument in arguments):
            return "no rule can prove a transition"
        descents = list(dict.fromkeys(descent for argument in arguments for descent in argument.descents))
        measure = self._notation.measures(descents, _COLUMNS, "what is known")
        recursion = (
            f"recursion through the premises is bounded by {measure}"
            if descents
            else "no recursion is needed"
        )
        return f"in every rule that can fire, the origin and the premises fix the destination; {recursion}"

    def details(self) -> Iterator[Block]:
        for goal, number in self._numbers.items():
            argument = self._proved[goal]
            names = by_role(goal.formula, self._printer.scope)
            known = self._notation.terms(names[v] for v in goal.formula.variables if v in goal.known)
            where = (
                f" with {code(self._printer.conditions(substitute_all(goal.conditions, names)))}"
                if goal.conditions
                else ""
            )
            claim = f"Claim {number}. In {code(self._printer.formula(apply(goal.formula, names)))}{where}, "
            claim += f"{self._notation.terms([names[goal.wanted]])} has finitely many values"
            claim += f" for each {known}" if known else ""
            if argument.fact and isinstance(argument.fact.means, ByFact):
                yield Paragraph(f"{claim}, since {self._fact(argument.fact.means)}.")
            elif not argument.cases:
                yield Paragraph(f"{claim}, since no rule can prove it.")
            else:
                yield Paragraph(f"{claim}.")
                cases = sorted(argument.cases, key=lambda case: case.clause.rule.name)
                lines = (
                    f"{self._notation.rule_name(case.clause.rule)}: {self._case(case)}." for case in cases
                )
                yield Items(list(dict.fromkeys(lines)))

    def _case(self, case: Case) -> str:
        names = readable((*case.clause.variables, *case.wanted.variables), self._printer.scope)
        if case.unfolded:
            literal, resolvents = case.unfolded
            premise = code(self._printer.formula(apply(literal.formula, names)))
            ways = "; or ".join(dict.fromkeys(f"({self._case(resolvent)})" for resolvent in resolvents))
            return f"unfolding {premise} leaves {ways}" if resolvents else f"no rule can prove {premise}"
        if not case.steps:
            return "what is known fixes it"
        groups = groupby(
            case.steps, key=lambda s: s.means.literal if isinstance(s.means, ByGoal) else s.means
        )
        return ", then ".join(self._steps(list(steps), names) for _, steps in groups)

    def _steps(self, steps: Sequence[Step], names: dict[Var, Var]) -> str:
        means = steps[0].means
        fixed = self._notation.terms(names.get(v, v) for step in steps for v in step.gives)
        if isinstance(means, ByConditions):
            if any(
                isinstance(c, Definition) and isinstance(c.call.symbol, ChoiceSymbol)
                for c in means.conditions
            ):
                return f"pick one {fixed} from the premise set"
            return f"{code(self._printer.conditions(substitute_all(means.conditions, names)))} fixes {fixed}"
        if isinstance(means, ByFact):
            return (
                f"{code(self._printer.formula(apply(means.formula, names)))} "
                f"fixes {fixed} ({self._fact(means)})"
            )
        premise = code(self._printer.formula(apply(means.literal.formula, names)))
        claims = listing(str(self._numbers[s.means.goal]) for s in steps if isinstance(s.means, ByGoal))
        cited = f"claim{'s' * (len(steps) > 1)} {claims}"
        return (
            f"{premise} fixes {fixed} ({cited})"
            if fixed
            else f"it needs infinitely many {premise}, against {cited}"
        )

    def _fact(self, means: ByFact) -> str:
        formula, fact = means
        is_default = is_transition(formula) and formula.name == DEFAULT
        relation = "a step" if is_default else code(self._printer.call(formula.name, ()))
        if isinstance(fact, SizeBound):
            slack = f" plus {fact.slack}" if fact.slack > 0 else ""
            by = listing(_part(formula, path) for path in fact.by) + " together" * (len(fact.by) > 1)
            size = "smaller" if fact.slack < 0 else "no larger"
            return (
                f"by induction on proofs, {_part(formula, fact.part)} of "
                f"{relation} is {size} than {by}{slack}"
            )
        if isinstance(fact, Function):
            inputs = listing(dict.fromkeys(_part(formula, (n,)) for n in fact.inputs))
            return (
                f"{relation} is deterministic: there is at most one value of "
                f"{_part(formula, (fact.output,))} for {inputs}"
            )
        if isinstance(fact, Subterm):
            where = "the source or of a closed term in the rules"
            return (
                f"by induction on proofs, the {PART_NAMES[fact.part]} of {relation} is a subterm of {where}"
            )
        inputs = "the source" + ", the label" * (fact.inputs == TARGET)
        what = "is made of parts of" if fact.whole else "holds only set members from"
        return (
            f"by induction on proofs, the {PART_NAMES[fact.part]} of {relation} {what} {inputs} and the rules"
        )


def _part(formula: App, path: Path) -> str:
    position = path[0] - len(formula.args)
    whole = (
        f"the {PART_NAMES.get(position, 'index')}" if is_transition(formula) else f"argument {path[0] + 1}"
    )
    return whole if len(path) == 1 else f"part {path[1] + 1} of {whole}"


def blockage(blocked: Blocked, notation: Notation, *, names_flag: bool) -> str:
    """Names the rule and the step, and with `names_flag` what raises a limit that was reached."""
    advice = "; --effort raises the limit" if names_flag else ""
    if not blocked.trail:
        return f"the search for a proof ran out of steps, and no counterexample was found{advice}"
    first, last = blocked.trail[0], blocked.trail[-1]
    text = _obstacle(last, notation)
    if first.clause.rule is not last.clause.rule:
        text += f", and {notation.rule_name(first.clause.rule)} depends on that"
    if any(map(is_abstract, last.clause.rule.conditions)):
        return f"{text}; the answer may depend on what its abstract side condition means"
    if blocked.ran_out:
        return f"{text}; no counterexample was found within the limit of steps{advice}"
    return f"{text}; no counterexample was found"


def _obstacle(obstacle: Obstacle, notation: Notation) -> str:
    clause = obstacle.clause
    names = readable((*clause.variables, obstacle.variable), notation.printer.scope)
    variable = notation.terms([names.get(obstacle.variable, obstacle.variable)])
    place = f"in {notation.rule_name(clause.rule)}"
    if obstacle.premise is None:
        return f"{place}, nothing bounds {variable}"
    premise = code(notation.printer.formula(apply(obstacle.premise.literal.formula, names)))
    if obstacle.loop:
        loop = notation.rule_names(obstacle.loop)
        return (
            f"{place}, {variable} comes from {premise}, and no measure was found for the loop through {loop}"
        )
    return f"{place}, {premise} was not shown to bound {variable}"
