"""An order on clauses and their parts that depends neither on names nor on the order of writing.

Bounded searches go through rules in this order, so that renaming and reordering change no verdict.
"""

from collections.abc import Callable, Sequence
from typing import NamedTuple, TypeAlias

from tss.core.cancellation import checkpoint
from tss.core.conditions import Computed, Condition, Definition, Denial, Equation, Linear
from tss.core.sorts import TERM
from tss.core.terms import App, Pow, Term, Var

_MOST_COMPARED = 40
"""Breaking ties takes cubic time, so in a larger clause the order of writing decides them."""

_Item: TypeAlias = App | Condition
_Naming: TypeAlias = Callable[[Var], str]


class Arrangement(NamedTuple):
    """The canonical order of one clause's parts, and its place among other clauses."""

    key: tuple[int, int, str]
    """Simple clauses sort first."""
    body: list[int]
    """These are the positions of the premises as they were given, in their new order."""
    conditions: tuple[Condition, ...]


def arrange(head: App, body: Sequence[App], conditions: Sequence[Condition]) -> Arrangement:
    arranger = _Arranger(head, [*body, *conditions])
    body_order = arranger.order(body)
    arranged = tuple(conditions[n] for n in arranger.order(conditions))
    return Arrangement((len(body), len(conditions), ";".join(arranger.shapes)), body_order, arranged)


class _Arranger:
    """Takes the item with the least shape again and again, and numbers variables as they turn up.

    A shape is the text of an item with numbers in place of names. Variables without a number all look alike.
    """

    def __init__(self, head: App, items: Sequence[_Item]) -> None:
        self._items = items
        self._numbers = {variable: number for number, variable in enumerate(head.variables)}
        self.shapes = [_shape(head, self._name)]

    def order(self, items: Sequence[_Item]) -> list[int]:
        variables = [set(item.variables) for item in items]
        waiting = {n: _shape(item, self._name) for n, item in enumerate(items)}
        order = []
        while waiting:
            checkpoint()
            chosen = self._least(items, waiting)
            del waiting[chosen]
            if numbered := self._number_variables(items[chosen]):
                for n in waiting:
                    if not variables[n].isdisjoint(numbered):
                        waiting[n] = _shape(items[n], self._name)
            order.append(chosen)
            self.shapes.append(_shape(items[chosen], self._name))
        return order

    def _least(self, items: Sequence[_Item], shapes: dict[int, str]) -> int:
        least = min(shapes.values())
        tied = [n for n, shape in shapes.items() if shape == least]
        if len(tied) == 1 or len(self._items) > _MOST_COMPARED:
            return tied[0]
        return min(tied, key=lambda n: [self._role(variable) for variable in items[n].variables])

    def _number_variables(self, item: _Item) -> list[Var]:
        """Numbers those of the item's variables that have no number yet, and gives them."""
        new = [variable for variable in item.variables if variable not in self._numbers]
        if isinstance(item, Linear):
            # The order of a sum means nothing.
            new.sort(key=self._role)
        for variable in new:
            self._numbers[variable] = len(self._numbers)
        return new

    def _name(self, variable: Var) -> str:
        return f"${self._numbers.get(variable, '~')}{'' if variable.sort is TERM else variable.sort.name}"

    def _role(self, variable: Var) -> list[str]:
        """Describes a variable without its name, by where it occurs in the clause."""

        def marked(other: Var) -> str:
            return "$!" if other is variable else self._name(other)

        return sorted(_shape(item, marked) for item in self._items if variable in item.variables)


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
    if isinstance(item, Computed):
        return f"|{[_shape(alternative, name) for alternative in item.alternatives]}"
    if isinstance(item, Denial):
        parts = item.conditions if item.formula is None else (item.formula, *item.conditions)
        return f"!{sorted(_shape(part, name) for part in parts)}"
    return f"{item.positive}?{_shape(item.call, name)}"
