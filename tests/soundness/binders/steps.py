"""Tries `step` on typed terms: each line is true, and a list that is called complete lacks nothing."""

from contextlib import suppress
from itertools import count

from tests.soundness.binders.enumerator import MORE, Enumerator, has, has_label
from tests.soundness.binders.matching import TooMuchWork, having_seen, in_play
from tests.soundness.binders.reading import Unreadable, family
from tests.soundness.binders.terms import OPERATORS, SCOPES, is_compound, leaves, opened, variables
from tests.soundness.binders.tree import LETTERS, Formula, shown
from tests.soundness.samples import STATISTICS
from tss.engine.stepping.stepper import Stepper
from tss.explain.steps import describe
from tss.explain.typed_terms import request

_WORK = 3_000
_STEPS = 300
_LINES_OF_A_CUT_LIST = 8


def with_names(term):
    """Gives a pattern for a term. Each binder takes the first names that capture nothing."""
    if not is_compound(term):
        return term
    args = term[1:]
    if term[0] in SCOPES:
        names = {}
        for place in SCOPES[term[0]]:
            letters = LETTERS[OPERATORS[term[0]][1 + place]]
            spellings = (f"{letter}{n or ''}" for n in count() for letter in letters)
            names[place] = next(name for name in spellings if name not in (*leaves(term), *names.values()))
        args = opened(term, names)
    return (term[0], *map(with_names, args))


def _lists(stepper, unit, typed, name):
    """Most terms are run forward, so resolution is also tried by itself."""
    source, _, (relation,), unit = request(unit, typed, [name], None, 1)
    for moves, cuts in (*stepper.moves([relation], source), stepper.resolved(relation, source, None, _STEPS)):
        yield [describe(unit, move) for move in moves[: _LINES_OF_A_CUT_LIST if cuts else None]], not cuts


def wrong_steps(specification, unit, sources):
    parsed, complaints = unit.specification, []
    stepper = Stepper(parsed.rules, written_out=200, steps=_STEPS, relations=parsed.relations.values())
    for relation in dict.fromkeys(rule.conclusion.relation for rule in specification.rules):
        for source in sources:
            typed = shown(with_names(source))
            with suppress(TooMuchWork):
                comparison = _Comparison(specification, relation, source)
                for steps, is_complete in _lists(stepper, unit, typed, relation):
                    found = comparison.complaints(steps, is_complete)
                    complaints += [f"{complaint}: {typed} in {relation}" for complaint in found]
    return complaints


class _Comparison:
    def __init__(self, specification, relation, source):
        self._specification, self._source = specification, source
        self._matcher = Enumerator(specification, 2, _WORK)
        self._certain, self._possible = self._transitions(relation, source)

    def _transitions(self, relation, source):
        goal = (relation, source)
        return [facts[goal] for facts in Enumerator(self._specification, 2, _WORK, largest=24).run([goal])]

    def complaints(self, steps, is_complete):
        try:
            families = [(*family(step.line, in_play(having_seen({}, self._source))), step) for step in steps]
        except Unreadable:
            STATISTICS["lists in a notation that the trials cannot read"] += 1
            return
        STATISTICS["lists of steps compared"] += 1
        for formula, conditions, step in families:
            if self._matcher.value(formula.source, {}) != self._source:
                yield "the source is printed as another term"
            if MORE not in self._possible and not all(self._are_true(formula, conditions, step)):
                yield f"a step is not one, `{step.line}`"
        for pair in self._certain - {MORE} if is_complete else ():
            STATISTICS["steps looked for"] += 1
            if not any(self._may_cover(*each, pair) for each in families):
                yield f"a step is missed, `{shown(pair[0])}` to `{shown(with_names(pair[1]))}`"

    def _instances(self, formula, conditions, values, *, is_certain):
        """A negative premise that the enumerator cannot decide counts as true, unless certainty is asked."""
        denials = [c for c in conditions if type(c) is Formula]
        rest = variables(*formula.terms, *(term for denial in denials for term in denial.terms))
        for met in self._matcher.meeting(tuple(c for c in conditions if c not in denials), values):
            for closed in self._matcher.closed(rest, met):
                if all(self._is_absent(denial, closed, is_certain) for denial in denials):
                    yield closed

    def _is_absent(self, denial, values, is_certain):
        if not (terms := self._matcher.instance(denial, values)):
            return False
        certain, possible = self._transitions(denial.relation, terms[0])
        if is_certain:
            return MORE not in possible and not has_label(possible, *terms)
        return not has_label(certain, *terms)

    def _are_true(self, formula, conditions, step):
        known = self._possible if step.is_undefined or MORE in self._certain else self._certain
        for values in self._instances(formula, conditions, having_seen({}, self._source), is_certain=True):
            pair = tuple(self._matcher.value(term, values) for term in formula.terms[1:])
            STATISTICS["steps confirmed"] += 1
            yield None in pair or has(known, self._source, pair)

    def _may_cover(self, formula, conditions, step, pair):
        if step.is_undefined and not step.may_be_true:
            return False
        self._matcher.is_whole = True
        for values in self._matcher.matches(formula.terms[1:], pair, having_seen({}, self._source)):
            if any(True for _ in self._instances(formula, conditions, values, is_certain=False)):
                return True
        return not self._matcher.is_whole
