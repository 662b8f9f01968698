"""A finer graph for the stratification, whose nodes remember the sort of a premise's source.

Example. Let `body(K)` be of the sort `Guarded`, which has `G1 + G2` but no constant. The rule for `+` leads
from a process to any process, and so back to `K`. From a guarded one it leads only to guarded ones.

Why it is sound. Every premise source is an instance of a node. Where an instance of a node is the source of a
rule, each premise source of that rule is an instance of the node that a call leads to. So any chain of
sources is a chain of these calls, from its second member on.
"""

from collections.abc import Sequence

from tss.core.budget import Budget
from tss.core.substitution import apply, fresh, numbering
from tss.core.terms import App, Var
from tss.evidence.in_format import DependencyPair
from tss.solver.index import Index
from tss.solver.sizes import facts_by_norm
from tss.solver.solve import solve
from tss.solver.termination.calls import Call, Node

_STEPS = 6_000


def calls_by_sorts(pairs: Sequence[DependencyPair]) -> list[Call]:
    budget, index = Budget(_STEPS), Index((pair.before, pair) for pair in pairs)
    nodes: dict[App, Node] = {}
    waiting: list[Node] = []

    def node_for(source: App) -> Node:
        pattern = apply(source, numbering(source.variables))
        if pattern not in nodes:
            nodes[pattern] = Node(pattern)
            waiting.append(nodes[pattern])
        return nodes[pattern]

    for pair in pairs:
        node_for(pair.after)
    calls = []
    for node in waiting:
        for rule, place, before, after, conditions in index.candidates(node.pattern):
            budget.spend()
            for binding, left in solve([(node.pattern, before)], conditions):
                narrower = {
                    v: fresh(value)
                    for v in after.variables
                    if isinstance(value := binding.get(v), Var) and not v.is_parameter
                }
                facts = facts_by_norm(left)
                callee = node_for(apply(after, narrower))
                calls.append(
                    Call(
                        node, callee, apply(node.pattern, binding), apply(after, binding), facts, rule, place
                    )
                )
    return calls
