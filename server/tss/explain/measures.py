"""Termination measures and stratifications, in words."""

from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple, assert_never

from tss.core.formulas import Relation
from tss.core.properties import Property
from tss.core.sorts import NAT
from tss.core.substitution import apply, substitute
from tss.core.symbols import Symbol
from tss.core.terms import EMPTY_TUPLE, App, Term, Var
from tss.evidence.in_format import ShrinkingSources, Stratification
from tss.explain.blocks import code, listing
from tss.explain.naming import by_role, readable
from tss.explain.notation import PART_NAMES, Notation
from tss.solver.sizes import Norm, Without
from tss.solver.termination.measures import (
    ByConservation,
    BySize,
    BySizeChange,
    ByWeights,
    Descent,
    Termination,
)
from tss.syntax.printer import Printer

_MOST_MEASURES = 4
_MOST_WEIGHTS = 12


class StateWords(NamedTuple):
    """What to call a state that a measure is taken of, and each of its columns."""

    whole: str
    columns: Sequence[str]
    goals: Mapping[Symbol, tuple[App, tuple[Term, ...]]] = {}
    """For the state of a claim, the claim's formula and what it knows in each column."""


def stratified_by(
    stratification: Stratification, relation: Relation, prop: Property, notation: Notation
) -> str:
    columns = ["the index" for _ in relation.indices] + [f"the {PART_NAMES[part]}" for part in prop.origin]
    words = StateWords(columns[0] if len(columns) == 1 else "the dyadic source", columns)
    match stratification:
        case ShrinkingSources():
            return f"the size of {words.whole}"
        case Termination(descents=descents):
            if not descents:
                return "the depth of the premises (no premise leads back to its own rule)"
            measure = lexicographic(descents, words, notation)
            return f"the depth of the premises and by {measure}, which falls on each trip round a loop"
        case _:
            assert_never(stratification)


def lexicographic(descents: Sequence[Descent], words: StateWords, notation: Notation) -> str:
    phrases = list(dict.fromkeys(_measure(descent, words, notation) for descent in descents))
    shown = ", then ".join(phrases[:_MOST_MEASURES])
    return f"{shown}, and so on" if len(phrases) > _MOST_MEASURES else shown


def _measure(descent: Descent, words: StateWords, notation: Notation) -> str:
    match descent.measure:
        case BySize(column, norm):
            what = words.whole if column is None or column >= len(words.columns) else words.columns[column]
            remark = " (a numeral counts its value)" if norm is Norm.WEIGHT else ""
            if isinstance(norm, Without):
                remark = f" (not counting {notation.terms([norm.constant])})"
            return f"the size of {what}{remark}"
        case BySizeChange(has_idle_loop=has_idle_loop, counts_up=counts_up):
            rules = notation.rule_names(call.rule for call in descent.settled if call.rule)
            effect = f"shrinks some part of {words.whole}"
            if counts_up:
                effect += " or brings a number nearer to its bound"
            if has_idle_loop:
                effect += ", or else reaches finitely many terms and hands its result on unchanged"
            return f"size-change (every loop through {rules} {effect})"
        case ByWeights() as measure:
            equations = map(code, _weights(measure, words, notation.printer))
            return f"the weight given by {listing(equations, most=_MOST_WEIGHTS)}"
        case ByConservation(weights):
            equations = map(code, _weights(weights, words, notation.printer))
            given = listing(equations, most=_MOST_WEIGHTS)
            return f"a weight that no loop raises, and that finitely many terms share, given by {given}"
        case other:
            assert_never(other)


def _weights(measure: ByWeights, words: StateWords, printer: Printer) -> Iterator[str]:
    def weight(shown: str) -> str:
        return f"{printer.sign('‖')}{shown}{printer.sign('‖')}"

    for (symbol, arity), (constant, factors) in measure.operators.items():
        args: tuple[Term, ...] = tuple(readable((Var(f"_{n}") for n in range(arity)), printer.scope).values())
        if words.goals and (symbol, arity) == (EMPTY_TUPLE.symbol, 0):
            continue
        if isinstance(symbol, str):
            shown = printer.term(App(symbol, args))
        elif symbol in words.goals:
            formula, columns = words.goals[symbol]
            names = by_role(formula, printer.scope)
            shown, args = (
                printer.formula(apply(formula, names)),
                tuple([substitute(c, names) for c in columns]),
            )
        elif (constant, factors) == (0, (1,)):
            continue
        else:
            # This is the dyadic source of a relation.
            shown = printer.call(symbol.name, args)
        if empty := measure.operators.get((EMPTY_TUPLE.symbol, 0)):
            constant += empty.constant * sum(
                f for f, arg in zip(factors, args, strict=True) if arg is EMPTY_TUPLE
            )
        summands = [
            f"{factor if factor > 1 else ''}{weight(printer.term(arg))}"
            for factor, arg in zip(factors, args, strict=True)
            if factor and arg is not EMPTY_TUPLE
        ]
        if constant or not summands:
            summands.append(str(constant))
        yield f"{weight(shown)} = {' + '.join(summands)}"
    for sort, constant in measure.sets.items():
        if sort is NAT:
            yield f"{weight('n')} = n + {constant}" if measure.numerals else f"{weight('n')} = {constant}"
        else:
            yield f"{weight(printer.call(sort.name, (Var('n', NAT),)))} = {constant}"
