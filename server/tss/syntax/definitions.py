"""Reads the equations of a file's functions, which completes its scope."""

from __future__ import annotations

from collections.abc import Hashable, Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from weakref import WeakValueDictionary

from tss.core.budget import OutOfSteps
from tss.core.conditions import Computed, Condition, Equation, Test
from tss.core.evaluation import in_order_of_evaluation
from tss.core.functions import (
    AbstractCondition,
    AbstractFunction,
    DefinedFunction,
    DefiningEquation,
    OfSort,
    calls_in,
)
from tss.core.sorts import INT
from tss.core.symbols import FunctionSymbol
from tss.core.terms import App, Term
from tss.syntax.declarations import Declaration, Declared, Kind, Meaning
from tss.syntax.equation_parser import EquationParser
from tss.syntax.overindented import check_nothing_overindented
from tss.syntax.problems import Invalid, Problem, Span, invalid
from tss.syntax.rule_parser import parse_rule
from tss.syntax.scope import Scope, WrittenEquation
from tss.syntax.tree import SyntaxTree
from tss.syntax.vocabulary import Clash, Site


@dataclass(frozen=True, repr=False)
class _Named(FunctionSymbol):
    """It stands for a defined function until all the equations have been read."""

    name: str
    arity: int


class _Functions:
    """The functions that some equations define, each under its stand-in."""

    def __init__(self, equations: Mapping[_Named, Sequence[DefiningEquation]]) -> None:
        self.by_name = {named: DefinedFunction(named.name, named.arity) for named in equations}
        for named, own in equations.items():
            ordered = [in_order_of_evaluation(self.bound(equation)) for equation in own]
            self.by_name[named].define(each for each in ordered if isinstance(each, DefiningEquation))

    def bound(self, equation: DefiningEquation) -> DefiningEquation:
        """Puts the functions in the place of their stand-ins."""
        conditions = tuple(
            c.with_alternatives(map(self._alternative, c.alternatives)) for c in equation.conditions
        )
        return DefiningEquation(equation.patterns, self._term(equation.result), conditions)

    def _alternative(self, each: Equation | Test) -> Equation | Test:
        if isinstance(each, Equation):
            return Equation(self._term(each.left), self._term(each.right), each.positive)
        return Test(each.call.with_children(tuple(map(self._term, each.call.args))), each.positive)

    def _term(self, term: Term) -> Term:
        if term.plain:
            return term
        children = tuple([self._term(child) for child in term.children])
        if isinstance(term, App) and isinstance(term.symbol, _Named):
            return App(self.by_name[term.symbol], children)
        return term.with_children(children)


_known: WeakValueDictionary[Hashable, _Functions] = WeakValueDictionary()
"""Equal equations give the same functions, so an edit elsewhere leaves the rules that call them alone."""


def scope_of(declarations: Sequence[Declaration]) -> Scope:
    """Only reading `t ∈ int` tells whether it is that test, as a file may have its own `in` or `int`."""
    others = [each for each in declarations if each.keyword != "rule"]
    if suspects := [each for each in declarations if each.may_test_for_integers]:
        scope = _with_equations(Scope(others, tests_for_integers=True), others)
        if any(_is_an_integer_test(c) for each in suspects for c in _conditions_of(each, scope)):
            return scope
    return _with_equations(Scope(others), others)


def _conditions_of(declaration: Declaration, scope: Scope) -> Iterator[Condition]:
    if declaration in scope.equations:
        yield from scope.equations[declaration].equation.conditions
    elif declaration.keyword == "rule":
        with suppress(Invalid, OutOfSteps):
            rule = parse_rule(declaration, scope, SyntaxTree(declaration.text)).rule
            yield from rule.conditions
            yield from (condition for premise in rule.premises for condition in premise.conditions)


def _is_an_integer_test(condition: Condition) -> bool:
    alternatives = condition.alternatives if isinstance(condition, Computed) else ()
    return any(isinstance(each, Test) and each.call.symbol == OfSort(INT) for each in alternatives)


def _with_equations(scope: Scope, declarations: Sequence[Declaration]) -> Scope:
    equations = [declaration for declaration in declarations if declaration.keyword == "define"]
    if not equations:
        return scope
    _declare_functions(equations, scope)
    written: dict[_Named, list[DefiningEquation]] = {
        function: [] for function in scope.functions.values() if isinstance(function, _Named)
    }
    failed = {clash.declaration for clash in scope.clashes}
    for declaration in (each for each in equations if each not in failed):
        parser = EquationParser(declaration, scope)
        with _reporting(declaration, scope):
            equation = scope.equations[declaration] = parser.equation()
            scope.uses[declaration] = list(parser.noted())
            assert isinstance(equation.function, _Named)
            written[equation.function].append(equation.equation)
    key = tuple((named, tuple(own)) for named, own in written.items())
    functions = scope.definitions = _known.get(key) or _known.setdefault(key, _Functions(written))
    for named, function in functions.by_name.items():
        scope.set_function(named.name, named.arity, function)
    for declaration, each in scope.equations.items():
        function_now = scope.functions[each.function.name]
        scope.equations[declaration] = each._replace(
            function=function_now, equation=functions.bound(each.equation)
        )
        if scope.has_binders:
            with _reporting(declaration, scope):
                _check_opens_nothing_to_the_abstract(scope.equations[declaration])
    return scope


def _check_opens_nothing_to_the_abstract(written: WrittenEquation) -> None:
    """What is abstract could tell one new name from another, and the value would depend on the choice."""
    patterns, result, conditions = written.equation
    if all(pattern.plain for pattern in patterns):
        return
    sides = [[term for each in condition.alternatives for term in each.terms] for condition in conditions]
    parts = [([result], written.right), *zip(sides, written.conditions, strict=True)]
    for terms, span in parts:
        for call in (call for term in terms for call in calls_in(term)):
            reached = call.symbol.reaches if isinstance(call.symbol, DefinedFunction) else [call.symbol]
            if names := [
                each.name for each in reached if isinstance(each, AbstractFunction | AbstractCondition)
            ]:
                through = "" if call.name in names else f" through `{call.name}`"
                message = (
                    f"this equation opens a binder, so it cannot reach the abstract `{min(names)}`{through}"
                )
                advice = f"`define` a function in the place of `{min(names)}`, or move its use to a rule"
                raise invalid("syntax", message, span, help=advice)


@contextmanager
def _reporting(declaration: Declaration, scope: Scope) -> Iterator[None]:
    try:
        try:
            yield
        except Invalid:
            check_nothing_overindented(declaration.tree, scope.sites, scope.tokens)
            raise
    except Invalid as error:
        scope.clashes.append(Clash(declaration, error.problem))
    except OutOfSteps:
        problem = Problem("limit-exceeded", "this equation is too large", Span(0, len("define")))
        scope.clashes.append(Clash(declaration, problem))


def _is_taken(name: str, scope: Scope) -> bool:
    return name in scope.sites or name in scope.names or name in scope.starting or name == "where"


def _declare_functions(equations: Sequence[Declaration], scope: Scope) -> None:
    """Gives a stand-in to each function that has an equation. The first one declares a new name."""
    for declaration in equations:
        head = declaration.head
        if head and not _is_taken(head.text, scope):
            with _reporting(declaration, scope):
                arity = EquationParser(declaration, scope).arity_of_new_function()
                if arity is None:
                    continue
                scope.declare(
                    Site(declaration, Declared(head.text, head.span, Meaning(Kind.FUNCTION, arity)))
                )
                scope.set_function(head.text, arity, _Named(head.text, arity))
    failed = {clash.declaration for clash in scope.clashes}
    for declaration in (each for each in equations if each not in failed):
        with _reporting(declaration, scope):
            call, span = EquationParser(declaration, scope).left_side()
            if scope.sites[call.name].declared.meaning.sets:
                message = f"`{call.name}` states its sorts, which only an abstract function does"
                advice = "take them off its `function` line: the variables of the patterns have sorts"
                raise invalid("syntax", message, span, help=advice)
            scope.set_function(call.name, len(call.args), _Named(call.name, len(call.args)))
