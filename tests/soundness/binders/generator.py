"""Small random specifications with binders, as trees. One seed always gives the same one."""

import random
from contextlib import suppress

from tests.soundness.binders.enumerator import Enumerator
from tests.soundness.binders.evaluation import binding_parameters
from tests.soundness.binders.matching import TooMuchWork
from tests.soundness.binders.sources import small_sources
from tests.soundness.binders.terms import NAME_SETS, OPERATORS, SCOPES, Var, is_compound, variables
from tests.soundness.binders.tree import LETTERS, Equation, Formula, Rule, Specification, variable

FEATURES = {
    "channels": 0.3,
    "mentions": 0.4,
    "substitution": 0.55,
    "equations": 0.3,
    "negation": 0.3,
    "labels": 0.5,
    "relations": 0.35,
    "collections": 0.15,
    "values": 0.25,
}
"""A specification uses each with this chance."""
_NEARLY_DETERMINISTIC_EVERY = 4
_CANDIDATES = 6
_WORK = 400

X, Y, E, E1, E2, V, L = map(variable, ["x", "y", "e", "e1", "e2", "v", "l"])
TAU = ("tau",)


def _step(source, target, label=TAU):
    return Formula("default", source, label, target)


class Generator:
    def __init__(self, seed):
        self._rng = rng = random.Random(seed)
        self._features = {feature for feature, chance in FEATURES.items() if rng.random() < chance}
        self._operators = rng.sample(["at", "let", "both", "two"], rng.choice([0, 1, 1, 2]))
        self._operators += ["ch", rng.choice(["nu", "nu", "mix"])] * ("channels" in self._features)
        self._operators += ["bag", "env"] * ("collections" in self._features)
        self._binders = ["lam", *(operator for operator in self._operators if operator in SCOPES)]
        self._functions = {}
        equations = self._equations() if "equations" in self._features else ()
        self.specification = Specification(tuple(self._operators), equations, ())
        if seed % _NEARLY_DETERMINISTIC_EVERY == 0:
            for draft in self._nearly_deterministic():
                self.specification = self._with(draft)
        else:
            for premises in (0, *rng.choices([0, 1, 1, 1, 2], k=rng.choice([0, 1, 1, 2, 2, 3]))):
                self._add_rule(premises)

    def _with(self, draft):
        rules = self.specification.rules
        return self.specification._replace(rules=(*rules, Rule(f"R{len(rules)}", *draft)))

    def _add_rule(self, premises):
        """Most rules that are drawn blindly prove nothing, so one that does is usually preferred."""
        for _ in range(_CANDIDATES if self._chance(0.85) else 1):
            candidate = self._with(self._rule(premises))
            if _last_rule_fires(candidate):
                break
        self.specification = candidate

    def _chance(self, probability, feature=None):
        return (feature is None or feature in self._features) and self._rng.random() < probability

    def _variable(self, sort, known, new):
        """A new one is added to `known`. It gives None if there is no old one and no new one is drawn."""
        old = [v for v in known if v.sort == sort or (sort, v.sort) == ("Exp", "Val")]
        if not self._chance(new):
            return self._rng.choice([*old, *old[-1:]]) if old else None
        sort = "Val" if sort == "Exp" and self._chance(0.3, "values") else sort
        names = (letter + mark for mark in ("", *map(str, range(1, 30))) for letter in LETTERS[sort])
        known.append(next(v for name in names if (v := variable(name)) not in known))
        return known[-1]

    def _name(self, names, known, new):
        if names == "Name" and self._chance(0.15, "mentions"):
            return "k"
        return self._variable(names, known, new) or self._variable(names, known, 1)

    def _term(self, sort, known, depth, new, calls=0.0):
        rng = self._rng
        if sort in NAME_SETS:
            return self._name(sort, known, new)
        if sort in ("Names", "Store"):
            return self._collection(sort, known, new, calls)
        if sort == "Lab":
            if not self._chance(0.75, "labels"):
                return TAU
            if self._chance(0.5) and (found := self._variable("Lab", known, new)):
                return found
            return self._applied(
                rng.choice(["out", "out", "val", *["on"] * ("ch" in self._operators)]), known, 1, new
            )
        if self._chance(calls) and (call := self._call(known, depth, new)):
            return call
        if depth and self._chance(0.75):
            operator = rng.choice(["g", "f", "f", *self._binders * 2, *self._operators])
            return self._applied(operator, known, depth, new, calls)
        if self._chance(0.25):
            return self._variable("Name", known, new / 2) or (
                "k" if self._chance(0.5, "mentions") else ("c",)
            )
        return self._variable("Exp", known, new) or rng.choice([("c",), ("c",), ("d",)])

    def _applied(self, operator, known, depth, new, calls=0.0):
        return (
            operator,
            *(self._term(sort, known, depth - 1, new, calls) for sort in OPERATORS[operator][1:]),
        )

    def _collection(self, sort, known, new, calls):
        whole = self._variable(sort, known, 1 if new > 0.5 else new) or ("{}",)
        if new > 0.5:
            return whole
        name, term = self._name("Name", known, new), self._term("Exp", known, 0, new)
        store = self._variable("Store", known, 0) or ("{}", ("↦", name, term))
        if sort == "Store":
            return self._rng.choice([whole, ("update", store, name, term), ("{}", ("↦", name, term))])
        one = ("{}", name)
        return self._rng.choice(
            [whole, one, ("fn", term), ("union", whole, one), ("diff", whole, one), ("dom", store)]
        )

    def _call(self, known, depth, new):
        def part(depth=0):
            return self._term("Exp", known, depth, new)

        if self._functions and self._chance(0.6):
            name, arity = self._rng.choice(list(self._functions.items()))
            return (name, part(min(depth, 1)), *(part() for _ in range(arity - 1)))
        if (store := self._variable("Store", known, 0)) and self._chance(0.4):
            return ("lookup", store, self._name("Name", known, new))
        if "substitution" not in self._features:
            return None
        body = self._variable("Exp", known, 0) or part(1)
        if self._chance(0.2, "channels"):
            return ("subst", body, self._name("Chan", known, new), self._name("Chan", known, new))
        return ("subst", body, part(self._rng.choice([0, 0, 1])), self._name("Name", known, new))

    def _condition(self, known, new=0.05):
        rng, draw = self._rng, self._rng.random()
        names = rng.choice([v.sort for v in known if v.sort in NAME_SETS] or ["Name"])
        name = self._name(names, known, new)
        terms = [v for v in known if v.sort not in NAME_SETS]
        term = rng.choice(terms) if terms and self._chance(0.75) else self._term("Exp", known, 1, new, 0.3)
        if draw < 0.45:
            return rng.choice([("♯", name, term), ("∉", name, ("fn", term))])
        if draw < 0.6:
            return ("∈", name, ("fn", term))
        if draw < 0.8:
            return (rng.choice(["=", "!=", "!="]), name, self._name(names, known, new))
        other = self._term("Exp", known, 1, new, 0.3)
        if draw < 0.85:
            return ("⊆", ("fn", term), ("fn", other))
        return (rng.choice(["=", "!="]), self._term("Exp", known, 1, new), other)

    def _equations(self):
        name, arity = self._rng.choice([("one", 1), ("one", 1), ("duo", 2)])
        equations = []
        while len(equations) < 2 or self._chance(0.3):
            known = []
            operator = self._rng.choice([*self._binders * (1 if equations else 4), "g", "f"])
            is_last_resort = equations and self._chance(0.6)
            first = (
                self._term("Exp", known, 0, 0.9) if is_last_resort else self._applied(operator, known, 1, 0.9)
            )
            call = (name, first, *(self._term("Exp", known, 1, 0.7) for _ in range(arity - 1)))
            result = self._term("Exp", known, self._rng.choice([0, 1, 2]), 0, 0.2)
            parts = [v for v in variables(first) if v.sort == "Exp" and v != first]
            if parts and self._chance(0.5):
                again = (name, self._rng.choice(parts), *(self._term("Exp", known, 0, 0) for _ in call[2:]))
                binder = [("lam", x, again) for x in known if x.sort == "Name"]
                result = self._rng.choice([again, ("g", again), ("f", result, again), *binder * 2])
            conditions = (self._condition(known, 0),) if self._chance(0.3) else ()
            if set(known) <= set(variables(call)) and "k" not in binding_parameters(call):
                equations.append(Equation(call, result, conditions))
        self._functions[name] = arity
        return tuple(equations)

    def _relation(self):
        return "r" if self._chance(0.4, "relations") else "default"

    def _premise(self, known):
        source = self._variable("Exp", known, 0) if self._chance(0.65) else None
        source = source or self._term("Exp", known, self._rng.choice([0, 1, 1]), 0.03, 0.3)
        if self._chance(0.4, "negation"):
            return Formula(self._relation(), source, self._term("Lab", known, 0, 0.05))
        label = self._term("Lab", known, 0, 0.7)
        target = self._term("Exp", known, 1, 0.85) if self._chance(0.35) else self._variable("Exp", known, 1)
        return Formula(self._relation(), source, label, target)

    def _rule(self, premises):
        """Most slips leave a name free to escape, so half the rules get freshness conditions against that."""
        known = []
        source = self._term("Exp", known, self._rng.choice([1, 1, 1, 2, 2]), 0.85, 0.03)
        above = tuple(self._premise(known) for _ in range(premises))
        label = self._term("Lab", known, 0, 0.08)
        target = self._term("Exp", known, self._rng.choice([0, 1, 1, 2]), 0.06, 0.35)
        conditions = [self._condition(known) for _ in range(self._rng.choice([0, 0, 0, 1, 1, 2]))]
        bound = binding_parameters(("", source, *(premise.target for premise in above if premise.target)))
        if self._chance(0.5):
            terms = [*variables(label, target), label, target]
            conditions += [("♯", name, self._rng.choice(terms)) for name in bound if self._chance(0.8)]
        return above, Formula(self._relation(), source, label, target), tuple(conditions)

    def _nearly_deterministic(self):
        """Draws on the rules of a λ-calculus by value. Each choice is now and then a slip."""

        def usually(right, *slips):
            return self._rng.choice(slips) if self._chance(0.15) else right

        def congruence(around, conditions=()):
            label = L if "labels" in self._features else TAU
            return (_step(E, E1, label),), _step(around(E), around(E1), label), conditions

        value, body = (
            usually(V, E2, Y),
            usually(("subst", E, V, X), E, ("subst", E, V, Y), ("subst", E, X, X)),
        )
        reduct = self._term("Exp", [X, E], 2, 0, 0.4)
        drafts = [
            ((), _step(("f", ("lam", X, E), usually(V, E2)), body), ()),
            congruence(lambda hole: ("f", hole, E2)),
            congruence(lambda hole: ("f", value, hole)),
            self._rng.choice(
                [
                    ((), _step(("g", ("lam", X, E)), reduct), usually((("♯", X, reduct),), ())),
                    ((), _step(("g", ("lam", X, ("f", E, X))), E), usually((("♯", X, E),), ())),
                    ((), _step(("g", ("lam", X, E)), ("lam", usually(X, Y, "k"), ("g", E))), ()),
                    ((), _step(("g", ("lam", X, E)), ("subst", E, Y, X), ("out", usually(Y, X))), ()),
                    (
                        (),
                        _step(("g", ("lam", X, ("lam", Y, E))), ("lam", Y, ("lam", X, E))),
                        usually((("!=", X, Y),), ()),
                    ),
                    congruence(lambda hole: ("g", ("lam", X, hole)), usually((("♯", X, L),), ())),
                ]
            ),
        ]
        drafts = [draft for draft in drafts if self._chance(0.8)] or drafts
        if self._chance(0.2):
            drafts.append(congruence(lambda hole: ("lam", X, hole)))
        return drafts + [self._rule(self._rng.choice([0, 0, 1])) for _ in range(self._chance(0.4))]


def _last_rule_fires(specification):
    rule, enumerator = specification.rules[-1], Enumerator(specification, 0, _WORK)
    with suppress(TooMuchWork):
        enumerator.run([(rule.conclusion.relation, source) for source in small_sources(specification)])
    return rule in enumerator.fired


def specification(seed):
    return Generator(seed).specification


def disguised(specification, seed):
    """Renames the parameters and variables of each rule and equation, each in a way of its own."""
    rng = random.Random(seed)

    def renamed(thing, names):
        if type(thing) is Var:
            spellings = [
                letter + mark for letter in LETTERS[thing.sort] for mark in ("", "'", *map(str, range(30)))
            ]
            unused = [v for v in map(variable, sorted(spellings, key=len)) if v not in names.values()]
            return names.setdefault(thing, rng.choice(unused[:4]))
        if not isinstance(thing, tuple):
            return thing
        parts = [renamed(part, names) for part in thing]
        return tuple(parts) if is_compound(thing) else type(thing)(*parts)

    return specification._replace(
        equations=tuple(renamed(equation, {}) for equation in specification.equations),
        rules=tuple(renamed(rule, {}) for rule in specification.rules),
    )
