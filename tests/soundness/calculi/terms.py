"""Random terms and conditions. They aim at a sort, and miss it now and then."""

from dataclasses import dataclass, field, replace

from tests.soundness.calculi.builtins import ORDERS
from tests.soundness.calculi.grammars import CTX, EXP, KEYS, STORE
from tests.soundness.calculi.tree import (
    ACT,
    HOLE,
    INT,
    NAT,
    SETS,
    TERM,
    App,
    Call,
    Comparison,
    Either,
    Member,
    Pow,
    Sort,
    Test,
    Var,
    numeral,
    variable,
)
from tests.soundness.enumerator import kind


@dataclass
class Place:
    """Where a term stands. Copies share the list of variables."""

    known: list = field(default_factory=list)
    """The variables that the rule or equation has so far. New ones are added."""
    new: float = 0.0
    """The chance that a term is a new variable."""
    calls: float = 0.25
    blanks: bool = False
    """A new variable may be `_`."""


class Terms:
    def __init__(self, rng, features, calculus, sorts):
        self._rng, self._features, self._calculus, self._sorts = rng, features, calculus, sorts
        self.all_sorts = [TERM, *calculus.sets, *map(Sort, calculus.productions)]
        self.signatures = {}
        """The sorts that each function is meant to take and to give. A defined one need not keep to them."""
        self._blanks = 0

    def chance(self, probability, feature=None):
        return (feature is None or feature in self._features) and self._rng.random() < probability

    def _overlap(self, one, other):
        tried = (term for sort in (one, other) for term in self._sorts.universe(sort.name, 2)[0])
        meet = f"{one.name} ∩ {other.name}"
        return one == other or TERM in (one, other) or any(self._sorts.has(meet, term) for term in tried)

    def new_variable(self, sort, place):
        """It is of that sort, or of one that overlaps it."""
        if place.blanks and self.chance(0.15):
            self._blanks += 1
            return Var(f"_{self._blanks}")
        if self.chance(0.5):
            sort = self._rng.choice([other for other in self.all_sorts if self._overlap(sort, other)])
        return self._unused(sort, place)

    def _unused(self, sort, place):
        names = [variable(sort, decoration) for decoration in ("", "1", "2", "'", "3", "4", "5", "6", "7")]
        place.known.append(next((v for v in names if v not in place.known), names[0]))
        return place.known[-1]

    def _exactly(self, sort, place):
        """Gives a variable of just that sort, if the place has or allows one."""
        known = [v for v in place.known if v.sort == sort]
        if known and not self.chance(place.new / 2):
            return self._rng.choice(known)
        return self._unused(sort, place) if place.new else None

    def term(self, shape, place, depth=2):
        """The shape is a sort, or is written as a production is."""
        rng = self._rng
        if kind(shape) in ("App", "Member"):
            return replace(shape, args=tuple(self.term(hole, place, depth - 1) for hole in shape.args))
        sort = shape.sort if kind(shape) == "Var" else shape
        calls = place.calls if depth > 0 else place.calls / 2 if depth == 0 else 0
        if self.chance(calls) and (call := self._call(sort, place, depth - 1)):
            return call
        if self.chance(place.new * (1.6 if depth <= 0 else 0.8)):
            return self.new_variable(sort, place)
        known = [v for v in place.known if self._overlap(v.sort, sort)]
        if known and self.chance((0.85 if depth <= 0 else 0.5) * (1 - place.new)):
            return rng.choice(known)
        if depth > 0 and place.calls and self.chance(0.3, "powers") and (i := self._exactly(NAT, place)):
            return Pow("g", i, self.term(sort, place, depth - 1))
        return self._by_a_production(rng.choice(self.all_sorts) if self.chance(0.05) else sort, place, depth)

    def _by_a_production(self, sort, place, depth):
        rng = self._rng
        if sort.name in SETS:
            named = [Member(name, sort) for name in sort.named]
            return rng.choice(named or [numeral(n) for n in (0, 1, 2, *((-1, -2) if sort is INT else ()))])
        if sort is TERM:
            operators = self._calculus.operators.items()
            shapes = [
                App(symbol, (variable(TERM),) * arity) for symbol, arity in operators if symbol != HOLE.symbol
            ]
            shapes += [variable(rng.choice(self.all_sorts[1:])), variable(EXP)]
        else:
            shapes = self._calculus.productions[sort.name]
        if kind(shapes[0]) == "Collection":
            return self._literal(shapes[0], place, depth) if place.calls else self.new_variable(sort, place)
        if depth <= 0:
            shapes = [shape for shape in shapes if kind(shape) == "Var" or not shape.args] or [App("c")]
        return self.term(rng.choice(shapes), place, depth)

    def _literal(self, shape, place, depth):
        holes = shape.args * (self._rng.choice([0, 1, 1, 2]) if depth >= 0 else 0)
        args = tuple(self.term(hole, place, min(depth, 1) - 1) for hole in holes)
        return Call("↦" if len(shape.args) == 2 else "{}", args)

    def _call(self, sort, place, depth):
        """Gives None if nothing that the calculus can call is likely to be of the sort."""
        inner = replace(place, blanks=False)
        options = [
            (name, sorts[:-1]) for name, sorts in self.signatures.items() if self._overlap(sorts[-1], sort)
        ] * 2
        if "contexts" in self._features and self._overlap(EXP, sort):
            options += [("fill", (CTX, EXP))] * 2
        if "collections" in self._features:
            keys, values = (hole.sort for hole in self._calculus.productions[STORE.name][0].args)
            results = [("look-up", (STORE, keys), values), ("update", (STORE, keys, values), STORE)]
            results += [("dom", (STORE,), KEYS), (self._rng.choice("∪∩∖"), (KEYS, KEYS), KEYS)]
            options += [(name, args) for name, args, result in results if self._overlap(result, sort)]
        if not options:
            return None
        name, sorts = self._rng.choice(options)
        if name not in ("fill", "look-up", "update"):
            return Call(name, tuple(self.term(each, inner, depth) for each in sorts))
        first = self._exactly(sorts[0], inner)
        return first and Call(name, (first, *(self.term(each, inner, depth) for each in sorts[1:])))

    def number(self, place, depth):
        rng = self._rng
        if depth > 0 and self.chance(0.6):
            symbol = rng.choice(["+", "+", "-", *(["*", "*", "div", "mod"] * ("products" in self._features))])
            arity = 1 if symbol == "-" and self.chance(0.2, "integers") else 2
            return Call(symbol, tuple(self.number(place, depth - 1 - self.chance(0.5)) for _ in range(arity)))
        if self.chance(place.calls / 2) and (call := self._call(NAT, place, 0)) and call.symbol != "fill":
            return call
        known = [v for v in place.known if v.sort in (NAT, INT)]
        if self.chance(place.new / 2) or (not known and place.new):
            return self._unused(self._numbers(), place)
        if known and self.chance(0.65):
            return rng.choice(known)
        return numeral(rng.choice([0, 1, 1, 2, 2, 3, *([-1, -2] * ("integers" in self._features))]))

    def _numbers(self):
        return INT if self.chance(0.6, "integers") else NAT

    def condition(self, place):
        if self.chance(0.35, "or"):
            return Either(self._simple(place), self._simple(place))
        return self._simple(place)

    def _simple(self, place):
        rng = self._rng
        if self.chance(0.25, "abstract"):
            return Test(Call("test", (self.term(TERM, place, 1),)), positive=self.chance(0.5))
        if self.chance(0.5, "collections"):
            sign = rng.choice("∈∈∉⊆")
            elements = KEYS if sign == "⊆" else self._calculus.productions[KEYS.name][0].args[0]
            return Comparison(self.term(elements, place, 1), sign, self.term(KEYS, place, 1))
        has_numbers = any(v.sort in (NAT, INT) for v in place.known)
        if self.chance(0.6 if has_numbers else 0.1) or self.chance(0.4, "products"):
            sign = rng.choice([*ORDERS, "<", "=", "=", "=", "!="])
            return Comparison(self.number(place, rng.choice([0, 0, 1])), sign, self.number(place, 2))
        left = rng.choice(place.known) if place.known and self.chance(0.6) else self.term(EXP, place, 1)
        sign = rng.choice(["=", "!="])
        right = self.term(
            left.sort if kind(left) == "Var" else EXP, replace(place, blanks=bool(place.new)), 1
        )
        return _as_read(Comparison(left, sign, right))

    def assignment(self, place):
        """Gives `v = known`, for a new variable."""
        if self.chance(0.5 if any(v.sort in (NAT, INT) for v in place.known) else 0.1):
            term = self.number(place, 2)
            return Comparison(self._unused(self._numbers(), place), "=", term)
        sort = self._rng.choice([EXP, *self.all_sorts])
        term = self.term(sort, replace(place, calls=0.7))
        return _as_read(Comparison(self.new_variable(sort, place), "=", term))

    def index(self, place):
        return (self.chance(0.7) and self._exactly(ACT, place)) or Member("tau", ACT)


def _as_read(comparison):
    """The file's own `+` is arithmetic in a condition whose operands are all numbers or calls."""

    def as_sum(term):
        if kind(term) == "App" and term.symbol == "_ + _":
            args = tuple(map(as_sum, term.args))
            return None if None in args else Call("+", args)
        return term if kind(term) == "Call" or getattr(term, "sort", None) in (NAT, INT) else None

    left, right = as_sum(comparison.left), as_sum(comparison.right)
    return comparison if None in (left, right) else Comparison(left, comparison.sign, right)
