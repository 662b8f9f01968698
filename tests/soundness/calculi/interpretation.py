"""What calls, conditions and judgements mean in a random calculus. It uses nothing of tss.

Where the language leaves it open, this is the reading. Arguments, the conditions of an equation and the sides
of an `or` are tried in order. A call that never ends makes the whole evaluation endless, even from inside the
condition of an equation. In a rule it makes just its own side of an `or` false.
"""

from zlib import crc32

from tests.soundness.calculi.builtins import ARITHMETIC, BUILTINS, is_number
from tests.soundness.calculi.tree import ANYTHING
from tests.soundness.enumerator import built, is_true, key, kind, set_of, shown, size, value

_DEEPEST = 40
_LARGEST = 300
_MOST_DIGITS = 30


class _Endless(Exception):
    pass


class _GaveUp(Exception):
    pass


class Interpretation:
    """It does for a calculus what a `Meaning` does for parsed rules.

    `choice` is 0, 1 or 2, and picks what the abstract functions and the abstract test mean.
    """

    def __init__(self, calculus, sorts, choice=0):
        self.calculus, self.sorts, self._choice = calculus, sorts, choice
        self.doubts = 0
        """How often an evaluation grew too large to follow, and was taken to be undefined."""
        self._results, self._under_way = {}, []

    def allows(self, variable, term):
        return self.sorts.has(variable.sort.name, term)

    def value(self, term, values):
        """Gives None if a call in the term is undefined."""
        return self._outermost(self._value, term, values)

    def instance(self, formula, values):
        """Gives the formula's arguments, or None unless its calls are defined and it fits its judgement."""
        args = tuple(self.value(arg, values) for arg in formula.args if arg is not ANYTHING)
        shapes = self.calculus.judgements[formula.symbol].shapes
        return args if None not in args and all(map(self.sorts.fits, shapes, args)) else None

    def is_true(self, condition, values):
        """The condition is a rule's, or one that tss gives with a family of steps."""
        if kind(condition) == "Either":
            return self.is_true(condition.left, values) or self.is_true(condition.right, values)
        if kind(condition) == "Definition":
            return self.result(condition.call, values) == value(condition.result, values)
        if kind(condition) in ("Linear", "Equation"):
            return is_true(condition, values, self)
        return bool(self._outermost(self._holds, condition, values))

    def result(self, call, values):
        """Gives the value of a call in a condition that tss gives."""
        name = getattr(call.symbol, "value", call.symbol.name)
        return self._outermost(self._call, name, tuple(value(arg, values) for arg in call.args))

    def _outermost(self, function, *args):
        try:
            return function(*args)
        except (_Endless, _GaveUp) as reason:
            self.doubts += isinstance(reason, _GaveUp)
            self._results |= dict.fromkeys(self._under_way, type(reason))
            self._under_way.clear()
            return None

    def _value(self, term, values):
        if kind(term) == "Var":
            return values[key(term, values)]
        if kind(term) == "Pow":
            result = self._value(term.arg, values)
            for _ in range(int(values[term.exponent][0]) if result else 0):
                result = (term.symbol, None, result)
            return result
        if (args := self._values(term.args, values)) is None:
            return None
        return (
            self._call(term.symbol, args) if kind(term) == "Call" else built(term.symbol, set_of(term), args)
        )

    def _values(self, terms, values):
        found = []
        for term in terms:
            found.append(self._value(term, values))
            if found[-1] is None:
                return None
        return tuple(found)

    def _call(self, name, args):
        if name in BUILTINS:
            return BUILTINS[name](*args)
        if name in self.calculus.abstract:
            return self._abstract(name, *args)
        call = (name, None, *args)
        if call in self._under_way:
            raise _Endless
        if call not in self._results:
            is_long = any(is_number(arg) and len(arg[0]) > _MOST_DIGITS for arg in args)
            if len(self._under_way) > _DEEPEST or size(call) > _LARGEST or is_long:
                raise _GaveUp
            self._under_way.append(call)
            self._results[call] = self._by_equations(name, args)
            self._under_way.pop()
        if self._results[call] in (_Endless, _GaveUp):
            raise self._results[call]
        return self._results[call]

    def _abstract(self, name, arg):
        """It is constant, or grows with its argument, or is undefined here and there."""
        wanted, result = self.calculus.abstract[name]
        weight = size(arg) + (abs(int(arg[0])) if is_number(arg) else 0)
        members, _ = self.sorts.universe(result.name, min(weight, 12) if self._choice else 1)
        if not members or not self.sorts.has(wanted.name, arg) or (self._choice == 2 and not _toss(arg)):
            return None
        return members[(0, -1, weight % len(members))[self._choice]]

    def _by_equations(self, name, args):
        for clause in self.calculus.functions[name]:
            values = {}
            matches = all(self._match(p, arg, values) for p, arg in zip(clause.patterns, args, strict=True))
            if matches and all(self._meets(condition, values) for condition in clause.conditions):
                return self._value(clause.result, values)
        return None

    def _match(self, pattern, term, values):
        if kind(pattern) == "Var":
            return self.allows(pattern, term) and values.setdefault(pattern, term) == term
        is_alike = pattern.symbol == term[0] and len(pattern.args) == len(term) - 2
        return is_alike and all(
            self._match(p, t, values) for p, t in zip(pattern.args, term[2:], strict=True)
        )

    def _meets(self, condition, values):
        if kind(condition) == "Comparison" and kind(condition.left) == "Var" and condition.left not in values:
            result = self._value(condition.right, values)
            return result is not None and self._match(condition.left, result, values)
        return self._holds(condition, values)

    def _holds(self, condition, values):
        if kind(condition) == "Either":
            return self._holds(condition.left, values) or self._holds(condition.right, values)
        if kind(condition) == "Test":
            args = self._values(condition.call.args, values)
            return args is not None and (True, False, _toss(args[0]))[self._choice] == condition.positive
        if (sides := self._values((condition.left, condition.right), values)) is None:
            return False
        if condition.sign in BUILTINS:
            return BUILTINS[condition.sign](*sides) is not None
        if is_arithmetic(condition) and not all(map(is_number, sides)):
            return False
        return (sides[0] == sides[1]) == (condition.sign == "=")


def is_arithmetic(comparison):
    return any(
        kind(side) == "Call" and side.symbol in ARITHMETIC for side in (comparison.left, comparison.right)
    )


def _toss(term):
    return crc32(shown(term).encode()) % 3 > 0
