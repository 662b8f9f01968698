"""Turns a rule as its author wrote it into one whose formulas are plain patterns.

    Q --co(α)--> Q'        becomes        Q --h--> Q'   where h = co(α), h in Act

A call becomes a variable, and so does a binder, with the condition that it is the call's value. An instance
counts only if its formulas fit their judgements, which becomes a condition wherever the variables' sorts do
not already say so. All these conditions are implicit, and the new variable is printed as its call, so the
rule still reads as written.
"""

from collections.abc import Callable, Sequence

from tss.core.binders import Binder, is_binder_call, with_binders_shown
from tss.core.conditions import Computed, Condition, Denial, Equation, Test
from tss.core.evaluation import Evaluator
from tss.core.formulas import ANYTHING, BLANK
from tss.core.functions import AbstractFunction, Builtin, OfSort, calls_in, is_arithmetic, is_call
from tss.core.grammar import Grammar
from tss.core.rules import Premise, Rule
from tss.core.signature import any_of_empty_sort, is_of_sort
from tss.core.sorts import INT, TERM, Sort
from tss.core.substitution import apply
from tss.core.terms import App, Term, Var
from tss.core.traversal import rewrite

SortsOf = Callable[[App], Sequence[Sort]]
"""Gives the sorts that a formula's judgement wants of its arguments."""


def lowered(rule: Rule, sorts_of: SortsOf, grammar: Grammar) -> Rule:
    """Gives the rule itself if there is nothing to do. Its binders must already be calls."""
    added: dict[Condition, None] = {}
    premises = tuple([_lowered_premise(premise, sorts_of, grammar, added) for premise in rule.premises])
    conclusion, calls = without_calls(rule.conclusion, grammar)
    added |= dict.fromkeys((*_definitions(calls), *_fits(conclusion, sorts_of)))
    if not added and premises == rule.premises and conclusion is rule.conclusion:
        return rule
    return Rule(rule.name, premises, conclusion, (*rule.conditions, *added))


def without_calls(term: App, grammar: Grammar | None = None) -> tuple[App, list[Var]]:
    """Puts a variable in the place of each outermost call, or its value if it is a closed literal.

    With the grammar, each binder gets a variable wherever it stands, and so does each call inside one.
    """
    found: dict[Var, None] = {}

    def for_a_binder(part: Term) -> Term | None:
        return replacement(part) if is_binder_call(part) else None

    def replacement(part: Term) -> Term | None:
        if not is_call(part):
            return None
        if part.closed and all(call.symbol in _LITERALS for call in calls_in(part)):
            return Evaluator().value(part)
        sort = result_sort(part)
        if grammar and isinstance(binder := part.symbol, Binder):
            part = part.with_children(tuple([rewrite(arg, replacement) for arg in part.args]))
            sort = grammar.abstractions[binder]
        elif grammar and grammar.binders:
            part = part.with_children(tuple([rewrite(arg, for_a_binder) for arg in part.args]))
        variable = Var("_value", sort, stands_for=part)
        found[variable] = None
        return variable

    if not any(calls_in(term)):
        return term, []
    return term.with_children(tuple([rewrite(arg, replacement) for arg in term.args])), list(found)


_LITERALS = (Builtin.MAP_OF, Builtin.SET_OF)


def result_sort(call: App) -> Sort:
    if isinstance(call.symbol, AbstractFunction):
        return call.symbol.result_sort
    return INT if is_arithmetic(call) else TERM


def _definitions(calls: Sequence[Var]) -> list[Computed]:
    return [Computed((Equation(v, v.stands_for),), is_implicit=True) for v in calls if v.stands_for]


def _fits(formula: App, sorts_of: SortsOf) -> list[Computed]:
    """A missing label and the target of a negative premise are not terms of the rule."""
    places = zip(formula.args, with_binders_shown(formula).args, sorts_of(formula), strict=True)
    unsure = [
        (t, sort) for t, shown, sort in places if t not in (BLANK, ANYTHING) and not is_of_sort(shown, sort)
    ]
    return [Computed((Test(App(OfSort(sort), (term,))),), is_implicit=True) for term, sort in unsure]


def _lowered_premise(
    premise: Premise, sorts_of: SortsOf, grammar: Grammar, added: dict[Condition, None]
) -> Premise:
    """Adds to `added` what the premise requires of the rule's instance. An empty set requires nothing."""
    formula, calls = without_calls(premise.formula, None if premise.bound else grammar)
    may_be_empty = bool(premise.conditions) or any_of_empty_sort(premise.bound)
    if may_be_empty:
        # The same call may stand elsewhere in the rule, so the set needs variables of its own.
        own = {v: Var(v.name, v.sort, copy=premise.bound[0].copy, stands_for=v.stands_for) for v in calls}
        formula, calls = apply(formula, own), list(own.values())
    varying = [
        v
        for v in calls
        if may_be_empty or (v.stands_for and any(map(premise.is_local, v.stands_for.variables)))
    ]
    lowered = Premise(
        formula, premise.positive, (*premise.bound, *varying), (*premise.conditions, *_definitions(varying))
    )
    required = [*_definitions(calls), *_fits(formula, sorts_of)]
    for_each_member = [c for c in required if may_be_empty or any(map(lowered.is_local, c.variables))]
    added |= dict.fromkeys(c for c in required if c not in for_each_member)
    if premise.positive:
        # A member that does not fit has no proof, so the instance proves nothing whether or not it counts.
        for_each_member = _definitions(varying)
    if for_each_member and not any_of_empty_sort(premise.bound):
        some_fails = Denial(None, tuple(for_each_member), local=tuple(varying))
        added[Denial(None, (*premise.conditions, some_fails), local=premise.bound)] = None
    return lowered
