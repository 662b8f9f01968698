"""Works out the value of a term whose variables all have values. Arguments go first, from left to right."""

from collections.abc import Callable, Sequence
from functools import partial
from operator import itemgetter
from typing import TypeAlias

from tss.core.binders import Binder
from tss.core.evaluation import Evaluator
from tss.core.functions import Builtin, DefinedFunction, FreeNames, Substitute
from tss.core.sorts import Sort
from tss.core.symbols import FunctionSymbol
from tss.core.terms import App, Pow, Term, Var, power
from tss.engine.stepping.compiled.contexts import plugged
from tss.engine.stepping.compiled.known import Args, Builder, Closed, Known, Values
from tss.engine.stepping.compiled.operations import Operation, operation

Calls: TypeAlias = Callable[[DefinedFunction, tuple[Sort, ...]], Operation]
"""Compiles a defined function for arguments that are certainly of these sorts."""

_new = App.__new__
"""Calling this directly saves a third of the time that finding an existing term takes."""


def builder(term: Term, known: Known, calls: Calls) -> Builder:
    if isinstance(term, Var):
        return known.reader(term)
    if term.closed and term.plain:
        return lambda values: term
    if isinstance(term, Pow):
        parts, repeated = row_builder((term.exponent, term.arg), known, calls), term.symbol
        return _applying(lambda args: power(repeated, *args), parts)
    if term.plain:
        return _plain_builder(term, known, calls)
    symbol = term.symbol
    if symbol is Builtin.FILL and isinstance(context := term.args[0], Var) and context in known.contexts:
        return _filling(context, builder(term.args[1], known, calls))
    arguments = row_builder(term.args, known, calls)
    if isinstance(symbol, DefinedFunction):
        return _applying(calls(symbol, tuple([known.sort_of(arg) for arg in term.args])), arguments)
    if isinstance(symbol, Builtin):
        return _applying(operation(symbol, len(term.args)), arguments)
    if isinstance(symbol, Binder | FreeNames | Substitute):
        return _applying(partial(known.names.value, symbol), arguments)
    if isinstance(symbol, FunctionSymbol):
        return _applying(lambda args: Evaluator().value(App(symbol, args)), arguments)
    return lambda values: None if (args := arguments(values)) is None else _new(App, symbol, args)


def _plain_builder(term: App, known: Known, calls: Calls) -> Builder:
    """Nothing in a plain term can be undefined."""
    symbol = term.symbol
    if len(term.args) == 2 and not all(isinstance(arg, Var) for arg in term.args):
        first, second = [builder(arg, known, calls) for arg in term.args]
        return lambda values: _new(App, symbol, (first(values), second(values)))
    arguments = row_builder(term.args, known, calls)
    return lambda values: _new(App, symbol, arguments(values))


def row_builder(terms: Sequence[Term], known: Known, calls: Calls) -> Builder:
    """Gives the values of several terms as a tuple, or None as soon as one of them is undefined."""
    if len(terms) > 1 and all(isinstance(term, Var) and term not in known.contexts for term in terms):
        return itemgetter(*terms)
    builders = [builder(term, known, calls) for term in terms]
    if len(builders) == 1:
        (only,) = builders
        return lambda values: None if (value := only(values)) is None else (value,)
    if len(builders) == 2:
        first, second = builders
        return lambda values: (
            None if (left := first(values)) is None or (right := second(values)) is None else (left, right)
        )

    def row(values: Values) -> Args | None:
        args = []
        for build in builders:
            if (value := build(values)) is None:
                return None
            args.append(value)
        return tuple(args)

    return row


def _applying(function: Operation, arguments: Builder) -> Builder:
    return lambda values: None if (args := arguments(values)) is None else function(args)


def _filling(context: Var, filling: Builder) -> Builder:
    def filled(values: Values) -> Closed:
        return None if (value := filling(values)) is None else plugged(values[context], value)

    return filled
