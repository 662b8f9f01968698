"""Erases names: makes rules without binders in which all the names of a set are one constant.

(λx.e) e' --> h where h = e[e'/x] becomes the same, with `λ` a plain operator, `x` of a set with one member,
and `h` one of finitely many

The ordinary provers then run on those rules, where they can see that `e` is smaller than `λx.e`.

Why it is sound. Terms that differ in bound names have one erasure. Each instance of a clause erases to an
instance of its erased rule, because every condition is kept only in a form that survives:

- An equation stays. A disequation or an abstract test stays only if no name can decide it.
- A function that is not abstract treats all unmentioned names alike. Arguments with one erasure are finitely
  many up to a permutation of those names, so their results have finitely many erasures.
- An abstract function that is passed a name may do anything with it, so nothing is kept of that call.
- Negative premises and endless premise sets are dropped, which only lets more be proved.

So if an erased origin has finitely many erased destinations, the destinations of a real one have finitely
many erasures. Each erasure has finitely many terms, up to α, whose free names lie in a given finite set.
`free_names` shows that they do.

A map or set with names in it may have several entries with one erasure. Its erasure is a map from
numbers to its erased entries, which the erased rules never look inside.
"""

from collections.abc import Iterator
from dataclasses import replace
from functools import reduce

from tss.core.binders import Binder
from tss.core.collections import FINITE_SET, MAP
from tss.core.conditions import Condition, Definition, Equation, Linear, Test, is_abstract
from tss.core.formulas import Relation
from tss.core.functions import (
    AbstractCondition,
    AbstractFunction,
    Builtin,
    DefinedFunction,
    Substitute,
)
from tss.core.grammar import (
    Applied,
    FiniteSetsOf,
    Grammar,
    Includes,
    MapsOf,
    Production,
    SortName,
    alternatives_of,
    may_hold_members,
    sorts_inside,
)
from tss.core.rules import Premise, Rule
from tss.core.sorts import TERM, ConstantSet, GrammarSort, Sort
from tss.core.specification import Specification
from tss.core.substitution import apply, fresh
from tss.core.symbols import Symbol
from tss.core.terms import App, Member, Pow, Term, Var, power
from tss.core.traversal import rewrite, subterms
from tss.solver.clauses import Clause
from tss.solver.solve import solve


class Erasure:
    def __init__(self, grammar: Grammar) -> None:
        self._original = grammar
        self._sets = {names: ConstantSet(names.name, ("•",), is_finite=True) for names in grammar.name_sets}
        self._grammar = Grammar.of(
            {name: list(map(self._production, own)) for name, own in grammar.productions.items()}
        )

    def specification(self, original: Specification, clauses: list[Clause]) -> Specification:
        relations = {name: self.relation(relation) for name, relation in original.relations.items()}
        signature = replace(original.signature, relations=relations, grammar=self._grammar)
        return Specification(signature, tuple([rule for clause in clauses for rule in self._rules(clause)]))

    def relation(self, relation: Relation) -> Relation:
        source, label, target = map(self._sort, relation.sorts)
        return replace(
            relation, indices=tuple(map(self._sort, relation.indices)), sorts=(source, label, target)
        )

    def variable(self, variable: Var) -> Var:
        """Gives a new variable, with no subscript: equal subscripts need not have been equal before."""
        return fresh(Var(variable.name, self._sort(variable.sort)))

    def formula(self, formula: App) -> tuple[App, dict[Var, Var]]:
        """Gives a pattern for the erasures of its instances, and its variables' new names."""
        eraser = _Eraser(self, formula.variables)
        return eraser.arguments(formula), eraser.variables

    def holds_names(self, term: Term) -> bool:
        """This is false only if no instance has a name in it, bound or free."""
        sorts = {part.sort for part in subterms(term) if isinstance(part, Var | Member)}
        return any(map(self._may_hold_names, sorts))

    def _may_hold_names(self, sort: Sort) -> bool:
        return any(may_hold_members(sort, names) for names in self._sets)

    def name_for(self, constant: Member) -> Var | None:
        """Gives a parameter over the set with one member, since that member has no spelling."""
        erased = self._sets.get(constant.sort) if isinstance(constant.sort, ConstantSet) else None
        return None if erased is None else fresh(Var("_name", erased))

    def _sort(self, sort: Sort) -> Sort:
        if not isinstance(sort, GrammarSort):
            return self._sets.get(sort, sort) if isinstance(sort, ConstantSet) else sort
        if sort.parts:
            return reduce(self._grammar.meet, map(self._sort, sorted(sort.parts, key=lambda part: part.name)))
        return self._grammar.sorts[sort.name] if self._original.sorts.get(sort.name) is sort else TERM

    def _sort_name(self, name: SortName) -> SortName:
        return self._sets.get(name, name) if isinstance(name, ConstantSet) else name

    def _production(self, production: Production) -> Production:
        match production:
            case Includes(included):
                return Includes(self._sort_name(included))
            case Member():
                return (
                    Includes(self._sort_name(production.sort))
                    if production.sort in self._sets
                    else production
                )
            case Applied(symbol, args):
                return Applied(symbol, tuple(map(self._sort_name, args)))
            case MapsOf() | FiniteSetsOf():
                inside = (
                    (production.elements,)
                    if isinstance(production, FiniteSetsOf)
                    else (production.keys, production.values)
                )
                has_names = any(self._may_hold_names(self._original.sort(name)) for name in inside)
                return Includes(TERM) if has_names else production

    def _rules(self, clause: Clause) -> Iterator[Rule]:
        eraser = _Eraser(self, clause.variables)
        formulas = [
            eraser.arguments(f) for f in (clause.head, *(p.formula for p in clause.body if not p.endless))
        ]
        kept = [erased for condition in clause.conditions if (erased := eraser.condition(condition))]
        for binding, conditions in solve((), (*kept, *eraser.collections)):
            head, *premises = (apply(formula, binding) for formula in formulas)
            yield Rule(clause.rule.name, tuple(map(Premise, premises)), head, conditions)


class _Eraser:
    """Erases the parts of one clause."""

    def __init__(self, erasure: Erasure, variables: tuple[Var, ...]) -> None:
        self._erasure = erasure
        self.variables = {variable: erasure.variable(variable) for variable in variables}
        self.collections: list[Condition] = []
        """These say what each map or set that was taken out of a term is made of."""

    def arguments(self, whole: App) -> App:
        return whole.with_children(tuple([self._term(arg) for arg in whole.args]))

    def _term(self, term: Term) -> Term:
        return rewrite(term, self._replacement)

    def _replacement(self, part: Term) -> Term | None:
        if isinstance(part, Var):
            return self.variables[part]
        if isinstance(part, Pow):
            return power(part.symbol, self.variables[part.exponent], self._term(part.arg))
        if isinstance(part, Member):
            return self._erasure.name_for(part)
        if part.symbol in (MAP, FINITE_SET) and self._erasure.holds_names(part):
            collection = fresh(Var("_value"))
            literal = App(Builtin.MAP_OF if part.symbol is MAP else Builtin.SET_OF, self.arguments(part).args)
            self.collections.append(Definition(collection, literal, is_exact=False))
            return collection
        return None

    def condition(self, condition: Condition) -> Condition | None:
        """Gives None where nothing survives."""
        if isinstance(condition, Linear):
            return condition.substitute(self.variables)
        if isinstance(condition, Definition):
            return self._definition(condition)
        if isinstance(condition, Equation) and any(map(self._is_plain_constant, condition.terms)):
            return Equation(self._term(condition.left), self._term(condition.right), condition.positive)
        if isinstance(condition, Equation | Test) and not any(
            map(self._erasure.holds_names, condition.terms)
        ):
            return condition.substitute(self.variables)
        return None

    def _is_plain_constant(self, term: Term) -> bool:
        """No other term has its erasure."""
        return term.closed and not term.children and not self._erasure.holds_names(term)

    def _definition(self, definition: Definition) -> Condition | None:
        function, args = definition.call.symbol, definition.call.args
        is_passed_names = self._erasure.holds_names(definition.call)
        if is_abstract(definition) and not _is_blind_to_names(function, is_passed_names, self._erasure):
            return None
        result, call = self._term(definition.result), self.arguments(definition.call)
        if isinstance(function, Binder):
            return Equation(result, App(function.name, call.args))
        if isinstance(function, Substitute) and _only_renames(function, *args):
            return Equation(result, call.args[0])
        is_exact = function is Builtin.FILL or (isinstance(function, Builtin) and not is_passed_names)
        return Definition(result, call, is_exact)


def _is_blind_to_names(function: Symbol, is_passed_names: bool, erasure: Erasure) -> bool:
    """Tells whether nothing abstract behind a call is ever passed a name."""
    if not isinstance(function, DefinedFunction):
        return not is_passed_names
    return all(
        isinstance(inner, AbstractFunction)
        and not any(
            erasure.holds_names(Var("_", sort)) for sort in (*inner.argument_sorts, inner.result_sort)
        )
        for inner in function.reaches
        if isinstance(inner, AbstractFunction | AbstractCondition)
    )


def _only_renames(function: Substitute, term: Term, value: Term, name: Term) -> bool:
    """Tells whether `term[value/name]` has the erasure of the term. In a set, two elements could merge."""
    sorts = [inner for variable in term.variables for inner in sorts_inside(variable.sort)]
    may_hold_sets = any(each.is_everything or each.finite_sets for each in map(alternatives_of, sorts))
    has_sets = may_hold_sets or any(
        isinstance(part, App) and part.symbol is FINITE_SET for part in subterms(term)
    )
    return value.sort is name.sort and name.sort in function.sets and not has_sets
