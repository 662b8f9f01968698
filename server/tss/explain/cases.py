"""The cases of a claim, in words. Rules whose cases read the same share one item."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from typing import assert_never

from tss.core.conditions import Condition, Definition, substitute_all
from tss.core.substitution import Substitution, apply
from tss.core.symbols import ChoiceSymbol
from tss.core.terms import App, Var
from tss.evidence.dependencies import ByClaim, ByConditions, ByLemma, Case, Plan, Step, Unfolding
from tss.explain.blocks import code, listing
from tss.explain.established import Citation, cited
from tss.explain.naming import readable
from tss.explain.notation import Notation

_AT_ONCE = "the given parts of the conclusion leave no choice"


@dataclass
class _Move:
    """All that one premise or condition fixes at one point of a case."""

    source: str
    """This is empty where a member of a premise set is picked."""
    fixed: list[Var]
    citations: list[Citation]


class CaseProse:
    def __init__(
        self, notation: Notation, cite: Callable[[ByClaim | ByLemma], Citation], *, of_shapes: bool = False
    ) -> None:
        self._of_shapes = of_shapes
        self._notation, self._printer, self._cite = notation, notation.printer, cite

    def items(self, cases: Iterable[Case]) -> list[str]:
        """The cases may be of several claims. Those on one clause are then followed one after the other."""
        by_clause: dict[tuple[str, object], list[Case]] = {}
        for case in sorted(cases, key=lambda case: case.clause.rule.name):
            clause, names = case.clause, self._names(case)
            body = tuple([apply(literal.formula, names) for literal in clause.body])
            label = f"{self._notation.rule_name(clause.rule)} ({self._formula(clause.head, names)})"
            rest = (
                (body, substitute_all(clause.conditions, names)) if isinstance(case.argument, Plan) else case
            )
            by_clause.setdefault((label, rest), []).append(case)
        by_words: dict[str, dict[str, None]] = {}
        for (label, _), own in by_clause.items():
            by_words.setdefault(self._argument(own), {})[label] = None
        plain_first = sorted(by_words.items(), key=lambda item: bool(item[0]))
        return [f"{listing(labels, len(labels))}: {words or _AT_ONCE}." for words, labels in plain_first]

    def _names(self, case: Case) -> dict[Var, Var]:
        return readable((*case.clause.variables, *case.wanted.variables), self._printer.scope)

    def _argument(self, cases: Sequence[Case]) -> str:
        match cases[0].argument:
            case Plan():
                return self._plans(cases)
            case Unfolding(premise, resolvents):
                shown = self._formula(premise.formula, self._names(cases[0]))
                ways = dict.fromkeys(map(self._resolvent, resolvents.cases))
                if not ways:
                    return f"no rule can prove {shown}"
                return f"by cases on the proof of {shown}, the conclusion is {'; or '.join(ways)}"
            case other:
                assert_never(other)

    def _resolvent(self, case: Case) -> str:
        return f"{self._formula(case.clause.head, self._names(case))} ({self._argument([case]) or _AT_ONCE})"

    def _plans(self, cases: Sequence[Case]) -> str:
        moves: list[_Move] = []
        finite: list[Var] = []
        for case in cases:
            names = self._names(case)
            steps = case.argument.steps if isinstance(case.argument, Plan) else ()
            for step in steps:
                self._add(step, names, moves)
            fixed = {*case.state.variables, *(v for step in steps for v in step.gives)}
            used = (*(v for step in steps for v in step.needs), *case.wanted.variables)
            finite += [names.get(v, v) for v in used if v not in fixed and v.sort.is_finite]
        return ", then ".join(filter(None, (self._finite(finite), *map(self._move, moves))))

    def _finite(self, variables: Sequence[Var]) -> str:
        """Among shapes a sort may be finite only because its names count as one."""
        if not self._of_shapes:
            return self._notation.finite_ranges(variables)
        terms = self._notation.terms(dict.fromkeys(v for v in variables if not v.is_parameter))
        return terms and f"the grammar leaves {terms} finitely many shapes"

    def _add(self, step: Step, names: Substitution, moves: list[_Move]) -> None:
        """A step joins an earlier one on its premise, unless it needs something that was fixed in between."""
        gives, needs = ([t for v in vs for t in names.get(v, v).variables] for vs in (step.gives, step.needs))
        source = self._source(step, names)
        citations = [] if isinstance(step.means, ByConditions) else [self._cite(step.means)]
        new = [v for v in gives if not any(v in move.fixed for move in moves)]
        for move in reversed(moves):
            if move.source == source and bool(move.fixed) == bool(gives):
                move.fixed += new
                move.citations += citations
                return
            if not set(needs).isdisjoint(move.fixed):
                break
        if new or not gives:
            moves.append(_Move(source, new, citations))

    def _source(self, step: Step, names: Substitution) -> str:
        match step.means:
            case ByConditions(conditions):
                if any(map(_is_choice, conditions)):
                    return ""
                return code(self._printer.conditions(substitute_all(conditions, names)))
            case ByLemma(formula):
                return self._formula(formula, names)
            case ByClaim(premise):
                return self._formula(premise.formula, names)
            case other:
                assert_never(other)

    def _move(self, move: _Move) -> str:
        fixed, why = self._notation.terms(move.fixed), cited(move.citations)
        if not move.source:
            return f"pick one {fixed} from the premise set"
        if not fixed:
            return f"it needs infinitely many {move.source}, against {why}"
        return f"{move.source} fixes {fixed}" + (f" ({why})" if why else "")

    def _formula(self, formula: App, names: Substitution) -> str:
        return code(self._printer.formula(apply(formula, names)))


def _is_choice(condition: Condition) -> bool:
    return isinstance(condition, Definition) and isinstance(condition.call.symbol, ChoiceSymbol)
