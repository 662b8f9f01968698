"""Random grammars and judgements: all of a calculus but its functions and rules."""

from tests.soundness.calculi.tree import (
    ACT,
    HOLE,
    INT,
    NAT,
    NO_LABEL,
    SIDE,
    TERM,
    TUPLE,
    App,
    Calculus,
    Collection,
    Judgement,
    Member,
    Sort,
    numeral,
    variable,
)
from tests.soundness.enumerator import kind
from tss.core.symbols import PredicateSymbol, RelationSymbol

EXP, VAL, LOW, BIT, NEVER, CTX, STORE, KEYS = map(
    Sort, ["Exp", "Val", "Low", "Bit", "Never", "Ctx", "Store", "Keys"]
)
CONFIGURATION = "⟨ _ , _ ⟩"

# Each has a notation, a denial, a heading, and the kind of each argument: index, action, term or no label.
_NOTATIONS = {
    "big": ("{0} ⇓ {2}", "not {0} ⇓ _", "big: ", "t·t"),
    "thrice": ("{0} ▷ {1} ⇝ {2}", "not {0} ▷ {1} ⇝ _", "thrice: ", "ttt"),
    "typing": ("{0} ⊢ {1} : {3}", "not {0} ⊢ {1} : _", "typing: ", "it·t"),
    "send": ("{1} --{2}-->_send({0}) {3}", "{1} --{2}-/->_send({0})", "", "attt"),
    "r": ("{0} -->_r {2}", "{0} -/->_r", None, "t·t"),
    "final": ("{0} done", "not {0} done", "final: ", "t"),
    "good": ("{0} ⊢ {1} fine", "not {0} ⊢ {1} fine", "good: ", "it"),
}
_PREDICATES = ("final", "good")


def skeleton(rng, features):
    return _Grammars(rng, features).calculus


class _Grammars:
    def __init__(self, rng, features):
        self._rng, self._features = rng, features
        operators = {"c": 0, "d": 0, "g": 1, "f": 2}
        if "mixfix" in features:
            operators |= rng.sample([{"~ _": 1}, {"_ + _": 2}, {"_ _": 2}, {TUPLE: 2}], 1)[0]
        sets = [NAT, ACT, SIDE, *([INT] if "integers" in features else [])]
        self.calculus = Calculus(sets, operators)
        self._sorts = [EXP, *(sort for sort in (VAL, LOW, BIT) if rng.random() < 0.6)]
        self._sorts += [NEVER] * ("empty" in features) + [STORE, KEYS] * ("collections" in features)
        self.calculus.productions.update({sort.name: self._productions(sort) for sort in self._sorts})
        if "contexts" in features:
            self.calculus.productions[CTX.name] = [
                HOLE,
                *(self._frame() for _ in range(rng.choice([1, 2, 3]))),
            ]
            operators[HOLE.symbol] = 0
        shapes = [shape for own in self.calculus.productions.values() for shape in own]
        if not any(kind(shape) == "App" and shape.symbol == "_ _" for shape in shapes):
            operators.pop("_ _", None)
        self._add_judgements()

    def _constant(self):
        constants = [App("c"), App("c"), App("c"), App("d"), App("d"), numeral(0), numeral(1)]
        return self._rng.choice([*constants, Member("tau", ACT), Member("p", SIDE)])

    def _applied(self, sorts):
        symbol, arity = self._rng.choice([("g", 1), *(op for op in self.calculus.operators.items() if op[1])])
        return App(symbol, tuple(variable(self._rng.choice(sorts), str(n + 1)) for n in range(arity)))

    def _productions(self, sort):
        rng = self._rng
        if sort is NEVER:
            return [App("g", (variable(NEVER),)), App("f", (variable(EXP), variable(NEVER)))][
                : rng.choice([1, 2])
            ]
        if sort in (STORE, KEYS):
            keys = rng.choice([SIDE, SIDE, ACT, NAT, *(s for s in self._sorts if s is BIT)])
            values = [rng.choice([SIDE, NAT, *self._sorts])] if sort is STORE else []
            return [Collection(tuple(map(variable, [keys, *values])))]
        found = [self._constant()] if rng.random() < 0.9 else []
        found += [self._production(sort) for _ in range(rng.choice([1, 2, 2, 3]))]
        return list({_spelling(shape): shape for shape in found}.values())

    def _production(self, sort):
        """`Bit` is finite, though it may hide that behind an empty sort."""
        rng, draw = self._rng, self._rng.random()
        if draw < 0.15:
            return self._constant()
        if sort is BIT:
            return (
                variable(SIDE)
                if draw < 0.4
                else self._applied([SIDE, *(s for s in self._sorts if s is NEVER)])
            )
        later = self._sorts[self._sorts.index(sort) + 1 :]
        if draw < 0.4:
            return variable(rng.choice([*self.calculus.sets, *later, *later]))
        anything = [TERM] if "contexts" not in self._features and rng.random() < 0.2 else []
        return self._applied([sort, sort, *self._sorts, *later, rng.choice(self.calculus.sets), *anything])

    def _frame(self):
        shape = self._applied([*self._sorts, NAT])
        place = self._rng.randrange(len(shape.args))
        return App(shape.symbol, (*shape.args[:place], variable(CTX), *shape.args[place + 1 :]))

    def _add_judgements(self):
        rng = self._rng
        heading = "" if rng.random() < 0.7 else None
        labelled = ("{0} --{1}--> {2}", "{0} --{1}-/->", heading, "ttt")
        notations = {
            "default": labelled if rng.random() < 0.6 else ("{0} --> {2}", "{0} -/->", heading, "t·t")
        }
        if "judgements" in self._features:
            notations |= rng.sample(list(_NOTATIONS.items()), rng.choice([1, 1, 2]))
        for name, (notation, denial, heading, kinds) in notations.items():
            symbol = (PredicateSymbol if name in _PREDICATES else RelationSymbol)(name)
            shapes = self._shapes(kinds, is_sorted=heading is not None)
            self.calculus.judgements[symbol] = Judgement(symbol, notation, denial, shapes, heading)

    def _shapes(self, kinds, *, is_sorted):
        rng = self._rng
        sorts = [
            EXP,
            EXP,
            EXP,
            TERM,
            *(s for s in self._sorts if s is not NEVER),
            rng.choice(self.calculus.sets),
        ]
        sorts = sorts if is_sorted else [TERM]
        shapes = [
            NO_LABEL if part == "·" else variable(ACT if part == "a" else rng.choice(sorts), str(n + 1))
            for n, part in enumerate(kinds)
        ]
        if len(kinds) > 2 and rng.random() < 0.6:
            shapes[-1] = variable(shapes[-3].sort, "'")
        if len(kinds) > 2 and is_sorted and rng.random() < 0.15:
            symbol, other = rng.choice([TUPLE, CONFIGURATION]), rng.choice(sorts)
            self.calculus.operators[symbol] = 2
            shapes[-3], shapes[-1] = (App(symbol, (shapes[n], variable(other, "0"))) for n in (-3, -1))
        return tuple(shapes)


def _spelling(shape):
    return shape.sort if kind(shape) == "Var" else (shape.symbol, *map(_spelling, shape.args))
