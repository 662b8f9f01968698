"""Small random calculi, as trees. One seed always gives the same one, and it is always valid."""

import random
from contextlib import suppress
from dataclasses import replace
from itertools import islice

from tests.soundness.calculi.enumerator import SortedEnumerator
from tests.soundness.calculi.grammars import EXP, skeleton
from tests.soundness.calculi.interpretation import Interpretation
from tests.soundness.calculi.printer import Printer
from tests.soundness.calculi.sorts import Sorts
from tests.soundness.calculi.terms import Place, Terms
from tests.soundness.calculi.tree import (
    ANYTHING,
    INT,
    NAT,
    NO_LABEL,
    SIDE,
    TERM,
    App,
    Clause,
    Comparison,
    Premise,
    Rule,
    Var,
    numeral,
    variable,
)
from tests.soundness.enumerator import TooMuchWork, is_transition, kind, parts, subject

FEATURES = {
    "functions": 0.5,
    "judgements": 0.4,
    "integers": 0.3,
    "products": 0.25,
    "collections": 0.25,
    "contexts": 0.2,
    "abstract": 0.15,
    "empty": 0.2,
    "mixfix": 0.3,
    "or": 0.3,
    "powers": 0.2,
    "negation": 0.4,
    "sets": 0.3,
}
"""A calculus uses each with this chance."""
_ATTEMPTS = 30
_CANDIDATES = 6
_WORK = 500


class Generator:
    def __init__(self, seed):
        self._rng = rng = random.Random(seed)
        self.features = {feature for feature, chance in FEATURES.items() if rng.random() < chance}
        self.calculus = skeleton(rng, self.features)
        self._sorts = Sorts(self.calculus)
        self._terms = Terms(rng, self.features, self.calculus, self._sorts)
        self._chance = self._terms.chance
        self._add_functions()
        sizes = [0, *(rng.choice([0, 1, 1, 1, 2]) for _ in range(rng.choice([0, 1, 1, 2, 2, 3])))]
        for number, premises in enumerate(sizes):
            self._add_rule(rng.choice(["R{}", "R-{}", "{}"]).format(number), premises)

    def _add_rule(self, name, premises):
        """Most rules that are drawn blindly prove nothing, so one that does is usually preferred."""
        attempts = filter(self._is_well_sorted, (self._rule(name, premises) for _ in range(_ATTEMPTS)))
        rule = None
        for rule in islice(attempts, _CANDIDATES if self._chance(0.8) else 1):
            if self._is_used(rule):
                break
        if rule:
            self.calculus.rules.append(rule)

    def _is_used(self, rule):
        meaning = Interpretation(self.calculus, self._sorts)
        enumerator = SortedEnumerator([*self.calculus.rules, rule], 1, (), _WORK, meaning)
        variables = [v for term in subject(rule.conclusion) for v in parts(term)]
        with suppress(TooMuchWork):
            rows = islice(enumerator.closed(variables, {}), 0, 24, 3)
            goals = [enumerator.goal(rule.conclusion, values, with_label=False) for values in rows]
            enumerator.demanded = {goal: None for goal in goals if None not in goal[1]}
            enumerator.least({}, certain=False)
        return rule in enumerator.used

    def _add_functions(self):
        rng, signatures = self._rng, self._terms.signatures
        judged = [
            v.sort for j in self.calculus.judgements.values() for shape in j.shapes for v in parts(shape)
        ]
        sorts = [EXP, TERM, *judged * 4, *self._terms.all_sorts]
        if "abstract" in self.features:
            signatures["fun"] = self.calculus.abstract["fun"] = (rng.choice(sorts), rng.choice(sorts))
        if "functions" in self.features:
            arities = dict(rng.sample([("one", 1), ("uno", 1), ("two", 2)], rng.choice([1, 1, 2])))
            own = {name: tuple(rng.choices(sorts, k=arity + 1)) for name, arity in arities.items()}
            for name, signature in own.items():
                # A function can call itself, and those after it, only if they are known by now.
                signatures |= own if self._chance(0.5) else {}
                self.calculus.functions[name] = [
                    self._clause(signature) for _ in range(rng.choice([1, 2, 2, 3]))
                ]
                signatures[name] = signature

    def _clause(self, signature):
        place = Place(new=0.6, calls=0, blanks=True)
        patterns = [self._terms.term(sort, place, self._rng.choice([0, 1, 1, 2])) for sort in signature[:-1]]
        if len(patterns) == 2 and place.known and self._chance(0.3):
            patterns[1] = self._rng.choice(place.known)
        body = Place(
            [v for pattern in patterns for v in parts(pattern) if not v.name.startswith("_")], calls=0.3
        )
        conditions = [
            self._terms.assignment(body) if self._chance(0.4) else self._terms.condition(body)
            for _ in range(self._rng.choice([0, 0, 0, 1, 1, 2]))
        ]
        return Clause(tuple(patterns), self._terms.term(signature[-1], body), tuple(conditions))

    def _judgement(self):
        judgements = list(self.calculus.judgements.values())
        return self._rng.choice([judgements[0], *judgements])

    def _given(self, judgement, place):
        """Gives the indices and the source, or all the arguments of a predicate."""
        shapes = judgement.shapes[:-2] if is_transition(judgement) else judgement.shapes
        index = [self._terms.index(place)] if judgement.symbol.name == "send" else []
        depths = (0, 1, 1, 2) if place.new > 0.3 else (0, 0, 1, 2)
        return index + [
            self._terms.term(shape, place, self._rng.choice(depths)) for shape in shapes[len(index) :]
        ]

    def _formula(self, judgement, given, place, *, positive=True):
        if not is_transition(judgement):
            return App(judgement.symbol, tuple(given))
        *_, label, target = judgement.shapes
        label = label if label is NO_LABEL else self._terms.term(label, place, self._rng.choice([0, 0, 1]))
        depth = self._rng.choice([0, 0, 1] if place.new > 0.3 else [0, 1, 2, 2])
        return App(
            judgement.symbol,
            (*given, label, self._terms.term(target, place, depth) if positive else ANYTHING),
        )

    def _premise(self, known, head, given):
        judgement = head if self._chance(0.5) else self._judgement()
        positive = not self._chance(0.45, "negation")
        if self._chance(0.5, "sets"):
            return self._premise_set(judgement, known, positive=positive)
        is_a_loop = (
            judgement is head and self._chance(0.25) and not any(map(_is_blank, parts(App("", tuple(given)))))
        )
        given = (
            given
            if is_a_loop
            else self._given(judgement, Place(known, new=0.05, calls=0.25 if positive else 0.6))
        )
        results = Place(known, new=0.6 if positive else 0.1, blanks=True)
        return Premise(self._formula(judgement, given, results, positive=positive), positive)

    def _premise_set(self, judgement, known, *, positive):
        rng = self._rng
        bound = variable(rng.choice([NAT, NAT, SIDE, *(s for s in self.calculus.sets if s is INT)]), "9")
        place = Place([*known, bound, bound, bound], calls=0.6)
        formula = self._formula(judgement, self._given(judgement, place), place, positive=positive)
        target = judgement.shapes[-1]
        if positive and is_transition(judgement) and kind(target) == "Var" and not target.is_parameter:
            own = Var(variable(target.sort, "8").name, target.sort, bound)
            formula = App(formula.symbol, (*formula.args[:-1], own)) if self._chance(0.4) else formula
        conditions = [self._terms.condition(place)] if self._chance(0.4) else []
        if bound.sort is not SIDE and self._chance(0.7):
            conditions.append(
                Comparison(bound, rng.choice(["<", "<="]), self._terms.number(Place(known, new=0.2), 0))
            )
        if bound.sort is INT and self._chance(0.7):
            conditions.append(Comparison(bound, ">=", numeral(-1)))
        return Premise(formula, positive, (bound,), tuple(conditions))

    def _rule(self, name, premises):
        judgement, place = self._judgement(), Place(new=0.45, calls=0.12, blanks=True)
        if "contexts" in self.features:
            place.calls = 0.3
        given = self._given(judgement, place)
        above = [self._premise(place.known, judgement, given) for _ in range(premises)]
        conditions = [
            self._terms.assignment(Place(place.known))
            if self._chance(0.25)
            else self._terms.condition(Place(place.known, new=0.2))
            for _ in range(self._rng.choice([0, 0, 0, 1, 1, 2]))
        ]
        conclusion = self._formula(judgement, given, replace(place, new=0.08, calls=0.4))
        return Rule(name, tuple(above), conclusion, tuple(conditions))

    def _is_well_sorted(self, rule):
        return all(map(self._has_an_instance, (rule.conclusion, *(p.formula for p in rule.premises))))

    def _has_an_instance(self, formula):
        if self.calculus.judgements[formula.symbol].heading is None:
            return True
        meaning = Interpretation(self.calculus, self._sorts)
        enumerator = SortedEnumerator((), 1, (), _WORK, meaning)
        with suppress(TooMuchWork):
            variables = [v for v in parts(formula) if v is not ANYTHING]
            return any(meaning.instance(formula, values) for values in enumerator.closed(variables, {}))
        return False


def _is_blank(term):
    return term.name.startswith("_")


def calculus(seed):
    return Generator(seed).calculus


def text(calculus, seed=0, *, disguise=False):
    return Printer(calculus, random.Random(seed), disguise=disguise).text()
