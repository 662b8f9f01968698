"""Terms that stand for the value of a variable after some trips round a pump.

An opaque term's arguments are the number of trips, the value that the variable starts from, and whatever else
the result depends on. Unification takes it for an ordinary term, which loses solutions and invents none.
Its value is at least as large as the number of trips, and as the starting value.
"""

from collections.abc import Callable, Collection

from tss.core.conditions import Condition, Denial, Equation
from tss.core.substitution import fresh
from tss.core.symbols import OpaqueSymbol, Symbol
from tss.core.terms import App, Pow, Term, Var, is_opaque
from tss.core.traversal import rewrite


def grows_with(term: Term, rising: Collection[Var]) -> bool:
    """Whether the term certainly grows without bound as those variables do."""
    if isinstance(term, Var):
        return term in rising
    if isinstance(term, Pow):
        return term.exponent in rising or grows_with(term.arg, rising)
    args = term.args[:2] if is_opaque(term) else term.args
    return any([grows_with(arg, rising) for arg in args])  # noqa: C419 - see threads.py


class Opaques:
    def __init__(self) -> None:
        self._meanings: dict[Symbol, Callable[[tuple[Term, ...]], Term]] = {}

    def define(self, args: tuple[Term, ...], meaning: Callable[[tuple[Term, ...]], Term]) -> App:
        symbol = OpaqueSymbol()
        self._meanings[symbol] = meaning
        return App(symbol, args)

    def evaluate(self, term: Term) -> Term:
        """Writes out the opaque subterms that are closed."""

        def value(part: Term) -> Term | None:
            if part.plain:
                return part
            if isinstance(part, App) and is_opaque(part) and part.closed:
                return self._meanings[part.symbol](tuple(map(self.evaluate, part.args)))
            return None

        return rewrite(term, value)

    def written_out(self, term: Term) -> Term:
        """Writes out the opaque subterms whose number of trips is known, whatever they start from.

        The result is wrong if a number that moves on the way is open, so compare it with closed instances.
        """

        def value(part: Term) -> Term | None:
            if isinstance(part, App) and is_opaque(part) and part.args[0].closed:
                return self._meanings[part.symbol](tuple(map(self.written_out, part.args)))
            return part if part.plain else None

        return rewrite(term, value)

    def strengthened(self, condition: Condition) -> Condition:
        """A condition without opaque terms that implies the given one, where those left could be anything."""
        unknown: dict[Term, Var] = {}

        def blur(term: Term) -> Term:
            return rewrite(
                self.evaluate(term),
                lambda t: unknown.setdefault(t, fresh(Var("_any"))) if is_opaque(t) else None,
            )

        def through(c: Condition) -> Condition:
            if isinstance(c, Equation):
                return Equation(blur(c.left), blur(c.right), c.positive)
            if isinstance(c, Denial):
                formula = c.formula and App(c.formula.symbol, tuple(map(blur, c.formula.args)))
                return Denial(formula, tuple(map(through, c.conditions)), c.local)
            return c

        return through(condition)
