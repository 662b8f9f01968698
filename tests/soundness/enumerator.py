"""A naive bounded enumerator of transitions. It reads parsed rules, and uses nothing else of tss.

Closed terms are tuples `(symbol, set, *arguments)`. Whatever a rule leaves open is tried with every value of
a small universe, and terms past a size are dropped; `is_exact` says that neither happened. Abstract
functions and conditions are given one `Meaning`, and a verdict must be true under each.
"""

from collections.abc import Callable
from functools import lru_cache
from itertools import product
from math import prod
from typing import NamedTuple
from zlib import crc32


class TooMuchWork(Exception):
    pass


def kind(thing):
    return type(thing).__name__


def number(value):
    return (str(value), "nat" if value >= 0 else "int")


def collection(name, args):
    """Builds a `map` from its keys and values in turn, or a `set`. Equal contents come out in one order."""
    step = 2 if name == "map" else 1
    entries = sorted((args[n : n + step] for n in range(0, len(args), step)), key=lambda e: repr(e[0]))
    return (f"{{{name if args else 'empty'}}}", None, *(part for entry in entries for part in entry))


def built(symbol, constants, args):
    return collection(symbol.name, args) if kind(symbol) == "CollectionSymbol" else (symbol, constants, *args)


def set_of(term):
    return term.sort.name if kind(term) == "Member" else None


def plain(term):
    return built(term.symbol, set_of(term), [plain(arg) for arg in term.args])


@lru_cache(maxsize=10_000)
def size(term):
    return 1 + sum(map(size, term[2:]))


def shown(term):
    return f"{term[0]}({', '.join(map(shown, term[2:]))})" if term[2:] else str(term[0])


def is_transition(formula):
    return kind(formula.symbol) == "RelationSymbol"


def subject(formula, with_label=False):
    return formula.args[-3 : -1 if with_label else -2] if is_transition(formula) else formula.args


def key(variable, values):
    return variable if variable.subscript is None else (variable.name, values.get(variable.subscript))


@lru_cache(maxsize=1_000)
def parts(term):
    if kind(term) == "Var":
        return [term] if term.subscript is None else [term.subscript, term]
    if kind(term) == "Pow":
        return [term.exponent, *parts(term.arg)]
    return [variable for arg in term.args for variable in parts(arg)]


def value(term, values):
    if kind(term) == "Var":
        return values[key(term, values)]
    if kind(term) in ("App", "Member"):
        return built(term.symbol, set_of(term), [value(arg, values) for arg in term.args])
    result = value(term.arg, values)
    for _ in range(int(values[term.exponent][0])):
        result = (term.symbol, None, result)
    return result


def mentioned(condition):
    if kind(condition) == "Linear":
        return [variable for variable, _ in condition.terms]
    if kind(condition) == "Test":
        return parts(condition.call)
    if kind(condition) == "Definition":
        return parts(condition.call) + parts(condition.result)
    if kind(condition) == "Either":
        return mentioned(condition.left) + mentioned(condition.right)
    return parts(condition.left) + parts(condition.right)


class Meaning(NamedTuple):
    """Both take a closed call. The function gives None where it is undefined."""

    test: Callable
    function: Callable

    def allows(self, variable, term):
        return not variable.is_parameter or variable.sort.name == term[1]

    def value(self, term, values):
        return value(term, values)

    def instance(self, formula, values):
        return tuple(value(arg, values) for arg in formula.args if kind(arg) != "Var" or arg.name != "_")

    def is_true(self, condition, values):
        return is_true(condition, values, self)

    def result(self, call, values):
        return self.function(value(call, values))


def _successor(call):
    return number(int(call[2][0]) + 1) if call[2][1] == "nat" else ("g", None, call[2])


def _toss(call):
    return crc32(shown(call).encode()) % 3 > 0


MEANINGS = (
    Meaning(test=lambda call: True, function=lambda call: number(0)),
    Meaning(test=lambda call: False, function=_successor),
    Meaning(test=_toss, function=lambda call: call[2] if _toss(call) else None),
)


def meanings_for(rules):
    conditions = (c for rule in rules for holder in (rule, *rule.premises) for c in holder.conditions)
    return MEANINGS if any(kind(c) in ("Test", "Definition") for c in conditions) else MEANINGS[:1]


def is_true(condition, values, meaning):
    if kind(condition) == "Equation":
        return (value(condition.left, values) == value(condition.right, values)) == condition.positive
    if kind(condition) == "Test":
        return meaning.test(value(condition.call, values)) == condition.positive
    if kind(condition) == "Definition":
        return meaning.function(value(condition.call, values)) == value(condition.result, values)
    total = condition.constant + sum(k * int(values[v][0]) for v, k in condition.terms)
    return {"<=": total <= 0, "=": total == 0, "!=": total != 0}[condition.sign]


def set_members(sort, numbers):
    """The named members, and in an infinite set those with these numbers."""
    named = [(name, sort.name) for name in sort.named]
    if sort.is_finite:
        return named
    if sort.name == "int":
        return [number(n) for n in dict.fromkeys(sign * n for n in numbers for sign in (1, -1))]
    return named + [number(n) if sort.name == "nat" else (f"{sort.name}({n})", sort.name) for n in numbers]


class Enumerator:
    def __init__(self, rules, bound, others=(), work=60_000, meaning=MEANINGS[0]):
        """Numbers and set members go up to `bound`. Variables take those, and the `others`."""
        self.rules, self.bound, self.others, self.work = rules, bound, list(others), work
        self.largest = 2 * bound + 8
        self.meaning = meaning
        self.is_exact = True
        self.used = set()
        """The rules that prove something certain."""
        self.demanded = {}

    def run(self, goals):
        """The certainly true and the possibly true formulas, by goal. A goal is a symbol and its subject."""
        self.demanded = dict.fromkeys(goals)
        if all(premise.positive and not premise.bound for rule in self.rules for premise in rule.premises):
            return (self.least({}, certain=True),) * 2
        certain = {}
        while True:
            goals = len(self.demanded)
            possible = self.least(certain, certain=False)
            more = self.least(possible, certain=True)
            if more == certain and goals == len(self.demanded):
                return certain, possible
            certain = more

    def least(self, assumed, certain):
        """Negative premises are judged against `assumed`."""
        facts, changed, self.used = {}, True, set()
        while changed:
            changed = False
            for goal in list(self.demanded)[::-1]:
                found = {
                    args for rule in self.rules for args in self.fire(rule, goal, facts, assumed, certain)
                }
                changed |= found != facts.get(goal)
                facts[goal] = found
            changed |= len(facts) < len(self.demanded)
        return facts

    def spend(self, steps=1):
        self.work -= steps
        if self.work < 0:
            raise TooMuchWork

    def domain(self, variable, extra=0):
        sort = variable.sort
        if not variable.is_parameter:
            self.is_exact = False
            return [*self.others, *map(number, range(self.bound + 1))]
        self.is_exact &= sort.is_finite
        return set_members(sort, range(self.bound + 1 + extra))

    def closed(self, variables, values):
        """Every way to give values to those that have none."""
        missing = next((v for v in variables if key(v, values) not in values), None)
        if missing is None:
            yield values
            return
        for choice in self.domain(missing):
            self.spend()
            yield from self.closed(variables, values | {key(missing, values): choice})

    def matches(self, patterns, terms, values):
        if not patterns:
            yield values
            return
        self.spend()
        for more in self.match(patterns[0], terms[0], values):
            yield from self.matches(patterns[1:], terms[1:], more)

    def match(self, pattern, term, values):
        if kind(pattern) in ("App", "Member"):
            if pattern.symbol == term[0] and len(pattern.args) == len(term) - 2:
                yield from self.matches(pattern.args, term[2:], values)
        elif kind(pattern) == "Pow":
            for times in range(size(term)):
                yield from self.matches((pattern.exponent, pattern.arg), (number(times), term), values)
                if term[0] != pattern.symbol:
                    break
                term = term[2]
        elif pattern.name == "_":
            yield values
        else:
            for more in self.closed(parts(pattern)[:-1], values):
                fits = self.meaning.allows(pattern, term)
                if fits and more.get(key(pattern, more), term) == term:
                    yield more | {key(pattern, more): term}

    def goal(self, formula, values, with_label):
        return formula.symbol, tuple(
            self.meaning.value(term, values) for term in subject(formula, with_label)
        )

    def known(self, formula, values, table, with_label=False):
        """None where the table cannot say."""
        goal = self.goal(formula, values, with_label)
        if any(
            size(term) > self.largest or (term[1] in ("nat", "int") and abs(int(term[0])) > self.largest)
            for term in goal[1]
        ):
            self.is_exact = False
            return None
        self.demanded.setdefault(goal)
        return table.get(goal)

    def members(self, premise, values, certain):
        """Where the universe ends, a set is taken to go on, for what is to be certain."""
        needed = [v for c in premise.conditions for v in mentioned(c) if v not in premise.bound]
        for outer in self.closed(needed, values):
            domains = [self.domain(j, extra=self.largest * certain) for j in premise.bound]
            self.spend(prod(map(len, domains)) // 4)
            rows = [dict(zip(premise.bound, row, strict=True)) for row in product(*domains)]
            yield outer, [row for row in rows if self.all_true(premise.conditions, outer | row)]

    def all_true(self, conditions, values):
        return all(self.meaning.is_true(condition, values) for condition in conditions)

    def with_results(self, conditions, values):
        """A function's result may lie outside the universe, so it is worked out and not guessed."""
        definition = next((c for c in conditions if kind(c) == "Definition"), None)
        if definition is None:
            yield values
            return
        rest = [condition for condition in conditions if condition is not definition]
        for ready in self.closed(parts(definition.call), values):
            if (result := self.meaning.result(definition.call, ready)) is not None:
                for more in self.match(definition.result, result, ready):
                    yield from self.with_results(rest, more)

    def satisfy(self, formula, rows, values, facts):
        if not rows:
            yield values
            return
        needed = [v for term in subject(formula) for v in parts(term)]
        for ready in self.closed(needed, values | rows[0]):
            for args in self.known(formula, ready, facts) or ():
                for more in self.matches(formula.args, args, ready):
                    yield from self.satisfy(formula, rows[1:], more, facts)

    def prove(self, premises, values, facts, certain):
        if not premises:
            yield values
            return
        premise = min(
            premises, key=lambda p: sum(v not in values for t in subject(p.formula) for v in parts(t))
        )
        rest = [other for other in premises if other is not premise]
        for outer, rows in self.members(premise, values, certain):
            for more in self.satisfy(premise.formula, rows, outer, facts):
                yield from self.prove(rest, more, facts, certain)

    def deny(self, premises, values, assumed, certain):
        if not premises:
            yield values
            return
        formula = premises[0].formula
        for outer, rows in self.members(premises[0], values, certain):
            states = [outer]
            for row in rows:
                needed = [v for v in parts(formula) if v.name != "_"]
                states = [more for state in states for more in self.closed(needed, state | row)]
                states = [state for state in states if self.is_absent(formula, state, assumed, certain)]
            for state in states:
                yield from self.deny(premises[1:], state, assumed, certain)

    def is_absent(self, formula, values, assumed, certain):
        # The denied label may lie outside the universe, so it is part of the goal.
        found = self.known(formula, values, assumed, with_label=True)
        if found is None:
            return not certain
        return not any(True for args in found for _ in self.matches(formula.args, args, values))

    def fire(self, rule, goal, facts, assumed, certain):
        head = rule.conclusion
        if head.symbol != goal[0]:
            return
        needed = [*parts(head), *(v for condition in rule.conditions for v in mentioned(condition))]
        positive = [premise for premise in rule.premises if premise.positive]
        negative = [premise for premise in rule.premises if not premise.positive]
        instances = (
            values
            for start in self.matches(subject(head, len(goal[1]) > 1), goal[1], {})
            for proved in self.prove(positive, start, facts, certain)
            for computed in self.with_results(rule.conditions, proved)
            for values in self.closed(needed, computed)
            if self.all_true(rule.conditions, values)
        )
        for values in instances:
            if (args := self.meaning.instance(head, values)) is None:
                continue
            if max(map(size, args), default=0) > self.largest:
                self.is_exact = False
            elif any(True for _ in self.deny(negative, values, assumed, certain)):
                self.used.add(rule)
                yield args
