"""Tries `step`: each transition that it lists must replay, and a list that it calls whole must be."""

from contextlib import suppress
from itertools import islice

from tests.soundness.enumerator import (
    TooMuchWork,
    kind,
    mentioned,
    plain,
    shown,
    value,
)
from tests.soundness.replayer import NotAProof
from tests.soundness.samples import STATISTICS, relations_with_rules
from tss.engine.stepping.stepper import Stepper

_STEPS = 600
_MOVES_REPLAYED = 12
_INSTANCES_REPLAYED = 3


def disagreements_on_steps(judge, sources, work=2_000):
    unit, complaints = judge.unit, []
    stepper = Stepper(unit.specification.rules, written_out=200, steps=_STEPS * work // 2_000)
    replayers = [judge.replayer(meaning) for meaning in judge.meanings]
    for relation in relations_with_rules(unit.specification):
        for source in sources:
            (first,) = stepper.moves([relation], source)
            # Most terms are run forward, so resolution is also tried by itself.
            resolved = stepper.resolved(relation, source, None, _STEPS * work // 2_000)
            found = [
                c
                for replayer in replayers
                for c in _compare([first, resolved], relation, source, replayer, work)
            ]
            complaints += [
                f"{unit.printer.term(source)} in {relation.name}: {complaint}" for complaint in found
            ]
    return complaints


def _compare(results, relation, source, replayer, work):
    for moves, _ in results:
        for move in moves[:_MOVES_REPLAYED]:
            try:
                _replay(move, replayer)
            except NotAProof as error:
                yield f"a step does not replay: {error}"
    enumerator = replayer.enumerator_class(replayer.rules, 5, replayer.others, work, replayer.meaning)
    goal = (relation.symbol, (plain(source),))
    try:
        certain, possible = (facts[goal] for facts in enumerator.run([goal]))
    except TooMuchWork:
        return
    STATISTICS["terms stepped"] += 1
    is_exact = enumerator.is_exact
    has_negation = any(not premise.positive for rule in replayer.rules for premise in rule.premises)
    for moves, cuts in results:
        plain_moves = [move for move in moves if move.formula.closed and not move.conditions]
        sure = {plain(move.formula)[2:] for move in plain_moves if not move.is_undefined}
        undefined = {plain(move.formula)[2:] for move in plain_moves if move.is_undefined} - sure
        if is_exact and (sure - certain or undefined - possible):
            yield "a step is not one"
        if is_exact and not cuts and len(plain_moves) == len(moves) and undefined != possible - certain:
            yield "the undefined steps differ"
        # In a bounded universe a negative premise can seem true.
        if not cuts and (is_exact or not has_negation):
            for args in certain - sure:
                if not any(may_be_instance(args, move, replayer) for move in moves):
                    yield f"{list(map(shown, args))} is missed"


def _instances(move, values, replayer):
    """Values for the move's variables that meet its conditions, negative premises apart."""
    enumerator = replayer.enumerator_class((), 7, replayer.others, 1_000, replayer.meaning)
    conditions = [condition for condition in move.conditions if kind(condition) != "Denial"]
    for computed in enumerator.with_results(conditions, values):
        for closed in enumerator.closed(move.variables, computed):
            if enumerator.all_true(conditions, closed):
                yield closed


def _replay(move, replayer):
    if move.is_undefined or any(kind(condition) == "Denial" for condition in move.conditions):
        return
    proof = move.proof({variable: variable for variable in move.variables})
    with suppress(TooMuchWork):
        for values in islice(_instances(move, {}, replayer), 0, 4 * _INSTANCES_REPLAYED, 4):
            if replayer.replay(proof, values) != value(move.formula, values):
                raise NotAProof("the proof is of another transition")
            STATISTICS["steps replayed"] += 1


def may_be_instance(args, move, replayer):
    matcher = replayer.enumerator_class((), 0, (), 1_000, replayer.meaning)
    for values in matcher.matches(move.formula.args, args, {}):
        # A variable that only the conditions have may need a value outside the universe.
        decidable = [
            c for c in move.conditions if kind(c) != "Denial" and all(v in values for v in mentioned(c))
        ]
        if not move.is_undefined and all(replayer.meaning.is_true(c, values) for c in decidable):
            return True
    return False
