import re
from functools import cache

import pytest

from tests.soundness import trials
from tests.soundness.calculi import generator
from tests.soundness.calculi.comparison import differences_from_the_encoding
from tests.soundness.calculi.grammars import BIT, EXP
from tests.soundness.calculi.judge import CalculusJudge
from tests.soundness.calculi.tree import (
    INT,
    NAT,
    NO_LABEL,
    TERM,
    App,
    Calculus,
    Call,
    Clause,
    Comparison,
    Judgement,
    Premise,
    Rule,
    numeral,
    variable,
)
from tests.soundness.samples import analyse
from tests.support import sweep
from tss.core import builtins, evaluation, lowering
from tss.core.functions import Builtin, DefinedFunction
from tss.core.grammar import Grammar
from tss.core.symbols import RelationSymbol

_ENCODED_EVERY = 5


@sweep("seed", range(10, 30), quick=range(10, 15))
def test_every_trial_on_random_calculi(seed):
    calculus = generator.calculus(seed)
    assert trials.complaints_about_calculus(calculus, seed, encode=seed % _ENCODED_EVERY == 0) == []


@cache
def texts():
    return [generator.text(generator.calculus(seed), seed) for seed in range(80)]


@pytest.mark.parametrize(
    "pattern",
    [
        r"sort Never",
        r"sort \w+ ::= .*\| (v|w|b|Val|Low|Bit)\b",
        r"\w \w+ \[left 70\]",
        r"judgement .*⊢",
        r"judgement .*(⇓|⇝)",
        r"judgement .* (done|fine)",
        r"define (\w+)\(.*= .*\1\(",
        r"define two\((\w+), \1\)",
        r"define .* where ",
        r"function fun\(\w\) in ",
        r"\{ .*\b(one|uno|two|fun|dom)\(.* for ",
        r"(one|uno|two)\(.*-/->",
        r" (div|mod) ",
        r"[in]\d? \* [in]",
        r"s\d?\[.* (↦|\|->) ",
        r"∪|∩|∖|union|inter|diff",
        r"E\d?\[",
        r" or ",
        r"rule .*\b_ ",
        r"g\^\{",
    ],
)
def test_the_generator_reaches(pattern):
    assert any(re.search(pattern, text) for text in texts())


# The trials must be able to fail. Each function plants a fault in tss, and gives a calculus that shows it.

DEFAULT = RelationSymbol("default")
C, D, X, E, N = App("c"), App("d"), variable(TERM), variable(EXP), variable(INT)


def step(source, target):
    return App(DEFAULT, (source, NO_LABEL, target))


def calculus_of(*rules, target=X, **functions):
    """The sort `Bit` is `c` alone, and `Exp` is `c` under any number of `g`."""
    judgement = Judgement(DEFAULT, "{0} --> {2}", "{0} -/->", (variable(TERM, "1"), NO_LABEL, target), "")
    productions = {"Exp": [C, App("g", (E,))], "Bit": [C]}
    operators = {"c": 0, "d": 0, "g": 1}
    return Calculus([NAT, INT], operators, productions, {DEFAULT: judgement}, functions, {}, list(rules))


def endless_sorts_are_finite(monkeypatch):
    monkeypatch.setattr(Grammar, "size", lambda *args: 1)
    return calculus_of(Rule("A", (), step(C, E)))


def judgements_are_ignored(monkeypatch):
    monkeypatch.setattr(lowering, "_fits", lambda *args: [])
    other = Rule("B", (Premise(step(C, X)),), step(D, C), (Comparison(X, "!=", C),))
    return calculus_of(Rule("A", (), step(C, X)), other, target=variable(BIT))


def the_last_equation_counts(monkeypatch):
    monkeypatch.setattr(DefinedFunction, "equations", property(lambda self: self._equations[::-1]))
    return calculus_of(Rule("A", (), step(C, Call("one", (C,)))), one=[Clause((C,), C), Clause((X,), D)])


def an_endless_condition_is_false(monkeypatch):
    meets = evaluation.Evaluator._meets

    def meets_or_not(*args):
        try:
            return meets(*args)
        except evaluation._Endless:
            return False

    monkeypatch.setattr(evaluation.Evaluator, "_meets", meets_or_not)
    clauses = [Clause((X,), C, (Comparison(Call("one", (X,)), "=", C),)), Clause((X,), D)]
    return calculus_of(Rule("A", (), step(Call("one", (C,)), E)), one=clauses)


def division_rounds_towards_zero(monkeypatch):
    monkeypatch.setitem(builtins._ON_NUMBERS, Builtin.DIV, lambda a, b: int(a / b))
    half = Comparison(N, "=", Call("div", (numeral(-1), numeral(2))))
    return calculus_of(Rule("A", (), step(C, N), (half,)))


FAULTS = [
    endless_sorts_are_finite,
    judgements_are_ignored,
    the_last_equation_counts,
    an_endless_condition_is_false,
    division_rounds_towards_zero,
]


@pytest.fixture(params=FAULTS)
def faulty(request, monkeypatch):
    """No grammar or result that the fault has spoilt may reach another test, nor a sound one this."""
    monkeypatch.setattr(Grammar, "of", Grammar)
    monkeypatch.setattr(evaluation, "_evaluated", evaluation._evaluated.__wrapped__)
    return request.param(monkeypatch)


def test_the_enumerator_catches_a_fault(faulty):
    assert trials.complaints_about_calculus(faulty, encode=False)


@pytest.mark.parametrize("faulty", FAULTS[:3], indirect=True)
def test_the_encoding_catches_a_fault(faulty):
    analysis = analyse(generator.text(faulty))
    judge = CalculusJudge(analysis.unit, faulty)
    assert differences_from_the_encoding(judge, analysis, judge.terms_to_step())


@pytest.mark.parametrize("fault", FAULTS)
def test_without_the_fault_there_is_no_complaint(fault):
    with pytest.MonkeyPatch.context() as monkeypatch:
        calculus = fault(monkeypatch)
    assert trials.complaints_about_calculus(calculus, encode=False) == []
