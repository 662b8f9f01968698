"""Asks z3 for a linear measure: for each operator a constant, and a factor of 0, 1 or 2 for each argument.

Example. The call from a constant `P` to its body `a.P` grows the term. Yet the weight falls if `P` weighs 1,
and `a._` weighs 0 whatever its argument is. That is how guarded recursion is found to end.

Why it is sound. Nothing here is trusted: `weighing` checks the numbers that z3 gives, without z3.
"""

from typing import NamedTuple

from tss.core.budget import OutOfSteps
from tss.core.conditions import Linear
from tss.core.sorts import NAT, ConstantSet, Sort
from tss.core.symbols import Symbol
from tss.core.terms import App, Member, Pow, Term, Var, variables_of
from tss.core.traversal import subterms
from tss.solver import smt
from tss.solver.termination.calls import Call
from tss.solver.termination.measures import ByConservation, ByWeights, Descent, Weights
from tss.solver.termination.weighing import descends, facts_on_numbers, is_conserved

_MAX_SYMBOLS = 10_000
_MAX_DEPTH = 40
_MAX_FACTOR = 2
_MAX_CONSERVED_FACTOR = 6


_Argument = tuple[Symbol, int]
_Form = dict[Var | None, str]
"""Coefficients as SMT-LIB expressions; the constant is under None."""


class _Preference(NamedTuple):
    lowers_all: bool
    most_constant: int | None
    most_factor: int


_EASY_TO_READ = (
    _Preference(lowers_all=True, most_constant=2, most_factor=1),
    _Preference(lowers_all=True, most_constant=9, most_factor=1),
    _Preference(lowers_all=True, most_constant=None, most_factor=2),
    _Preference(lowers_all=False, most_constant=3, most_factor=1),
)
"""A measure that a person can check is preferred: it has small numbers, and serves all the calls."""


def by_weights(component: list[Call]) -> Descent | None:
    """Tries the factors of guarded recursion, which leave only constants to find, and then any factors."""
    moving = [call for call in component if call.before is not call.after]
    if not moving:
        return None
    if found := _descent(component, _Problem(moving, _consulted(moving))):
        return found
    states = [state for call in moving for state in (call.before, call.after)]
    if sum(state.size for state in states) > _MAX_SYMBOLS or any(s.depth > _MAX_DEPTH for s in states):
        return None
    return _descent(component, _Problem(moving, consulted=None))


def by_conserved_weight(component: list[Call]) -> Descent | None:
    """Settles idle calls by a weight that none of them raises, and that only finitely many states share."""
    states = [state for call in component for state in (call.before, call.after)]
    if not all(call.idle for call in component) or sum(state.size for state in states) > _MAX_SYMBOLS:
        return None
    problem = _Problem(component, consulted=None, most_factor=_MAX_CONSERVED_FACTOR)
    model = _model(problem.counting_everything())
    if model is None or not is_conserved(weights := problem.measure(model), component):
        return None
    return Descent(ByConservation(weights), tuple(component), settled=tuple(component))


def _consulted(calls: list[Call]) -> set[_Argument]:
    """Gives the argument positions that some call takes a part from."""
    found: set[_Argument] = set()
    for call in calls:
        passed = set(call.after.variables)
        found.update((call.before.symbol, n) for n in range(len(call.before.args)))
        for term in subterms(call.before):
            if isinstance(term, App):
                args = enumerate(term.args)
                found.update((term.symbol, n) for n, arg in args if passed.intersection(arg.variables))
    return found


def _descent(component: list[Call], problem: "_Problem") -> Descent | None:
    model = _model(problem.script())
    if model is None:
        return None
    nicer = (_model(problem.preferring(preference)) for preference in _EASY_TO_READ)
    model = next(filter(None, nicer), model)
    measure, settled = problem.measure(model), problem.lowering(model)
    if not settled or not descends(measure, component, set(settled)):
        return None
    return Descent(measure, tuple(component), settled)


def _model(script: str) -> dict[str, int] | None:
    try:
        return smt.solve(script)
    except OutOfSteps:
        return None


class _Problem:
    """Says in SMT-LIB that no call raises the measure. Unknowns are known by their names in the script."""

    def __init__(
        self, calls: list[Call], consulted: set[_Argument] | None, most_factor: int = _MAX_FACTOR
    ) -> None:
        """With `consulted`, those positions have the factor 1 and all others 0."""
        self._consulted, self._most_factor = consulted, most_factor
        self._lines: list[str] = []
        variables = variables_of(state for call in calls for state in (call.before, call.after))
        # Members of these sets weigh alike, so that a parameter has one weight.
        self._uniform = {
            NAT,
            *(variable.sort for variable in variables if isinstance(variable.sort, ConstantSet)),
        }
        self._operators: dict[tuple[Symbol, int], list[str]] = {}
        self._sets: dict[Sort, str] = {}
        self._numerals = self._unknown(most=1)
        self._multiples: dict[Call, list[tuple[Linear, str]]] = {call: [] for call in calls}
        self._lowers = {call: self._require_no_rise(call) for call in calls}

    @property
    def _prelude(self) -> str:
        """A product of two unknowns is spelt out case by case, which keeps the problem linear."""
        product = f"(* {self._most_factor} e)"
        for factor in reversed(range(self._most_factor)):
            product = (
                f"(ite (= w {factor}) {('0', 'e')[factor] if factor < 2 else f'(* {factor} e)'} {product})"
            )
        return f"(define-fun scale ((w Int) (e Int)) Int {product})"

    def counting_everything(self) -> str:
        numbers = [self._numerals, *(name for names in self._operators.values() for name in names)]
        return (
            f"{self._prelude}{''.join(self._lines)}{''.join(f'(assert (>= {name} 1))' for name in numbers)}"
        )

    def script(self) -> str:
        """Asks for a measure that some call lowers."""
        return f"{self._prelude}{''.join(self._lines)}(assert (or false {' '.join(self._lowers.values())}))"

    def preferring(self, preference: _Preference) -> str:
        constants = [*self._sets.values(), *(constant for constant, *_ in self._operators.values())]
        factors = [factor for _, *factors in self._operators.values() for factor in factors]
        bounds = [(name, preference.most_constant) for name in constants if preference.most_constant]
        bounds += [(name, preference.most_factor) for name in factors]
        limits = "".join(f"(assert (<= {name} {bound}))" for name, bound in bounds)
        lowers = f"({'and' if preference.lowers_all else 'or'} {' '.join(self._lowers.values())})"
        return f"{self._prelude}{''.join(self._lines)}{limits}(assert {lowers})"

    def measure(self, model: dict[str, int]) -> ByWeights:
        def value(expression: str) -> int:
            return int(expression) if expression.isdigit() else model.get(expression, 0)

        def totals(multiples: list[tuple[Linear, str]]) -> dict[Linear, int]:
            found: dict[Linear, int] = {}
            for fact, name in multiples:
                found[fact] = found.get(fact, 0) + value(name)
            return found

        return ByWeights(
            operators={
                operator: Weights(value(constant), tuple(map(value, factors)))
                for operator, (constant, *factors) in self._operators.items()
            },
            sets={sort: value(name) for sort, name in self._sets.items()},
            numerals=value(self._numerals),
            multiples={call: totals(multiples) for call, multiples in self._multiples.items()},
        )

    def lowering(self, model: dict[str, int]) -> tuple[Call, ...]:
        return tuple(call for call, name in self._lowers.items() if model.get(name))

    def _unknown(self, most: int | None = None) -> str:
        name = f"u{len(self._lines)}"
        upper = "" if most is None else f"(assert (<= {name} {most}))"
        self._lines.append(f"(declare-const {name} Int)(assert (>= {name} 0)){upper}")
        return name

    def _operator(self, symbol: Symbol, arity: int) -> list[str]:
        """Gives its constant, and then its factors."""
        if (symbol, arity) not in self._operators:
            if self._consulted is None:
                factors = [self._unknown(self._most_factor) for _ in range(arity)]
            else:
                factors = ["1" if (symbol, n) in self._consulted else "0" for n in range(arity)]
            self._operators[symbol, arity] = [self._unknown(), *factors]
        return self._operators[symbol, arity]

    def _form(self, term: Term) -> _Form:
        if isinstance(term, Pow):
            constant, factor = self._operator(term.symbol, 1)
            self._lines.append(f"(assert (= {factor} 1))")
            inner = self._form(term.arg)
            return inner | {term.exponent: f"(+ {constant} {inner.get(term.exponent, '0')})"}
        if term.sort in self._uniform:
            return self._form_in_set(term)
        if isinstance(term, Var):
            return {term: "1"}
        constant, *factors = self._operator(term.symbol, len(term.args))
        summands: dict[Var | None, list[str]] = {None: [constant]}
        for factor, arg in zip(factors, term.args, strict=True):
            if factor == "0":
                continue
            for key, coefficient in self._form(arg).items():
                scaled = coefficient if factor == "1" else f"(scale {factor} {coefficient})"
                summands.setdefault(key, []).append(scaled)
        return {key: smt.total(parts) for key, parts in summands.items()}

    def _form_in_set(self, term: Term) -> _Form:
        if term.sort not in self._sets:
            self._sets[term.sort] = self._unknown()
        base = self._sets[term.sort]
        if term.sort is NAT and isinstance(term, Member):
            return {None: f"(+ {base} (* {term.number} {self._numerals}))"}
        if term.sort is NAT and isinstance(term, Var):
            return {None: base, term: self._numerals}
        return {None: base}

    def _require_no_rise(self, call: Call) -> str:
        """Returns the name of a boolean that says that the call lowers the measure."""
        difference = {key: [value] for key, value in self._form(call.before).items()}
        for key, value in self._form(call.after).items():
            difference.setdefault(key, []).append(f"(- {value})")
        for fact in facts_on_numbers(call):
            multiple = self._unknown()
            self._multiples[call].append((fact, multiple))
            for key, coefficient in (*fact.terms, (None, fact.constant)):
                difference.setdefault(key, []).append(f"(* {smt.integer(coefficient)} {multiple})")
        lowers = f"s{len(self._lines)}"
        self._lines.append(f"(declare-const {lowers} Bool)")
        difference.setdefault(None, [])
        for key, parts in difference.items():
            least = f"(ite {lowers} 1 0)" if key is None else "0"
            self._lines.append(f"(assert (>= {smt.total(parts)} {least}))")
        return lowers
