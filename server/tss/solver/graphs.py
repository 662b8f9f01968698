"""Strongly connected components."""

from collections.abc import Hashable, Iterable
from typing import TypeVar

import rustworkx

_Node = TypeVar("_Node", bound=Hashable)


def components(edges: Iterable[tuple[_Node, _Node]]) -> dict[_Node, int]:
    """Numbers the nodes so that two have one number exactly when each reaches the other."""
    ids: dict[_Node, int] = {}
    pairs = [(ids.setdefault(a, len(ids)), ids.setdefault(b, len(ids))) for a, b in edges]
    graph: rustworkx.PyDiGraph[None, None] = rustworkx.PyDiGraph()
    graph.extend_from_edge_list(pairs)
    found = rustworkx.strongly_connected_components(graph)
    number = {node: n for n, component in enumerate(found) for node in component}
    return {node: number[i] for node, i in ids.items()}
