"""What can be reached in a directed graph."""

from collections.abc import Callable, Hashable, Iterable
from typing import TypeVar

_Node = TypeVar("_Node", bound=Hashable)


def reachable_from(starts: Iterable[_Node], successors: Callable[[_Node], Iterable[_Node]]) -> list[_Node]:
    """Gives the starts and all that they lead to, each once, in the order in which they are first seen."""
    found = dict.fromkeys(starts)
    waiting = list(found)
    while waiting:
        for node in successors(waiting.pop()):
            if node not in found:
                found[node] = None
                waiting.append(node)
    return list(found)
