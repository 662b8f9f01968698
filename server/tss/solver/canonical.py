"""An order on clauses and their parts that depends neither on names nor on the order of writing.

Bounded searches go through rules in this order, so that renaming and reordering change no verdict.
"""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from tss.core.cancellation import checkpoint
from tss.core.conditions import Condition, Definition, Denial, Equation, Linear
from tss.core.terms import App, Pow, Term, Var

_MOST_COMPARED = 40
"""Breaking ties takes cubic time, so in a larger clause the order of writing decides them."""

_Naming = Callable[[Var], str]


class Arrangement(NamedTuple):
    key: tuple[int, int, str]
    """Simple clauses sort first."""
    body: list[int]
    conditions: tuple[Condition, ...]


def arrange(head: App, body: Sequence[App], conditions: Sequence[Condition]) -> Arrangement:
    numbers = {v: n for n, v in enumerate(head.variables)}
    items: list[App | Condition] = [*body, *conditions]

    variables = [set(item.variables) for item in items]

    def name(variable: Var) -> str:
        return f"${numbers.get(variable, '~')}{variable.sort.name if variable.is_parameter else ''}"

    def role(variable: Var) -> list[str]:
        marked = lambda v: "$!" if v is variable else name(v)  # noqa: E731
        return sorted(_shape(item, marked) for item in items if variable in item.variables)

    order, shapes = [], [_shape(head, name)]
    for waiting in (list(range(len(body))), list(range(len(body), len(items)))):
        shown = {n: _shape(items[n], name) for n in waiting}
        while shown:
            checkpoint()
            least = min(shown.values())
            tied = [n for n, shape in shown.items() if shape == least]
            is_worth_breaking = len(tied) > 1 and len(items) <= _MOST_COMPARED
            chosen = (
                min(tied, key=lambda n: [role(v) for v in items[n].variables])
                if is_worth_breaking
                else tied[0]
            )
            new = [v for v in items[chosen].variables if v not in numbers]
            for variable in sorted(new, key=role) if isinstance(items[chosen], Linear) else new:
                numbers[variable] = len(numbers)
            del shown[chosen]
            for n in shown if new else ():
                if not variables[n].isdisjoint(new):
                    shown[n] = _shape(items[n], name)
            order.append(chosen)
            shapes.append(_shape(items[chosen], name))
    arranged = tuple(conditions[n - len(body)] for n in order[len(body) :])
    return Arrangement((len(body), len(conditions), ";".join(shapes)), order[: len(body)], arranged)


def _shape(item: Term | Condition, name: _Naming) -> str:
    if isinstance(item, Var):
        return name(item)
    if isinstance(item, App):
        return f"{item.symbol}({','.join([_shape(arg, name) for arg in item.args])})"
    if isinstance(item, Pow):
        return f"{item.symbol}^{name(item.exponent)}({_shape(item.arg, name)})"
    if isinstance(item, Linear):
        return f"{sorted((name(v), k) for v, k in item.terms)}{item.constant}{item.sign}"
    if isinstance(item, Equation):
        return f"{_shape(item.left, name)}={item.positive}={_shape(item.right, name)}"
    if isinstance(item, Definition):
        return f"{_shape(item.result, name)}:={_shape(item.call, name)}"
    if isinstance(item, Denial):
        parts: list[App | Condition] = [*filter(None, [item.formula]), *item.conditions]
        return f"!{sorted(_shape(part, name) for part in parts)}"
    return f"{item.positive}?{_shape(item.call, name)}"
