"""Puts the transitions of a term into words, with the reason why any may be missing."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from tss.analysis.running import DEFAULT_LIMIT, Run, run_term
from tss.core.conditions import Denial, substitute_all
from tss.core.formulas import BLANK, LABEL, TARGET
from tss.core.sorts import TERM, Sort
from tss.core.substitution import apply
from tss.core.terms import Var
from tss.engine.stepping.cuts import Cut, Limit, Unevaluated
from tss.engine.stepping.in_place import with_calls_in_place
from tss.engine.stepping.moves import Move
from tss.explain.blocks import Tree, listing
from tss.explain.naming import readable
from tss.explain.notation import Notation
from tss.explain.typed_members import typed_names
from tss.explain.typed_terms import advice_on_index, request, typed_term, why_unevaluated
from tss.syntax.unit import Unit

_DEEPEST_PROOF = 2_500


@dataclass(frozen=True)
class Step:
    """One transition, or a family of them, as text."""

    transition: str
    constraints: str
    """This reads like `for n in nat where n != 0`. It is empty for one transition that certainly exists."""
    is_undefined: bool
    may_be_true: bool
    relation: str
    label: str | None
    target: str
    can_continue: bool
    """The target is closed."""
    draw_proof: Callable[[], Tree]

    @cached_property
    def proof(self) -> Tree:
        return self.draw_proof()

    @property
    def line(self) -> str:
        parts = [self.transition]
        if self.constraints:
            parts.append(self.constraints)
        if self.may_be_true:
            parts.append("# undefined or true")
        elif self.is_undefined:
            parts.append("# undefined")
        return "  ".join(parts)


class Steps(NamedTuple):
    """All that `step` says of a term."""

    source: str
    steps: list[Step]
    shortfall: str
    """This says why the list may be incomplete. It is empty if the list is complete."""


def steps_of(
    unit: Unit,
    text: str,
    names: Sequence[str] = (),
    label: str | None = None,
    limit: int = DEFAULT_LIMIT,
    effort: int = 1,
    index: str | None = None,
) -> Steps:
    """Runs a term that the user typed, in the relations with these names or else in all."""
    source, given, relations, unit = request(unit, text, names, index, effort)
    label_sorts = [relation.sorts[LABEL] for relation in relations if relation.labelled]
    wanted, unit = (None, unit) if label is None else typed_term(unit, label, "label", effort, label_sorts)
    relations = [relation for relation in relations if wanted is None or relation.labelled]
    run = run_term(unit.specification, relations, source, wanted, index=given, limit=limit, effort=effort)
    steps = [describe(unit, move) for move in run.moves]
    shortfall = _shortfall(run, name_relations=len(relations) > 1) + advice_on_index(run.cuts, given)
    return Steps(unit.printer.term(source), steps, shortfall)


def _shortfall(run: Run, *, name_relations: bool) -> str:
    parts = []
    if run.cuts:
        unfinished = listing(f"`{relation.name}`" for relation in run.cuts)
        where = f" in {unfinished}" if name_relations else ""
        reasons = reasons_for(cut for cuts in run.cuts.values() for cut in cuts)
        parts.append(f"there may be more transitions{where}: {reasons}")
    if run.beyond_limit:
        parts.append(f"{_more_found(run.beyond_limit)}, which --limit shows")
    if run.too_large:
        parts.append(
            f"{_more_found(run.too_large)} beyond the limit on what is printed, which --effort raises"
        )
    return "; ".join(parts)


def _more_found(count: int) -> str:
    return f"{count:,} more {'was' if count == 1 else 'were'} found"


def reasons_for(cuts: Iterable[Cut]) -> str:
    return listing(map(_reason_for, dict.fromkeys(cuts)))


def _reason_for(cut: Cut) -> str:
    if cut is Limit.STEPS:
        return "the search reached its limit of steps, which --effort raises"
    if cut is Limit.SIZE:
        return "a term or a calculation grew beyond a fixed limit"
    if isinstance(cut, Unevaluated):
        return why_unevaluated(cut)
    return f"the premise set or subscripts of `{cut.name}` cannot be written out"


def describe(unit: Unit, move: Move) -> Step:
    printer = unit.printer
    taken = [*(v.name for v in _bound_in(move)), *typed_names(move.formula)] if move.variables else []
    names = readable(move.variables, unit.scope, [*taken, *printer.hints.typed_names])
    formula, conditions, calls = with_calls_in_place(
        apply(move.formula, names), substitute_all(move.conditions, names), _sorts_of(unit, move)
    )
    constraints = []
    if ranging := [variable for variable in names.values() if variable not in calls]:
        constraints.append(f"for {', '.join(map(_range_of, ranging))}")
    if conditions:
        constraints.append(f"where {', '.join(map(printer.condition, conditions))}")
    label, target = formula.args[LABEL], formula.args[TARGET]
    return Step(
        transition=printer.formula(formula),
        constraints=" ".join(constraints),
        is_undefined=move.is_undefined,
        may_be_true=move.may_be_true,
        relation=printer.relation(formula),
        label=None if label is BLANK else printer.term(label),
        target=printer.term(target),
        can_continue=move.formula.args[TARGET].closed,
        draw_proof=lambda: Notation(printer).tree(
            move.proof({v: calls.get(n, n) for v, n in names.items()}, _DEEPEST_PROOF)
        ),
    )


def _sorts_of(unit: Unit, move: Move) -> tuple[Sort, ...]:
    relation = next(r for r in unit.specification.relations.values() if r.symbol == move.formula.symbol)
    return (*relation.indices, *relation.sorts)


def _range_of(variable: Var) -> str:
    return f"any {variable.name}" if variable.sort is TERM else f"{variable.name} in {variable.sort.name}"


def _bound_in(move: Move) -> list[Var]:
    return [v for condition in move.conditions if isinstance(condition, Denial) for v in condition.local]
