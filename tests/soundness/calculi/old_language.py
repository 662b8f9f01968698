"""Writes rules in the language without sorts, for `encoding`. Terms are texts here.

A negative integer is `neg(3)`, and the hole of a context is the constant `hole`.
"""

from dataclasses import dataclass
from itertools import product

from tests.soundness.calculi.printer import applied
from tests.soundness.calculi.tree import HOLE, NO_LABEL
from tests.soundness.enumerator import is_transition


@dataclass(frozen=True)
class Body:
    """The premises and side conditions of a rule."""

    premises: tuple = ()
    conditions: tuple = ()

    def __add__(self, other):
        return Body(self.premises + other.premises, self.conditions + other.conditions)


def given(*premises):
    return Body(premises)


def where(*conditions):
    return Body((), conditions)


def rule_text(name, body, conclusion):
    above = (
        "".join(f"\n  {line}" for line in [*dict.fromkeys(body.premises), "---\n"]) if body.premises else ""
    )
    return (
        f"rule {name}:{above}  {conclusion}{' where ' * bool(body.conditions)}{', '.join(body.conditions)}\n"
    )


def operator(symbol, args):
    """Every operator is written like a function, under the name that `spelling` gives it."""
    if symbol is NO_LABEL.symbol:
        return ""
    if symbol is not HOLE.symbol and symbol.startswith("-"):
        return f"neg({symbol[1:]})"
    return applied(spelling(symbol), args)


def spelling(symbol):
    names = {HOLE.symbol: "hole", "~ _": "co", "_ + _": "sum", "_ _": "app", "⟨ _ , _ ⟩": "state"}
    return names.get(symbol, symbol)


def closed(term):
    return operator(term[0], [closed(arg) for arg in term[2:]])


def formula_text(formula, args, *, positive=True):
    """An index that is a term goes into the source, since a family can only be indexed by a set."""
    name = formula.symbol.name
    if not is_transition(formula):
        return f"{'' if positive else 'not '}{applied(name, args)}"
    *index, source, label = args[: len(formula.args) - 1]
    if name == "typing":
        source, index = f"({index[0]}, {source})", []
    arrow = f"{f'--{label}' if label else ''}{'-->' if positive else '-/->'}"
    suffix = "" if name == "default" else f"_{applied(name, index)}"
    return f"{source} {arrow}{suffix} {args[-1] if positive else ''}"


def arithmetic(*, has_integers):
    """Gives the rules of `plus`, `less`, `times` and `divide`, each as its body and its conclusion."""
    for name, arity, condition in (("plus", 3, "0 {} {} = 0 {}"), ("less", 2, "0 {} < 0 {}")):
        for signs in product("+-" if has_integers else "+", repeat=arity):
            names = [f"i{n}" for n in range(arity)]
            pairs = list(zip(signs, names, strict=True))
            args = [name if sign == "+" else f"neg({name})" for sign, name in pairs]
            positive = [f"{name} >= 1" for sign, name in pairs if sign == "-"]
            yield where(condition.format(*map(" ".join, pairs)), *positive), applied(name, args)
    yield given("plus(x, 0, x)"), "times(x, 0, 0)"
    yield given("times(x, i1, x1)", "plus(x1, x, x2)") + where("i = i1 + 1"), "times(x, i, x2)"
    yield given("times(x, i, x1)", "plus(x1, x2, 0)") + where("i >= 1"), "times(x, neg(i), x2)"
    yield where("i < i1"), "divide(i, i1, 0, i)"
    yield (
        given("less(0, i)", "less(i, x3)", "plus(x, 1, x3)", "plus(x1, i, x)", "divide(x1, i, i1, i2)")
        + where("i3 = i1 + 1"),
        "divide(x, i, i3, i2)",
    )
    yield (
        given("less(0, i)", "plus(neg(i1), i, x)", "divide(x, i, x1, i2)", "plus(x2, 1, x1)"),
        "divide(neg(i1), i, x2, i2)",
    )
    yield (
        given("plus(x, x1, 0)", "divide(x1, i, x2, x3)", "plus(x3, x4, 0)") + where("i >= 1"),
        "divide(x, neg(i), x2, x4)",
    )
