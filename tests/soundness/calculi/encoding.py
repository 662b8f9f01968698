"""Encodes a random calculus in the language without sorts, as one had to before there were any.

A sort becomes a predicate. A function becomes two for each of its equations: from that equation on, it
`gives` a value, or it `lacks` one. A call that never ends has a proof of neither. Contexts and arithmetic
become predicates too, and each way to meet an `or` gets a rule.

Maps and finite sets cannot be encoded. Equal contents must be one term, which needs an order on keys, and
that language has none on the members of a set such as `Act`.
"""

from functools import reduce
from itertools import count, product

from tests.soundness.calculi.builtins import ARITHMETIC, ORDERS
from tests.soundness.calculi.interpretation import is_arithmetic
from tests.soundness.calculi.old_language import (
    Body,
    arithmetic,
    formula_text,
    given,
    operator,
    rule_text,
    spelling,
    where,
)
from tests.soundness.calculi.printer import SET_DECLARATIONS, applied, declaration
from tests.soundness.calculi.tree import (
    ANYTHING,
    HOLE,
    INT,
    NAT,
    NO_LABEL,
    SETS,
    TERM,
    TUPLE,
    inside,
    outer_variables,
    variables_of,
)
from tests.soundness.enumerator import is_transition, kind, parts

_PARAMETERS = {"nat": "i", "Act": "a", "Side": "l"}
_BUILTINS = {
    "+": "plus({0}, {1}, {2})",
    "-": "plus({2}, {1}, {0})",
    "*": "times({0}, {1}, {2})",
    "div": "divide({0}, {1}, {2}, {3})",
    "mod": "divide({0}, {1}, {3}, {2})",
    "fill": "fill({0}, {1}, {2})",
    "fun": "abstractly({0}, {2})",
}


def can_be_encoded(calculus):
    return all(kind(shape) != "Collection" for own in calculus.productions.values() for shape in own)


def encoded(calculus):
    return _Encoder(calculus).text()


class _Encoder:
    """A *way* is a body with what follows from it: a term, a truth, or None for a call that is undefined."""

    def __init__(self, calculus):
        self._calculus, self._numbers = calculus, count(10)
        self._names, self._rules, self._arities = {}, [], {}
        self._needs_arithmetic = False

    def text(self):
        calculus = self._calculus
        for rule in calculus.rules:
            self._add_rule(rule)
        for name, clauses in calculus.functions.items():
            self._add_function(name, clauses)
        self._add_sorts()
        for wanted, result in calculus.abstract.values():
            body = self._of_sort(wanted, "x") + where("x1 = fun(x)") + self._of_sort(result, "x1")
            self._add(body, "abstractly(x, x1)")
        for body, conclusion in arithmetic(has_integers=True) if self._needs_arithmetic else ():
            self._add(body, conclusion)
        self._arities |= {"plus": 3, "less": 2, "times": 3, "divide": 4, "fill": 3, "abstractly": 2}
        lines = [
            *SET_DECLARATIONS,
            "var x\nop neg(_)\nfunction fun(_)\ncondition test(_)",
            *(f"param {letter} in {name}" for name, letter in _PARAMETERS.items()),
            *(declaration(spelling(op), arity) for op, arity in calculus.operators.items() if op != TUPLE),
            *(f"predicate {applied(name, ['_'] * arity)}" for name, arity in self._arities.items()),
            *map(_declaration_of, calculus.judgements.values()),
        ]
        return "".join(f"{line}\n" for line in lines) + "".join(self._rules)

    def _add(self, body, conclusion):
        self._rules.append(rule_text(f"R{len(self._rules)}", body, conclusion))

    def _predicate(self, name, args):
        args = list(args) or ["c"]
        self._arities[name] = len(args)
        return applied(name, args)

    def _defined_by(self, bodies, args):
        """Gives a new predicate of the arguments, which is true where one of the bodies is."""
        formula = self._predicate(f"aux{next(self._numbers)}", args)
        for body in bodies:
            self._add(body, formula)
        return formula

    def _fresh(self, sort=TERM):
        return f"{_PARAMETERS.get(sort.name, 'x')}{next(self._numbers)}"

    def _name(self, variable):
        if variable not in self._names:
            self._names[variable] = self._fresh(variable.sort)
        return self._names[variable]

    def _of_sort(self, sort, term):
        return given(self._predicate(f"is{sort.name}", [term]))

    def _sorted(self, variables):
        """A plain variable needs a premise too, or it would range over `neg(c)`."""
        unsure = [v for v in dict.fromkeys(variables) if v.sort.name not in _PARAMETERS]
        return _all(self._of_sort(v.sort, self._name(v)) for v in unsure)

    def _fits(self, shape, term):
        if kind(shape) == "Var":
            return self._of_sort(shape.sort, term)
        if shape is NO_LABEL:
            return Body()
        holes = [self._fresh() for _ in shape.args]
        return where(f"{term} = {operator(shape.symbol, holes)}") + _all(map(self._fits, shape.args, holes))

    def _add_sorts(self):
        for name, letter in _PARAMETERS.items():
            self._add(Body(), self._predicate(f"is{name}", [letter]))
        self._add(Body(), self._predicate("isint", ["i"]))
        if INT in self._calculus.sets:
            self._add(where("i >= 1"), "isint(neg(i))")
        for name in SETS:
            self._add(given(f"is{name}(x)"), self._predicate("isterm", ["x"]))
        tuples = [(TUPLE, arity) for arity in (2, 3)]
        for symbol, arity in dict.fromkeys([*self._calculus.operators.items(), *tuples]):
            args = [f"x{n}" for n in range(arity)]
            self._add(given(*(f"isterm({arg})" for arg in args)), f"isterm({operator(symbol, args)})")
        for name, shapes in self._calculus.productions.items():
            for shape in shapes:
                self._add(self._sorted(parts(shape)), self._predicate(f"is{name}", [self._pattern(shape)]))
        for shape in self._calculus.productions.get("Ctx", ()):
            if shape is HOLE:
                self._add(Body(), "fill(hole, x, x)")
                continue
            (inner,) = (self._name(hole) for hole in shape.args if hole.sort.name == "Ctx")
            context = self._pattern(shape)
            self._add(given(f"fill({inner}, x, x1)"), f"fill({context}, x, {context.replace(inner, 'x1')})")

    def _pattern(self, term):
        ((_, text),) = self._ways(term)
        return text

    def _ways(self, term):
        if kind(term) == "Var":
            return [(Body(), self._name(term))]
        ways = []
        for body, args in self._ways_of_all([term.arg] if kind(term) == "Pow" else term.args):
            if args is None:
                ways.append((body, None))
            elif kind(term) == "Pow":
                ways.append((body, f"g^{{{self._name(term.exponent)}}}({args[0]})"))
            elif kind(term) == "Call":
                ways += [(body + more, result) for more, result in self._ways_of_call(term.symbol, args)]
            else:
                ways.append((body, operator(term.symbol, args)))
        return ways

    def _ways_of_all(self, terms):
        ways = [(Body(), [])]
        for term in terms:
            own = self._ways(term)
            ways = [way for way in ways if way[1] is None] + [
                (body + more, None if text is None else [*texts, text])
                for body, texts in ways
                if texts is not None
                for more, text in own
            ]
        return ways

    def _ways_of_call(self, name, args):
        result = self._fresh()
        if name in self._calculus.functions:
            gives, lacks = self._outcome(name, 0, args, result), self._outcome(name, 0, args, None)
            return [(given(gives), result), (given(lacks), None)]
        self._needs_arithmetic |= name in ARITHMETIC
        args = ["0", *args] if name == "-" and len(args) == 1 else (args * 2)[:2]
        formula = _BUILTINS[name].format(*args, result, self._fresh())
        is_defined = self._defined_by([given(formula)], args)
        return [(given(formula), result), (given(f"not {is_defined}"), None)]

    def _truths(self, condition):
        if kind(condition) == "Either":
            left, right = self._truths(condition.left), self._truths(condition.right)
            tried_next = [(body + more, truth) for body, first in left if not first for more, truth in right]
            return [way for way in left if way[1]] + tried_next
        if linear := self._linear(condition):
            return [(where(linear), True), (where(self._linear(condition, negated=True)), False)]
        terms = condition.call.args if kind(condition) == "Test" else (condition.left, condition.right)
        return [
            (body + more, truth)
            for body, args in self._ways_of_all(terms)
            for more, truth in ([(Body(), False)] if args is None else self._compared(condition, *args))
        ]

    def _compared(self, condition, left, right=None):
        if kind(condition) == "Test":
            return [
                (where(f"test({left})"), condition.positive),
                (where(f"not test({left})"), not condition.positive),
            ]
        if condition.sign not in ORDERS and not is_arithmetic(condition):
            return [(where(f"{left} {sign} {right}"), sign == condition.sign) for sign in ("=", "!=")]
        self._needs_arithmetic = True
        less, same, more = f"less({left}, {right})", f"plus({left}, 0, {right})", f"less({right}, {left})"
        cases = {
            "<": [less],
            "<=": [less, same],
            ">": [more],
            ">=": [more, same],
            "=": [same],
            "!=": [less, more],
        }
        true = cases[condition.sign]
        return [*((given(case), True) for case in true), (given(*(f"not {case}" for case in true)), False)]

    def _linear(self, condition, *, negated=False):
        """Gives the condition as it stands, if it only adds and compares natural numbers."""
        if kind(condition) != "Comparison":
            return None
        sides = (condition.left, condition.right)
        terms = [term for side in sides for term in inside(side)]
        if not all(getattr(t, "sort", None) is NAT or (kind(t) == "Call" and t.symbol == "+") for t in terms):
            return None
        left, right = (
            " + ".join(self._pattern(t) for t in inside(side) if kind(t) != "Call") for side in sides
        )
        opposite = {"=": "!=", "!=": "=", "<": ">=", ">=": "<", ">": "<=", "<=": ">"}
        return f"{left} {opposite[condition.sign] if negated else condition.sign} {right}"

    def _outcome(self, name, number, args, result):
        if result is None:
            return self._predicate(f"{name}_lacks{number}", args)
        return self._predicate(f"{name}_gives{number}", [*args, result])

    def _add_function(self, name, clauses):
        anything = [self._fresh() for _ in clauses[0].patterns]
        for number, clause in enumerate(clauses):
            patterns = [self._pattern(pattern) for pattern in clause.patterns]
            known = [v for pattern in clause.patterns for v in parts(pattern)]
            going_on = [self._sorted(known)]
            matches = self._defined_by(going_on, patterns).partition("(")[0]
            passed_on = [(given(f"not {applied(matches, anything)}"), anything)]
            for condition in clause.conditions:
                ways = self._in_an_equation(condition, known)
                passed_on += [
                    (body + more, patterns) for body in going_on for more, truth in ways if not truth
                ]
                going_on = [body + more for body in going_on for more, truth in ways if truth]
            for body, (more, result) in product(going_on, self._ways(clause.result)):
                self._add(body + more, self._outcome(name, number, patterns, result))
            for (body, args), result in product(passed_on, ("x", None)):
                later = self._outcome(name, number + 1, args, result)
                self._add(body + given(later), self._outcome(name, number, args, result))
        self._add(Body(), self._outcome(name, len(clauses), anything, None))

    def _in_an_equation(self, condition, known):
        if kind(condition) != "Comparison" or kind(condition.left) != "Var" or condition.left in known:
            return self._truths(condition)
        known.append(variable := condition.left)
        ways = []
        for body, term in self._ways(condition.right):
            if term is not None:
                fits = self._of_sort(variable.sort, term)
                ways.append((body + fits + where(f"{self._name(variable)} = {term}"), True))
                body += given(f"not {fits.premises[0]}")
            ways.append((body, False))
        return ways

    def _when_true(self, condition):
        """In a rule, neither side of an `or` waits for the other."""
        if kind(condition) == "Either":
            return self._when_true(condition.left) + self._when_true(condition.right)
        return [body for body, truth in self._truths(condition) if truth]

    def _instance(self, formula, *, positive=True):
        """Gives what makes the formula count, and its text."""
        terms = [arg for arg in formula.args if arg is not ANYTHING]
        ((body, args),) = (way for way in self._ways_of_all(terms) if way[1] is not None)
        pairs = zip(self._calculus.judgements[formula.symbol].shapes, args, strict=False)
        fits = _all(
            self._fits(shape, arg) for shape, arg in pairs if getattr(shape, "sort", None) is not TERM
        )
        return body + fits, formula_text(formula, args, positive=positive)

    def _premise(self, premise):
        body, text = self._instance(premise.formula, positive=premise.positive)
        if not premise.bound:
            return given(text) + body
        (bound,) = premise.bound
        outer = [self._name(v) for v in outer_variables(premise)]
        args = [self._name(bound), *outer]
        bodies = map(_all, product(*map(self._when_true, premise.conditions)))
        is_in = self._defined_by(bodies, args)
        local = self._sorted(v for v in parts(premise.formula) if v.subscript)
        is_met = self._defined_by([given(f"not {is_in}"), given(text) + body + local], args).partition("(")[0]
        each = self._fresh(NAT if bound.sort is INT else bound.sort)
        members = [f"{applied(is_met, [each, *outer])} for {each}"]
        members += [f"{applied(is_met, [f'neg({each})', *outer])} for {each} where {each} >= 1"] * (
            bound.sort is INT
        )
        return given(*(f"{{ {member} }}" for member in members))

    def _add_rule(self, rule):
        fits, conclusion = self._instance(rule.conclusion)
        body = _all(map(self._premise, rule.premises)) + fits + self._sorted(variables_of(rule))
        for conditions in product(*map(self._when_true, rule.conditions)):
            self._add(_all(conditions) + body, conclusion)


def _all(bodies):
    return reduce(Body.__add__, bodies, Body())


def _declaration_of(judgement):
    name = judgement.symbol.name
    if not is_transition(judgement):
        return f"predicate {applied(name, ['_'] * len(judgement.shapes))}"
    return "" if name == "default" else f"relation {name}{'(Act)' * (name == 'send')}"
