"""Random reduction semantics that are deterministic but for a few slips.

Rules that are drawn blindly are deterministic only for dull reasons. These have values as a subsort, and
order their evaluation by congruence rules, negative premises, contexts or big steps.
"""

import random
from itertools import product

from tests.soundness.calculi import generator
from tests.soundness.calculi.grammars import CTX, EXP, VAL
from tests.soundness.calculi.judge import CalculusJudge
from tests.soundness.calculi.tree import (
    ANYTHING,
    HOLE,
    NAT,
    NO_LABEL,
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
from tests.soundness.determinism import wrong_determinism
from tests.soundness.enumerator import number
from tests.soundness.samples import analyse
from tss.core.symbols import RelationSymbol

_SLIP = 0.09
_DEFAULT, _HEAD = RelationSymbol("default"), RelationSymbol("r")
C, D = App("c"), App("d")
E, E1, E2, V, V1, V2 = (variable(sort, mark) for sort in (EXP, VAL) for mark in ("", "1", "2"))
N, N1, K = variable(NAT), variable(NAT, "1"), variable(CTX)


def g(term):
    return App("g", (term,))


def f(left, right):
    return App("f", (left, right))


def _step(source, target, symbol=_DEFAULT):
    return App(symbol, (source, NO_LABEL, target))


class _Generator:
    def __init__(self, seed):
        self._rng = rng = random.Random(seed)
        self._value_shapes = [C, N, *self._usually([], [g(V)], [f(V1, V2)], [g(E)], [D], [f(N, V)])]
        self.calculus = Calculus([NAT], {"c": 0, "d": 0, "g": 1, "f": 2})
        self.calculus.productions.update(Exp=[C, D, N, g(E), f(E1, E2)], Val=self._value_shapes)
        self._judgement(_DEFAULT, "")
        rng.choice([self._congruences, self._congruences, self._contexts, self._contexts, self._big_steps])()

    def _usually(self, right, *slips):
        return self._rng.choice(slips) if self._rng.random() < _SLIP * min(len(slips), 3) else right

    def _judgement(self, symbol, suffix):
        notation, denial = f"{{0}} -->{suffix} {{2}}", f"{{0}} -/->{suffix}"
        self.calculus.judgements[symbol] = Judgement(symbol, notation, denial, (E, NO_LABEL, E1), "")

    def _add(self, conclusion, *premises, conditions=()):
        above = tuple(Premise(formula, formula.args[-1] is not ANYTHING) for formula in premises)
        self.calculus.rules.append(Rule(f"R{len(self.calculus.rules)}", above, conclusion, conditions))

    def _axioms(self, symbol):
        usually, zero = self._usually, numeral(0)
        self.calculus.functions["one"] = [Clause((g(V),), Call("one", (V,))), Clause((usually(C, V),), D)]
        groups = [
            [(D, usually(C, N), ())],
            [(g(usually(V, E)), usually(V, C), ())],
            [(g(V), Call("one", (V,)), ())],
            [(g(zero), C, ()), (g(N), N1, (Comparison(N, "=", Call("+", (N1, numeral(usually(1, 0))))),))],
            [(f(V, usually(V, E)), C, ()), (f(V1, V2), D, usually((Comparison(V1, "!=", V2),), ()))],
            [(f(C, usually(V, E)), D, ()), (f(usually(N, V), V1), g(V1), ())],
            [
                (f(N, N1), N, (Comparison(N, usually("<", "<="), N1),)),
                (f(N, N1), usually(C, N1), (Comparison(N, ">=", N1),)),
            ],
        ]
        chosen = [groups[0], self._rng.choice(groups[1:4]), self._rng.choice(groups[4:])]
        for source, target, conditions in (axiom for group in chosen for axiom in group):
            self._add(_step(source, target, symbol), conditions=conditions)

    def _congruences(self):
        self._axioms(_DEFAULT)
        inner = _step(E, E1)
        self._add(_step(g(E), g(E1)), inner)
        self._add(_step(f(E, E2), f(E1, E2)), inner)
        if self._rng.random() < 0.3:
            self._add(_step(f(E2, E), f(E2, E1)), inner, _step(self._usually(E2, g(E2), C), ANYTHING))
        else:
            left = self._usually(V, E2, g(V))
            self._add(_step(f(left, E), f(left, E1)), inner)

    def _contexts(self):
        frames = [g(K), f(K, E), f(self._usually(V, E, N), K), *self._usually([], [f(N, K)], [f(K, V)])]
        self.calculus.productions[CTX.name] = [HOLE, *frames]
        self.calculus.operators[HOLE.symbol] = 0
        inner = self._usually(_HEAD, _DEFAULT)
        if inner is _HEAD:
            self._judgement(_HEAD, "_r")
        self._axioms(inner)
        self._add(_step(Call("fill", (K, E)), Call("fill", (K, E1))), _step(E, E1, inner))

    def _big_steps(self):
        usually = self._usually
        self._add(_step(*usually((V, V), (E, E), (V, C))))
        self._add(_step(D, usually(C, V)))
        self._add(_step(g(E), usually(V, g(V), C)), _step(E, V))
        self._add(_step(f(E1, E2), V), _step(E1, C), _step(usually(E2, D, g(E2)), V))
        self._add(_step(f(E1, E2), usually(N, N1)), _step(usually(E1, E2), usually(N, V)))


class _Judge(CalculusJudge):
    def growing_terms(self, bound):
        """An overlap needs redexes side by side, or one inside another."""
        atoms = [("c", None), ("d", None), number(0), number(1)]
        parts = [*atoms, *(("g", None, atom) for atom in atoms[:2]), ("f", None, atoms[0], atoms[0])]
        return [*atoms, *(("g", None, t) for t in parts), *(("f", None, *t) for t in product(parts, parts))]


def calculus(seed):
    return _Generator(seed).calculus


def complaints_about(calculus, seed=0):
    analysis = analyse(generator.text(calculus, seed))
    return wrong_determinism(analysis, _Judge(analysis.unit, calculus))
