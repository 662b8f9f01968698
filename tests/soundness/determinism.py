"""Tries `deterministic`: `holds` meets no two targets, and the two transitions of `fails` replay."""

from collections import defaultdict
from contextlib import suppress

from tests.soundness.enumerator import TooMuchWork, plain, shown
from tests.soundness.replayer import NotAProof
from tests.soundness.samples import STATISTICS, relations_with_rules
from tss.core.properties import DETERMINISTIC

_BOUND = 3
_WORK = 20_000


def wrong_determinism(analysis, judge):
    relations = relations_with_rules(analysis.unit.specification)
    verdicts = [analysis.verdict(relation.name, DETERMINISTIC) for relation in relations]
    STATISTICS.update(f"deterministic {verdict.outcome}" for verdict in verdicts)
    trials = {"holds": _two_targets, "fails": _failed_replay}
    complaints = []
    for verdict in (verdict for verdict in verdicts if verdict.outcome in trials):
        for meaning in judge.meanings:
            with suppress(TooMuchWork):
                found = trials[verdict.outcome](verdict, judge, meaning)
                complaints += [f"deterministic of {verdict.relation.name} {each}" for each in found]
    return complaints


def _two_targets(verdict, judge, meaning):
    symbol, enumerator = verdict.relation.symbol, judge.enumerator(_BOUND, _WORK, meaning)
    certain, _ = enumerator.run([(symbol, (term,)) for term in judge.growing_terms(_BOUND)])
    # In a bounded universe a negative premise can seem true.
    if not enumerator.is_exact and any(not p.positive for rule in judge.rules for p in rule.premises):
        return []
    targets = defaultdict(set)
    for *origin, target in (args for goal, facts in certain.items() if goal[0] == symbol for args in facts):
        targets[tuple(origin)].add(target)
    STATISTICS["deterministic holds, and met a transition"] += bool(targets) and meaning is judge.meanings[0]
    return [f"holds, but not at {list(map(shown, origin))}" for origin in targets if len(targets[origin]) > 1]


def _failed_replay(verdict, judge, meaning):
    first, second = (plain(proof.conclusion) for proof in verdict.counterexamples)
    if first[0] != verdict.relation.symbol or first[:-1] != second[:-1] or first[-1] == second[-1]:
        return ["fails by transitions that are not two targets of one origin"]
    try:
        for proof in verdict.counterexamples:
            judge.replayer(meaning).replay(proof)
    except NotAProof as error:
        return [f"fails by a transition that does not replay: {error}"]
    STATISTICS["deterministic fails, and replayed"] += meaning is judge.meanings[0]
    return []
