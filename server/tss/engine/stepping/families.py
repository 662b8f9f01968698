"""Says each family of transitions over names once, and with no more conditions than it needs.

    P --get(a, c)--> Q  where c != a, c != b, b != a          P --get(a, a)--> Q[a/c]

Some `b` always exists, since there are infinitely many names, so its conditions go. The second line is what
`c != a` excludes from the first, so the two are one family without conditions. Neither change adds or loses a
transition.
"""

from collections.abc import Collection, Sequence
from contextlib import suppress
from dataclasses import replace

from tss.core.binders import Binder
from tss.core.budget import Budget, OutOfSteps
from tss.core.conditions import Condition, Definition, Equation
from tss.core.functions import Builtin, FreeNames
from tss.core.sorts import TERM, Sort
from tss.core.substitution import apply, fresh
from tss.core.terms import Member, Term, Var, variables_of
from tss.engine.stepping.compiled.orbits import in_order
from tss.engine.stepping.moves import Move
from tss.engine.stepping.renamed import renamed
from tss.engine.stepping.subsumption import covers
from tss.evidence.answers import Answer
from tss.solver.index import Index
from tss.solver.solve import compose, solve

_STEPS_PER_MOVE = 400


def orbit_of(answer: Answer, new: Sequence[Member], in_play: Collection[Member]) -> Move:
    """Puts variables for the new names of a closed answer. They differ from each other and from the rest."""
    if not new:
        return Move.of(answer)
    variables = {name: fresh(Var("_name", name.sort)) for name in new}
    others: list[Term] = [*in_order(in_play)]
    conditions = []
    for variable in variables.values():
        conditions += [
            Equation(variable, other, positive=False) for other in others if other.sort is variable.sort
        ]
        others.append(variable)
    return Move.of(renamed(answer, variables, tuple(conditions)))


def projected(move: Move, sets: Collection[Sort]) -> Move:
    """Drops the conditions on what the transition does not have, where some value certainly meets them."""
    shown, conditions, values = move.formula.variables, move.conditions, dict(move.values)
    while True:
        for variable in (v for v in variables_of(conditions) if v not in shown):
            own = [condition for condition in conditions if variable in condition.variables]
            if len(own) == 1 and isinstance(only := own[0], Definition) and _always_defines(only, variable):
                values = compose(values, {variable: only.call})
                break
            if variable.sort in sets and all(_is_met_by_a_new_name(c, variable, conditions) for c in own):
                break
        else:
            return replace(move, conditions=conditions, values=values)
        conditions = tuple([condition for condition in conditions if condition not in own])


def _always_defines(definition: Definition, variable: Var) -> bool:
    function = definition.call.symbol
    if definition.result is not variable or variable in definition.call.variables:
        return False
    if isinstance(function, Binder):
        return variable.sort is TERM or variable.sort.name == function.name
    return variable.sort is TERM and (
        function in (Builtin.SET_OF, Builtin.MAP_OF) or isinstance(function, FreeNames)
    )


def _is_met_by_a_new_name(condition: Condition, name: Var, context: Sequence[Condition]) -> bool:
    if isinstance(condition, Equation) and not condition.positive:
        return any(
            side is name and name not in other.variables
            for side, other in (condition.terms, condition.terms[::-1])
        )
    if not isinstance(condition, Definition) or condition.call.symbol is not Builtin.NOT_IN:
        return False
    element, collection = condition.call.args
    sets = (c.result for c in context if isinstance(c, Definition) and isinstance(c.call.symbol, FreeNames))
    return element is name and condition.result.closed and collection in sets


def merged(moves: list[Move], sets: Collection[Sort]) -> list[Move]:
    """Drops each disequation of a name whose other case is listed too, and then the cases that it covers."""
    true = Index((move.formula, n) for n, move in enumerate(moves) if not move.is_undefined)
    moves, covered = list(moves), set()
    # Special cases are widened first, since it takes all of one to widen a more general case.
    order = sorted(range(len(moves)), key=lambda n: len(moves[n].formula.variables))
    for number in (n for n in order if not moves[n].is_undefined):
        budget = Budget(_STEPS_PER_MOVE + len(moves))
        with suppress(OutOfSteps):
            for condition in [c for c in moves[number].conditions if _keeps_names_apart(c, sets)]:
                move = moves[number]
                rest = tuple([c for c in move.conditions if c != condition])
                assert isinstance(condition, Equation)
                cases = [
                    (apply(move.formula, b), left)
                    for b, left in solve([(condition.left, condition.right)], rest)
                ]
                if all(
                    any(covers(moves[n], *case, budget) for n in true.candidates(case[0])) for case in cases
                ):
                    moves[number] = replace(move, conditions=rest)
    for number in order:
        move, budget = moves[number], Budget(_STEPS_PER_MOVE)
        others = (n for n in true.candidates(move.formula) if n != number and n not in covered)
        with suppress(OutOfSteps):
            if any(covers(moves[n], move.formula, move.conditions, budget) for n in others):
                covered.add(number)
    return [move for number, move in enumerate(moves) if number not in covered]


def _keeps_names_apart(condition: Condition, sets: Collection[Sort]) -> bool:
    return isinstance(condition, Equation) and not condition.positive and condition.left.sort in sets
