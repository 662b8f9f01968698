"""Finds lemmas that some arguments of a formula leave at most one value for another.

Example. A big-step rule for `while` calls itself on a state that need not be smaller. Still each command and
state have at most one result, since the rules for a true and a false test cannot both apply.

Why it is sound. Take two proofs whose conclusions agree on the inputs, and the clauses that they end in. By
induction on their total size, premises of the two that agree on inputs agree on outputs. If that forces the
conclusions' outputs to agree, or a contradiction, for every pair of clauses, the lemma holds. No termination
is needed.

With binders, the two clauses may open one abstraction at different names. They are compared only through what
does not turn on those names.
"""

from collections.abc import Iterable, Iterator, Sequence
from itertools import combinations, islice, product
from typing import NamedTuple

from tss.core.budget import Budget
from tss.core.conditions import Condition, Definition, Equation, Linear, denials_in
from tss.core.formulas import ANYTHING, BLANK, indices_of, is_transition
from tss.core.signature import is_of_sort
from tss.core.sorts import INT
from tss.core.substitution import apply
from tss.core.terms import App, Term, Var
from tss.core.traversal import differences
from tss.evidence.determinism import Agreement, Denied, Ending, Incompatible, NoProof, Overlap, SameOutput
from tss.evidence.lemmas import Function
from tss.prove.induction import Assumed, LemmaFinder
from tss.solver.clauses import Clause
from tss.solver.nominal import up_to_renaming
from tss.solver.program import contradictory
from tss.solver.solve import entails, solve
from tss.solver.unify import Binding, Pair

_MOST_ARGUMENTS_COMBINED = 4


class Comparison(NamedTuple):
    """The last steps of the two proofs, with all that is known of them."""

    heads: tuple[App, App]
    mine: tuple[App, ...]
    """These are the premises of the first, and `theirs` of the second."""
    theirs: tuple[App, ...]
    conditions: tuple[Condition, ...]

    def solved(self, equal: Sequence[Pair]) -> Iterator["Comparison"]:
        for binding, left in solve(equal, self.conditions):
            first, second = _all_under(self.heads, binding)
            yield Comparison(
                (first, second), _all_under(self.mine, binding), _all_under(self.theirs, binding), left
            )


def _all_under(formulas: Sequence[App], binding: Binding) -> tuple[App, ...]:
    return tuple([apply(formula, binding) for formula in formulas])


class Determinism(LemmaFinder[Function]):
    def guesses(self, clauses: Sequence[Clause]) -> Iterator[Function]:
        """The indices are always inputs. With many arguments, only all the others are tried as inputs."""
        head = clauses[0].head
        indices = tuple(range(len(indices_of(head)))) if is_transition(head) else ()
        free = [n for n, arg in enumerate(head.args) if n not in indices and arg is not BLANK]
        for output in free:
            others = [n for n in free if n != output]
            fewest = 1 if len(free) <= _MOST_ARGUMENTS_COMBINED else len(others)
            for size in range(fewest, len(others) + 1):
                yield from (Function(indices + inputs, output) for inputs in combinations(others, size))

    def kept(self, clause: Clause, assumed: Assumed[Function], budget: Budget) -> list[Function]:
        return [
            function
            for function in assumed[clause.head.symbol]
            if all(overlap.ending for overlap in self.overlaps(clause, function, assumed, budget))
        ]

    def overlaps(
        self, first: Clause, function: Function, assumed: Assumed[Function], budget: Budget
    ) -> Iterator[Overlap]:
        """Compares the clause with each one that can have the same inputs, itself among them."""
        args = first.head.args
        inputs_only = tuple(arg if n in function.inputs else ANYTHING for n, arg in enumerate(args))
        for candidate in self.program.candidates(first.head.with_children(inputs_only)):
            budget.spend()
            second = candidate.renamed()
            equal: list[Pair] = [(second.head.args[n], args[n]) for n in function.inputs]
            name, other = self._private_name(first), self._private_name(candidate)
            if name and other and name.sort is other.sort:
                equal.append((second.variables[candidate.variables.index(other)], name))
            mine, theirs = (tuple([literal.formula for literal in each.body]) for each in (first, second))
            conditions = [
                c for each in (first, second) for c in (*each.conditions, *up_to_renaming(each.conditions))
            ]
            whole = Comparison((first.head, second.head), mine, theirs, tuple(conditions))
            for case in whole.solved(equal):
                for agreements, ending in self._endings(case, function.output, assumed, budget):
                    yield Overlap(first.rule, second.rule, case.heads[0], agreements, ending)

    def _private_name(self, clause: Clause) -> Var | None:
        """Gives a name whose choice makes no difference to what the clause proves, if one is known."""
        return None

    def _endings(
        self, case: Comparison, output: int, assumed: Assumed[Function], budget: Budget
    ) -> Iterator[tuple[tuple[Agreement, ...], Ending | None]]:
        budget.spend()
        if _equal(case.heads[0].args[output], case.heads[1].args[output], case.conditions):
            yield (), SameOutput()
        elif contradictory((*case.heads, *case.mine, *case.theirs), case.conditions):
            yield (), Denied()
        elif forced := tuple(agreements_of(product(case.mine, case.theirs), case.conditions, assumed)):
            yield from self._after(forced, case, output, assumed, budget)
        elif by_order := _by_order(case, output):
            for further in by_order:
                yield from self._endings(further, output, assumed, budget)
        elif equal := _equal_arguments(case.conditions):
            for further in case.solved(equal):
                yield from self._endings(further, output, assumed, budget)
        else:
            yield from self._last_resort(case, output, assumed, budget)

    def _after(
        self,
        forced: tuple[Agreement, ...],
        case: Comparison,
        output: int,
        assumed: Assumed[Function],
        budget: Budget,
    ) -> Iterator[tuple[tuple[Agreement, ...], Ending | None]]:
        cases = list(
            case.solved([(theirs.args[f.output], mine.args[f.output]) for mine, theirs, f in forced])
        )
        if not cases:
            yield forced, Incompatible()
        for further in cases:
            for agreements, ending in self._endings(further, output, assumed, budget):
                yield forced + agreements, ending

    def _last_resort(
        self, case: Comparison, output: int, assumed: Assumed[Function], budget: Budget
    ) -> Iterator[tuple[tuple[Agreement, ...], Ending | None]]:
        """Many lemmas are tried, so this only looks for a premise that no clause concludes."""
        dead = (p for p in case.mine + case.theirs if not any(self.program.resolvents(p, case.conditions)))
        premise = next(dead, None)
        yield (), None if premise is None else NoProof((premise,), cases=())


def agreements_of(
    pairs: Iterable[tuple[App, App]], conditions: tuple[Condition, ...], assumed: Assumed[Function]
) -> Iterator[Agreement]:
    """Gives those by which the induction hypothesis makes outputs equal that are not yet."""
    for mine, theirs in pairs:
        for function in assumed[mine.symbol] if mine.symbol == theirs.symbol else ():
            if mine.args[function.output] is not theirs.args[function.output] and all(
                _equal(mine.args[n], theirs.args[n], conditions) for n in function.inputs
            ):
                yield Agreement(mine, theirs, function)


def _by_order(case: Comparison, output: int) -> list[Comparison]:
    """Splits on which of two numbers is less, as a negative premise may allow only the least."""
    pairs = differences(*(head.args[output] for head in case.heads)) if denials_in(case.conditions) else ()
    for a, b in (pair for pair in pairs if all(is_of_sort(number, INT) for number in pair)):
        orders: list[Condition] = [Linear.of([(a, sign), (b, -sign)], 1, "<=") for sign in (1, -1)]
        orders.append(Equation(a, b))
        if not any(entails(case.conditions, order) for order in orders):
            sides = [case._replace(conditions=(*case.conditions, order)) for order in orders]
            return [further for side in sides for further in side.solved(())]
    return []


def _equal_arguments(conditions: tuple[Condition, ...]) -> list[Pair]:
    """Finds two calls whose arguments are equal numbers, so that their values are equal too."""
    calls = [c.call for c in conditions if isinstance(c, Definition) and c.is_exact]
    pairs = ((a, b) for a, b in combinations(calls, 2) if a.symbol == b.symbol and _equal(a, b, conditions))
    return list(islice(pairs, 1))


def _equal(a: Term, b: Term, conditions: tuple[Condition, ...]) -> bool:
    """This is true only if the terms differ in numbers alone, which the conditions make equal."""
    return all(
        is_of_sort(x, INT) and is_of_sort(y, INT) and entails(conditions, Equation(x, y))
        for x, y in differences(a, b)
    )
