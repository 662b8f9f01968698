"""A linear measure whose weights z3 finds.

Each operator gets a constant and, for each argument, a weight of 0, 1 or 2. That maps closed terms to
natural numbers. A call lowers the measure if the difference, plus natural multiples of its arithmetic facts,
has no negative coefficient and a positive constant.
"""

from tss.core.budget import OutOfSteps
from tss.core.sorts import NAT, Sort
from tss.core.symbols import Symbol
from tss.core.terms import App, Member, Pow, Term, Var
from tss.core.traversal import subterms
from tss.solver import smt
from tss.solver.sizes import Norm
from tss.solver.termination.calls import ByWeights, Call, Descent

_MAX_SYMBOLS = 10_000
_MAX_DEPTH = 40
_PRELUDE = "(define-fun scale ((w Int) (e Int)) Int (ite (= w 0) 0 (ite (= w 1) e (* 2 e))))"

_Argument = tuple[Symbol, int]
_Form = dict[Var | None, str]
"""Coefficients as SMT-LIB expressions; the constant is under None."""


def find_weights(group: list[Call]) -> Descent | None:
    """First with the weights of guarded recursion, which leaves only constants to find; then with any."""
    moving = [call for call in group if call.before is not call.after]
    states = [state for call in moving for state in (call.before, call.after)]
    is_small = sum(state.size for state in states) <= _MAX_SYMBOLS and all(
        s.depth <= _MAX_DEPTH for s in states
    )
    sorts = {v.sort for state in states for v in state.variables if v.is_parameter}
    found = moving and _descent(moving, _Problem(sorts, _consulted(moving)))
    return found or (_descent(moving, _Problem(sorts, None)) if moving and is_small else None)


def _consulted(calls: list[Call]) -> set[_Argument]:
    """The argument positions that some call takes a part from."""
    found: set[_Argument] = set()
    for call in calls:
        passed = set(call.after.variables)
        found.update((call.before.symbol, n) for n in range(len(call.before.args)))
        for term in subterms(call.before):
            if isinstance(term, App):
                found.update(
                    (term.symbol, n) for n, arg in enumerate(term.args) if passed.intersection(arg.variables)
                )
    return found


def _descent(calls: list[Call], problem: "_Problem") -> Descent | None:
    lowers = [problem.require_no_rise(call) for call in calls]
    script = _PRELUDE + "".join(problem.script)
    model = _model(f"{script}(assert (or false {' '.join(lowers)}))")
    if model is None:
        return None
    # There is a measure. Prefer one that a person can check: small numbers, and one for all the calls.
    for how_many, most, weight in (("and", 2, 1), ("and", 9, 1), ("and", None, 2), ("or", 3, 1)):
        if nicer := _model(f"{script}{problem.limits(most, weight)}(assert ({how_many} {' '.join(lowers)}))"):
            model = nicer
            break
    return Descent(
        problem.measure(model),
        tuple(call for call, name in zip(calls, lowers, strict=True) if model.get(name)),
    )


def _model(script: str) -> dict[str, int] | None:
    try:
        return smt.solve(script)
    except OutOfSteps:
        return None


class _Problem:
    def __init__(self, parameter_sorts: set[Sort], consulted: set[_Argument] | None) -> None:
        """With `consulted`, those positions have the weight 1 and all others 0."""
        self._consulted = consulted
        self.script: list[str] = []
        # Members of these sets weigh alike, so that a parameter has one weight.
        self._uniform = parameter_sorts | {NAT}
        self._operators: dict[tuple[Symbol, int], list[str]] = {}
        self._sets: dict[Sort, str] = {}
        self._numerals = self._unknown(1)

    def _unknown(self, most: int | None = None) -> str:
        name = f"u{len(self.script)}"
        upper = "" if most is None else f"(assert (<= {name} {most}))"
        self.script.append(f"(declare-const {name} Int)(assert (>= {name} 0)){upper}")
        return name

    def _operator(self, symbol: Symbol, arity: int) -> list[str]:
        if (symbol, arity) not in self._operators:
            fixed = self._consulted
            weights = [
                self._unknown(2) if fixed is None else str(int((symbol, n) in fixed)) for n in range(arity)
            ]
            self._operators[symbol, arity] = [self._unknown(), *weights]
        return self._operators[symbol, arity]

    def _form(self, term: Term) -> _Form:
        if isinstance(term, Pow):
            constant, weight = self._operator(term.symbol, 1)
            self.script.append(f"(assert (= {weight} 1))")
            inner = self._form(term.arg)
            return inner | {term.exponent: f"(+ {constant} {inner.get(term.exponent, '0')})"}
        if term.sort in self._uniform:
            if term.sort not in self._sets:
                self._sets[term.sort] = self._unknown()
            base = self._sets[term.sort]
            if term.sort is not NAT:
                return {None: base}
            if isinstance(term, Member):
                return {None: f"(+ {base} (* {term.number} {self._numerals}))"}
            assert isinstance(term, Var)
            return {None: base, term: self._numerals}
        if isinstance(term, Var):
            return {term: "1"}
        constant, *weights = self._operator(term.symbol, len(term.args))
        summands: dict[Var | None, list[str]] = {None: [constant]}
        for weight, arg in zip(weights, term.args, strict=True):
            for key, coefficient in self._form(arg).items() if weight != "0" else ():
                summands.setdefault(key, []).append(
                    coefficient if weight == "1" else f"(scale {weight} {coefficient})"
                )
        return {key: smt.total(parts) for key, parts in summands.items()}

    def require_no_rise(self, call: Call) -> str:
        """Returns the name of a boolean that says that the call lowers the measure."""
        difference = {key: [value] for key, value in self._form(call.before).items()}
        for key, value in self._form(call.after).items():
            difference.setdefault(key, []).append(f"(- {value})")
        for fact in call.facts[Norm.WEIGHT]:
            # Facts about the sizes of terms say nothing about another measure of them.
            if all(v.sort is NAT for v in fact.variables):
                multiple = self._unknown()
                for key, coefficient in (*fact.terms, (None, fact.constant)):
                    difference.setdefault(key, []).append(f"(* {smt.integer(coefficient)} {multiple})")
        lowers = f"s{len(self.script)}"
        self.script.append(f"(declare-const {lowers} Bool)")
        difference.setdefault(None, [])
        for key, parts in difference.items():
            least = f"(ite {lowers} 1 0)" if key is None else "0"
            self.script.append(f"(assert (>= {smt.total(parts)} {least}))")
        return lowers

    def limits(self, most: int | None, weight: int) -> str:
        constants = [*self._sets.values(), *(names[0] for names in self._operators.values())]
        bounds = [(name, most) for name in constants if most]
        bounds += [(name, weight) for names in self._operators.values() for name in names[1:]]
        return "".join(f"(assert (<= {name} {bound}))" for name, bound in bounds)

    def measure(self, model: dict[str, int]) -> ByWeights:
        model = model | {"1": 1}
        return ByWeights(
            {key: tuple(model.get(name, 0) for name in names) for key, names in self._operators.items()},
            {sort: model.get(name, 0) for sort, name in self._sets.items()},
            model.get(self._numerals, 0),
        )
