"""Compares a calculus with its encoding. The two must never get opposite verdicts or different steps."""

from tests.soundness.calculi.encoding import can_be_encoded, encoded
from tests.soundness.calculi.old_language import closed, spelling
from tests.soundness.calculi.tree import TUPLE
from tests.soundness.enumerator import number, plain, shown
from tests.soundness.judge import Judge
from tests.soundness.samples import STATISTICS, analyse, marks, relations_with_rules
from tests.soundness.steps import may_be_instance
from tss.core.formulas import SOURCE
from tss.core.properties import BY_NAME
from tss.engine.stepping.stepper import Stepper
from tss.syntax.rule_parser import parse_term

_STEPS = 1_500
_INDICES = 2


def differences_from_the_encoding(judge, analysis, sources):
    if not can_be_encoded(judge.calculus):
        return []
    old = analyse(encoded(judge.calculus))
    return [*_opposite_verdicts(analysis, old), *_different_steps(judge, Judge(old.unit), sources)]


def _opposite_verdicts(analysis, old):
    """The index of `typing` has gone into the source, so it is fixed only where the source is."""
    theirs = marks(old)
    for (relation, prop), mine in marks(analysis).items():
        if relation != "typing" or SOURCE in BY_NAME[prop].origin:
            outcomes = {mine, theirs.get((relation, prop), "unknown")}
            STATISTICS["verdicts compared with the encoding"] += "unknown" not in outcomes
            if outcomes == {"holds", "fails"}:
                yield f"{prop} of {relation} {mine}, but not so in the encoding"


def _different_steps(new, old, sources):
    names = {spelling(symbol): symbol for symbol in new.calculus.operators}
    steppers = [
        Stepper(judge.unit.specification.rules, written_out=200, steps=_STEPS) for judge in (new, old)
    ]
    for relation in relations_with_rules(new.unit.specification):
        for source, index in ((s, index) for s in sources for index in _indices(new, relation)):
            start = (TUPLE, None, index, plain(source)) if index else plain(source)
            (mine,) = steppers[0].moves([relation], source)
            (theirs,) = steppers[1].moves(
                [old.unit.specification.relations[relation.name]], parse_term(closed(start), old.unit.scope)
            )
            STATISTICS["complete lists of steps compared"] += not mine.cuts and not theirs.cuts
            for args in _sure(mine):
                if index in (None, args[0]) and _lacks(theirs, _to_old(args, index), old):
                    yield f"the encoding lacks the step {list(map(shown, args))} of {relation.name}"
            for args in _sure(theirs):
                if _lacks(mine, _to_new(args, index, names), new):
                    yield f"only the encoding has the step {list(map(shown, args))} of {relation.name}"


def _indices(judge, relation):
    if relation.name != "typing":
        return [None]
    sort = judge.calculus.judgements[relation.symbol].shapes[0].sort
    return judge.meanings[0].sorts.universe(sort.name, 1)[0][:_INDICES]


def _sure(moves):
    closed_moves = (move for move in moves.found if move.formula.closed and not move.conditions)
    return [plain(move.formula)[2:] for move in closed_moves if not move.is_undefined]


def _lacks(moves, args, judge):
    replayer = judge.replayer(judge.meanings[0])
    return not moves.cuts and not any(may_be_instance(args, move, replayer) for move in moves.found)


def _to_old(args, index):
    def old(term):
        if term[1] == "int":
            return ("neg", None, number(-int(term[0])))
        return (spelling(term[0]), term[1], *map(old, term[2:]))

    return tuple(map(old, ((TUPLE, None, *args[:2]), *args[2:]) if index else args))


def _to_new(args, index, names):
    def new(term):
        if term[0] == "neg":
            return number(-int(term[2][0]))
        return (names.get(term[0], term[0]), term[1], *map(new, term[2:]))

    return tuple(map(new, (*args[0][2:], *args[1:]) if index else args))
