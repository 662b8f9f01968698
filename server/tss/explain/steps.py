"""Steps of a term that the user typed, as text."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from tss.core.budget import OutOfSteps
from tss.core.conditions import Denial, substitute_all
from tss.core.formulas import BLANK, LABEL, TARGET, Relation
from tss.core.signature import some_member
from tss.core.substitution import apply
from tss.core.terms import Term, Var
from tss.engine.moves import Move
from tss.engine.stepping import STEPS, Stepper
from tss.engine.tables import Cut, Limit
from tss.explain.blocks import Tree, listing
from tss.explain.naming import readable
from tss.explain.notation import Notation
from tss.syntax.problems import Invalid
from tss.syntax.rule_parser import parse_term
from tss.syntax.spelling import nearest
from tss.syntax.unit import Unit

DEFAULT_LIMIT = 20
_WRITTEN_OUT = 200
_SYMBOLS_OF_A_LIST = 300_000
_SYMBOLS_OF_A_SAMPLE = 30_000
_FREE_SYMBOLS = 400
"""What a transition may have beyond twice its source, before that counts."""
_DEEPEST_PROOF = 2_500


class CannotRun(Exception):
    """The file, the term or an option is not valid. The message says how."""


@dataclass(frozen=True)
class Step:
    transition: str
    constraints: str
    """Such as `for n in nat where n != 0`; empty for a single transition that is certain to exist."""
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
        remark = "# undefined or true" if self.may_be_true else "# undefined" if self.is_undefined else ""
        return "  ".join(filter(None, (self.transition, self.constraints, remark)))


class Steps(NamedTuple):
    source: str
    steps: list[Step]
    shortfall: str
    """Why the list may be incomplete; empty if it is complete."""


def closed_term(unit: Unit, text: str, what: str = "term") -> Term:
    if unit.errors:
        raise CannotRun("the file has errors, so its transitions are not known")
    try:
        term = parse_term(" ".join(text.split()), unit.scope)
    except Invalid as error:
        raise CannotRun(f"in the {what}, column {error.problem.span.start + 1}: {error}") from None
    except OutOfSteps:
        raise CannotRun(f"the {what} is too large") from None
    if not term.closed:
        variable = term.variables[0]
        kind = "parameter" if variable.is_parameter else "variable"
        example = (
            ""
            if not variable.is_parameter
            else f"; use a member of `{variable.sort.name}`, such as `{some_member(variable.sort)}`"
        )
        raise CannotRun(f"the {what} must be closed, but `{variable.name}` is a {kind}{example}")
    return term


def relations_named(unit: Unit, names: Sequence[str]) -> list[Relation]:
    """All, if none is named."""
    relations = unit.specification.relations
    for name in names:
        if name not in relations and (family := name.partition("(")[0]) in relations:
            raise CannotRun(f"a relation is chosen by its name alone: write `{family}`")
        if name not in relations:
            guess = nearest(name, relations)
            hint = (
                f"did you mean `{guess}`?"
                if guess
                else f"the file has {listing(f'`{r}`' for r in relations) or 'none'}"
            )
            raise CannotRun(f"there is no relation `{name}`; {hint}")
    return [relations[name] for name in dict.fromkeys(names or relations)]


def steps_of(
    unit: Unit,
    text: str,
    names: Sequence[str] = (),
    label: str | None = None,
    limit: int = DEFAULT_LIMIT,
    effort: int = 1,
) -> Steps:
    """`limit` applies only where the search does not come to an end. `effort` multiplies its steps."""
    source = closed_term(unit, text)
    wanted = None if label is None else closed_term(unit, label, "label")
    stepper = Stepper(unit.specification.rules, _WRITTEN_OUT, effort * STEPS)
    steps: list[Step] = []
    cuts: list[Cut] = []
    beyond_limit = too_large = 0
    relations = [relation for relation in relations_named(unit, names) if wanted is None or relation.labelled]
    unfinished = []
    for relation, (moves, relation_cuts) in zip(
        relations, stepper.moves(relations, source, wanted), strict=True
    ):
        if relation_cuts:
            unfinished.append(f"`{relation.name}`")
        if any(isinstance(cut, Limit) for cut in relation_cuts):
            beyond_limit += len(moves[limit:])
            moves = sorted(moves, key=lambda move: move.formula.size)[:limit]
        printable = _printable(
            moves, source, effort * (_SYMBOLS_OF_A_SAMPLE if relation_cuts else _SYMBOLS_OF_A_LIST)
        )
        too_large += len(moves) - len(printable)
        steps += [describe(unit, move) for move in printable]
        cuts += relation_cuts
    where = f" in {listing(unfinished)}" if len(relations) > 1 else ""
    shortfalls = [f"there may be more transitions{where}: {reasons_for(cuts)}"] if cuts else []
    if beyond_limit:
        shortfalls.append(f"{_more_found(beyond_limit)}, which --limit shows")
    if too_large:
        shortfalls.append(
            f"{_more_found(too_large)} beyond the limit on what is printed, which --effort raises"
        )
    return Steps(unit.printer.term(source), steps, "; ".join(shortfalls))


def _printable(moves: list[Move], source: Term, symbols: int) -> list[Move]:
    """Subterms are shared, so a few steps can build terms that would take minutes to print."""
    fitting: set[Move] = set()
    for move in sorted(moves, key=lambda move: move.formula.size):
        symbols -= max(move.formula.size - 2 * source.size - _FREE_SYMBOLS, 0)
        if symbols >= 0:
            fitting.add(move)
    return [move for move in moves if move in fitting]


def _more_found(count: int) -> str:
    return f"{count:,} more {'was' if count == 1 else 'were'} found"


def reasons_for(cuts: Iterable[Cut]) -> str:
    return listing(map(_reason_for, dict.fromkeys(cuts)))


def _reason_for(cut: Cut) -> str:
    if cut is Limit.STEPS:
        return "the search reached its limit of steps, which --effort raises"
    if cut is Limit.SIZE:
        return "a term or a calculation grew beyond a fixed limit"
    return f"the premise set or subscripts of `{cut.name}` cannot be written out"


def describe(unit: Unit, move: Move) -> Step:
    printer = unit.printer
    names = readable(move.variables, unit.scope, [v.name for v in _bound_in(move)])
    formula, conditions = apply(move.formula, names), substitute_all(move.conditions, names)
    ranges = ", ".join(
        f"{v.name} in {v.sort.name}" if v.is_parameter else f"any {v.name}" for v in names.values()
    )
    constraints = " ".join(
        filter(
            None, (ranges and f"for {ranges}", f"where {printer.conditions(conditions)}" * bool(conditions))
        )
    )
    label = None if formula.args[LABEL] is BLANK else printer.term(formula.args[LABEL])
    target = formula.args[TARGET]
    return Step(
        printer.formula(formula),
        constraints,
        move.is_undefined,
        move.may_be_true,
        printer.relation(formula),
        label,
        printer.term(target),
        target.closed,
        lambda: Notation(printer).tree(move.proof(names, _DEEPEST_PROOF)),
    )


def _bound_in(move: Move) -> list[Var]:
    return [v for condition in move.conditions if isinstance(condition, Denial) for v in condition.local]
