"""A naive enumerator for rules with binders. It uses nothing of tss.

A goal is a relation and a source. Its transitions are kept as pairs of a label and a target, and a pair
stands for all the renamings of its *new* names: those that neither the source nor the file has.
"""

from tests.soundness.binders.matching import Matcher, having_seen, in_play, names_to_try
from tests.soundness.binders.terms import (
    MENTIONED,
    is_of,
    leaves,
    new_name,
    replaced,
    set_of,
    size,
    variables,
)

MORE = None
"""Among the transitions of a goal, this says that there may be others."""


def new_names(terms, known):
    old = MENTIONED.union(*map(leaves, known))
    return [name for name in leaves(("", *terms)) if name not in old]


def _standard(pair, source):
    names = {}
    for name in new_names(pair, [source]):
        names[name] = new_name(set_of(name), {*leaves(source), *names.values()})
    return replaced(("", *pair), names)[1:] if names else pair


def renamings(pair, source, taken):
    """Gives the pair with its new names among those taken, or apart from them, in every way."""
    old, choices = {*MENTIONED, *leaves(source)}, [{}]
    for name in new_names(pair, [source]):
        choices = [
            chosen | {name: other}
            for chosen in choices
            for other in names_to_try(set_of(name), {*taken, *old, *chosen.values()})
            if other not in old and other not in chosen.values()
        ]
    return [replaced(("", *pair), chosen)[1:] for chosen in choices]


def has(pairs, source, pair):
    taken = leaves(("", *pair))
    alike = (other for other in pairs - {MORE} if size(("", *other)) == size(("", *pair)))
    return any(pair in renamings(other, source, taken) for other in alike)


class Enumerator(Matcher):
    def __init__(self, specification, bound, work, largest=None):
        super().__init__(specification.equations, bound, work)
        self._rules, self._largest = specification.rules, largest or 2 * bound + 10
        self._goals = {}
        self.fired = set()
        """These rules gave a transition that may be true."""

    def run(self, goals):
        """Gives the certainly true and the possibly true transitions, by goal."""
        self._goals = dict.fromkeys(goals)
        if all(premise.target for rule in self._rules for premise in rule.premises):
            return (self._least({}, is_certain=True),) * 2
        certain = {}
        while True:
            known = len(self._goals)
            possible = self._least(certain, is_certain=False)
            more = self._least(possible, is_certain=True)
            if more == certain and known == len(self._goals):
                return certain, possible
            certain = more

    def _least(self, assumed, is_certain):
        """Negative premises are judged against `assumed`. A goal is redone when one that it used grows."""
        facts, users, waiting = {}, {}, dict.fromkeys(self._goals)
        while waiting:
            goal, _ = waiting.popitem()
            self._used, self.is_whole = {}, True
            rules = (rule for rule in self._rules if rule.conclusion.relation == goal[0])
            found = {pair for rule in rules for pair in self._fire(rule, goal[1], facts, assumed, is_certain)}
            found |= facts.get(goal, set()) | (set() if self.is_whole else {MORE})
            for used in self._used:
                users.setdefault(used, {})[goal] = None
            if found != facts.get(goal, set()):
                waiting |= users.get(goal, {})
            facts[goal] = found
            waiting |= {used: None for used in self._used if used not in facts}
            self._goals |= self._used
        return facts

    def _fire(self, rule, source, facts, assumed, is_certain):
        positive = [premise for premise in rule.premises if premise.target]
        negative = [premise for premise in rule.premises if not premise.target]
        rest = variables(*rule.conclusion.terms, *(term for premise in negative for term in premise.terms))
        self.spend()
        for matched in self.matches([rule.conclusion.source], [source], {}):
            for proved in self._prove(positive, matched, facts):
                for values in (
                    v for met in self.meeting(rule.conditions, proved) for v in self.closed(rest, met)
                ):
                    formula = self.instance(rule.conclusion, values)
                    if formula and all(self._is_absent(p, values, assumed, is_certain) for p in negative):
                        if max(map(size, formula)) > self._largest:
                            self.is_whole = False
                        else:
                            self.fired.add(rule)
                            yield _standard(formula[1:], source)

    def instance(self, formula, values):
        """Gives its terms, or None if a call is undefined or it does not fit its judgement."""
        terms = tuple(self.value(term, values) for term in formula.terms)
        pairs = zip(terms, ("Exp", "Lab", "Exp"), strict=False)
        return terms if all(term is not None and is_of(term, sort) for term, sort in pairs) else None

    def _known(self, goal, table, default):
        if size(goal[1]) > self._largest:
            return {MORE}
        self._used[goal] = None
        return table.get(goal, default)

    def _prove(self, premises, values, facts):
        if not premises:
            yield values
            return
        first, *others = premises
        for closed in self.closed(variables(first.source), values):
            source = self.value(first.source, closed)
            if source is None or not is_of(source, "Exp"):
                continue
            pairs = self._known((first.relation, source), facts, set())
            self.is_whole &= MORE not in pairs
            for pair in (p for each in pairs - {MORE} for p in renamings(each, source, in_play(closed))):
                self.spend()
                for more in self.matches(first.terms[1:], pair, having_seen(closed, source)):
                    yield from self._prove(others, more, facts)

    def _is_absent(self, premise, values, assumed, is_certain):
        if not (terms := self.instance(premise, values)):
            return False
        source, label = terms
        pairs = self._known((premise.relation, source), assumed, {MORE})
        if has_label(pairs, source, label):
            return False
        is_in_doubt = is_certain and MORE in pairs
        self.is_whole &= not is_in_doubt
        return not is_in_doubt


def has_label(pairs, source, label):
    return has({pair[:1] for pair in pairs - {MORE}}, source, (label,))
