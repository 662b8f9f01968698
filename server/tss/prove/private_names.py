"""Finds a name that a clause may be taken to choose as we like.

Example. In `e --> e' / λx.e --> λx.e'`, swapping `x` with any new name changes the premise and not the
conclusion.

Why it is sound. The name is provably not free in the conclusion. Rules that mention no name of its set, and
have nothing abstract, cannot tell two such names apart. So the swap turns a proof into one of the same size.
"""

from collections.abc import Iterator
from functools import cached_property

from tss.core.binders import Binder
from tss.core.budget import uncharged
from tss.core.conditions import Condition, Definition, terms_in
from tss.core.sorts import ConstantSet
from tss.core.specification import Specification
from tss.core.symbols import HelperSymbol
from tss.core.terms import Member, Term, Var, variables_of
from tss.core.traversal import subterms
from tss.prove.free_names import NameFlow, provable
from tss.prove.worlds import NameWorlds
from tss.solver.clauses import Clause


class PrivateNames:
    def __init__(self, specification: Specification, flow: NameFlow) -> None:
        self._specification, self._flow = specification, flow
        self._found: dict[Clause, Var | None] = {}

    def of(self, clause: Clause) -> Var | None:
        if clause not in self._found:
            with uncharged():
                self._found[clause] = next(
                    (v for v in _bound_names(clause) if self._is_private(v, clause)), None
                )
        return self._found[clause]

    def _is_private(self, name: Var, clause: Clause) -> bool:
        names = name.sort
        if (
            not isinstance(names, ConstantSet)
            or names not in self._symmetric
            or isinstance(clause.head.symbol, HelperSymbol)
        ):
            return False
        if (found := self._flow.tables(clause.head.symbol)) is None:
            return False
        tables = found.tables[names]
        premises = [literal.formula for literal in clause.body if literal.formula.symbol in tables]
        worlds = NameWorlds.of(names, [name, clause.head, *premises], clause.conditions)
        return not provable(premises, worlds, tables) & worlds.free(name) & worlds.free(clause.head)

    @cached_property
    def _symmetric(self) -> set[ConstantSet]:
        signature = self._specification.signature
        if signature.abstract_functions or signature.abstract_conditions:
            return set()
        mentioned = (part for term in _terms_of(self._specification) for part in subterms(term))
        return {*signature.grammar.name_sets} - {part.sort for part in mentioned if isinstance(part, Member)}


def _bound_names(clause: Clause) -> Iterator[Var]:
    for call in (c.call for c in clause.conditions if isinstance(c, Definition)):
        if isinstance(call.symbol, Binder):
            yield from variables_of(call.args[place] for place in call.symbol.marks)


def _terms_of(specification: Specification) -> Iterator[Term]:
    signature = specification.signature
    conditions: list[Condition] = []
    for rule in specification.rules:
        yield from (rule.conclusion, *(premise.formula for premise in rule.premises))
        conditions += (*rule.conditions, *(c for premise in rule.premises for c in premise.conditions))
    for equation in (
        each for function in signature.defined_functions.values() for each in function.equations
    ):
        yield from (*equation.patterns, equation.result)
        conditions += equation.conditions
    yield from (term for condition in conditions for term in terms_in(condition))
    yield from (p for own in signature.grammar.productions.values() for p in own if isinstance(p, Member))
