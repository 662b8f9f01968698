"""The values of patterns, the truth of conditions, and equations that open binders."""

from tests.soundness.binders.terms import (
    MARK,
    MENTIONED,
    SCOPES,
    Undefined,
    Var,
    abstraction,
    collection,
    is_compound,
    is_of,
    leaves,
    new_name,
    opened,
    replaced,
)
from tests.soundness.binders.tree import DEFINED


def _members(term):
    if not is_compound(term) or term[0] != "{}" or any(map(_is_entry, term[1:])):
        raise Undefined
    return set(term[1:])


def _entries(term):
    if not is_compound(term) or term[0] != "{}" or not all(map(_is_entry, term[1:])):
        raise Undefined
    return dict(entry[1:] for entry in term[1:])


def _is_entry(term):
    return is_compound(term) and term[0] == "↦"


def _map(entries):
    return collection([("↦", *entry) for entry in entries.items()])


def _literal(*members):
    return _map(dict(m[1:] for m in members)) if any(map(_is_entry, members)) else collection(members)


def _lookup(store, key):
    if key not in _entries(store):
        raise Undefined
    return _entries(store)[key]


_BUILT_IN = {
    "{}": _literal,
    "subst": lambda term, new, name: replaced(term, {name: new}),
    "fn": lambda term: collection(leaves(term)),
    "union": lambda left, right: collection(_members(left) | _members(right)),
    "diff": lambda left, right: collection(_members(left) - _members(right)),
    "dom": lambda store: collection(list(_entries(store))),
    "update": lambda store, key, term: _map(_entries(store) | {key: term}),
    "lookup": _lookup,
}
_TESTS = {
    "=": lambda left, right: left == right,
    "!=": lambda left, right: left != right,
    "∈": lambda left, right: left in _members(right),
    "∉": lambda left, right: left not in _members(right),
    "♯": lambda left, right: left not in leaves(right),
    "⊆": lambda left, right: _members(left) <= _members(right),
}


def is_call(pattern):
    return is_compound(pattern) and (pattern[0] in _BUILT_IN or pattern[0] in DEFINED)


def is_binder(pattern):
    """Tells whether it has names in its binding positions, and so is not yet an abstraction."""
    return is_compound(pattern) and pattern[0] in SCOPES and pattern[1] != MARK


def binding_parameters(pattern):
    if not is_compound(pattern):
        return []
    own = [pattern[1 + place] for place in SCOPES[pattern[0]]] if is_binder(pattern) else []
    return list(dict.fromkeys([*own, *(name for arg in pattern[1:] for name in binding_parameters(arg))]))


class Evaluator:
    """Every generated equation recurses on a part of its first argument, so evaluation ends."""

    def __init__(self, equations=()):
        self._equations = equations

    def value(self, pattern, values):
        """Gives None if a call is undefined."""
        try:
            return self._value(pattern, values)
        except Undefined:
            return None

    def is_true(self, condition, values):
        sign, *sides = condition
        try:
            return _TESTS[sign](*(self._value(side, values) for side in sides))
        except Undefined:
            return False

    def _value(self, pattern, values):
        if not is_compound(pattern):
            return values[pattern] if type(pattern) is Var else pattern
        operator, args = pattern[0], [self._value(arg, values) for arg in pattern[1:]]
        if operator in _BUILT_IN:
            return _BUILT_IN[operator](*args)
        if operator in DEFINED:
            return self._result((operator, *args))
        return abstraction(operator, args) if is_binder(pattern) else (operator, *args)

    def _result(self, call):
        for equation in self._equations:
            values = {}
            for parameter in binding_parameters(equation.call):
                values[parameter] = new_name(parameter.sort, {*MENTIONED, *leaves(call), *values.values()})
            new = set(values.values())
            if _fits(equation.call, call, values) and all(
                self.is_true(c, values) for c in equation.conditions
            ):
                result = self._value(equation.result, values)
                if not new.isdisjoint(leaves(result)):
                    raise Undefined
                return result
        raise Undefined


def _fits(pattern, term, values):
    """It adds to `values`, which already has the parameters in binding positions."""
    if type(pattern) is Var:
        return is_of(term, pattern.sort) and values.setdefault(pattern, term) == term
    if not is_compound(pattern) or not is_compound(term) or pattern[0] != term[0]:
        return pattern == term
    args = term[1:]
    if is_binder(pattern):
        args = opened(term, {place: values[pattern[1 + place]] for place in SCOPES[pattern[0]]})
    return args is not None and all(_fits(p, arg, values) for p, arg in zip(pattern[1:], args, strict=True))
