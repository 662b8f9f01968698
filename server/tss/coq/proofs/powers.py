"""Gives `g^{i}(x)` a name in a goal, and relates the powers that a goal has."""

from itertools import permutations

from tss.coq.proofs.arithmetic import plus
from tss.coq.proofs.goal import Goal, Proof
from tss.coq.proofs.workbench import Workbench
from tss.coq.statement import definitions
from tss.coq.statement.logic import Compare, Equal, Fact, Predicate
from tss.core.sorts import INT, TERM
from tss.core.symbols import Symbol
from tss.core.terms import App, Member, Term, iterate, numeral

_WIDEST_GAP = 4


class Powers:
    def __init__(self, bench: Workbench) -> None:
        self._bench, self._built_ins = bench, bench.theory.built_ins
        self._number = bench.theory.vocabulary.number
        self._lemmas: dict[Symbol, dict[str, str]] = {}

    def predicate(self, symbol: Symbol) -> Predicate:
        """One that no rule uses is defined among the lemmas."""
        if symbol not in self._built_ins.powers:
            power = self._built_ins.power(symbol)
            self._bench.shelf.put(definitions.inductive([power], self._bench.theory), power.name)
        return self._built_ins.powers[symbol]

    def symbol_of(self, predicate: Predicate) -> Symbol | None:
        return next((symbol for symbol, each in self._built_ins.powers.items() if each is predicate), None)

    def value(self, goal: Goal, symbol: Symbol, exponent: Term, base: Term) -> Term:
        """Afterwards the goal has the fact that says so, unless the exponent is a numeral."""
        if isinstance(exponent, Member):
            return iterate(symbol, exponent.number, base)
        power = self.predicate(symbol)
        for _, fact in goal.facts():
            if fact.predicate is power and fact.args[:2] == (exponent, base):
                return fact.args[2]
        if isinstance(base, App) and base.symbol == symbol:
            inner = self.value(goal, symbol, exponent, base.args[0])
            known = _name_of(goal, power(exponent, goal.now(base.args[0]), inner))
            result = App(symbol, (inner,))
            goal.have(
                goal.atom_now(power(exponent, base, result)), self._by("shift", symbol, f"_ _ _ {known}")
            )
            return result
        named = goal.variable("power", TERM)
        args = f"{goal.printer.value(exponent, self._number)} {goal.printer.term(base)}"
        use = f"({self._lemma('exists', symbol)} {args})"
        is_natural = goal.solved_by(goal.by_arithmetic(Compare(numeral(0), "<=", exponent)))
        goal.say(f"destruct {use} as [{named.name} {goal.assume(power(exponent, base, named))}].", is_natural)
        while not goal.is_closed and self.relate(goal):
            goal.simplify()
        return goal.now(named)

    def relate(self, goal: Goal) -> bool:
        """Two powers of one term whose exponents are near each other differ by that many operators."""
        facts = [(name, fact) for name, fact in goal.facts() if self.symbol_of(fact.predicate)]
        for name, fact in facts:
            (exponent, base, result), symbol = fact.args, self.symbol_of(fact.predicate)
            if symbol and isinstance(exponent, Member) and 0 <= exponent.number <= _WIDEST_GAP:
                equal = Equal(result, iterate(symbol, exponent.number, base))
                if not goal.knows(equal):
                    zero = f"({fact.predicate.clauses[0].name} _)"
                    self._have_gap(goal, equal, symbol, exponent.number, f"{zero} {name}", "arith")
                    return True
        for (first, lower), (second, higher) in permutations(facts, 2):
            symbol = self.symbol_of(lower.predicate)
            if not symbol or lower.predicate is not higher.predicate or lower.args[1] is not higher.args[1]:
                continue
            for gap in range(_WIDEST_GAP + 1):
                equal = Equal(higher.args[2], iterate(symbol, gap, lower.args[2]))
                are_near = Compare(higher.args[0], "=", plus(lower.args[0], numeral(gap)))
                if equal.left is not equal.right and goal.entails(are_near):
                    self._have_gap(
                        goal, equal, symbol, gap, f"{first} {second}", goal.by_arithmetic(are_near)
                    )
                    return True
        return False

    def _have_gap(self, goal: Goal, equal: Equal, symbol: Symbol, gap: int, facts: str, tactic: str) -> None:
        term = self._by("gap", symbol, f"{gap}%nat _ _ _ _ _ {facts} _").term
        goal.have(equal, Proof(term, (goal.solved_by(tactic),)))

    def _by(self, role: str, symbol: Symbol, args: str) -> Proof:
        return Proof(f"({self._lemma(role, symbol)} {args})")

    def _lemma(self, role: str, symbol: Symbol) -> str:
        if symbol not in self._lemmas:
            self._lemmas[symbol] = self._stated(symbol)
        return self._lemmas[symbol][role]

    def _stated(self, symbol: Symbol) -> dict[str, str]:
        predicate, put = self.predicate(symbol), self._bench.put_lemma
        power, (zero, more) = predicate.name, (clause.name for clause in predicate.clauses)
        operator, numbers = (
            self._bench.theory.vocabulary.operators[symbol].name,
            "Z" if self._number is INT else "N",
        )
        meaning = put(
            f"{power}_meaning",
            f"forall these this that, {power} these this that <->\n"
            f"  exists trips, these = Num ({numbers}.of_nat trips) /\\ that = Nat.iter trips {operator} this",
            [
                "split.",
                "- induction 1 as [|? ? ? ? ? _ (trips & [= ->] & ->)]; [now exists O|].",
                "  exists (S trips). split; [f_equal; lia|reflexivity].",
                "- intros (trips & -> & ->).",
                f"  induction trips; [apply {zero}|eapply {more}; [|eassumption]; lia].",
            ],
        )
        return {
            "exists": put(
                f"{power}_exists",
                f"forall trips this, (0 <= trips)%{numbers} -> exists that, {power} (Num trips) this that",
                [
                    f"intros trips this bound. eexists. apply {meaning}. exists ({numbers}.to_nat trips).",
                    "split; [f_equal; lia|reflexivity].",
                ],
            ),
            "shift": put(
                f"{power}_shift",
                f"forall these this that,\n  {power} these this that -> "
                f"{power} these ({operator} this) ({operator} that)",
                [f"induction 1; [apply {zero}|eapply {more}; eassumption]."],
            ),
            "gap": put(
                f"{power}_gap",
                f"forall trips these those found this that,\n  {power} (Num these) found this -> "
                f"{power} (Num those) found that ->\n  (those = these + {numbers}.of_nat trips)%{numbers} -> "
                f"that = Nat.iter trips {operator} this",
                [
                    f"intros trips these those found this that few lighter. apply {meaning} in few, lighter.",
                    "destruct few as (few & [= ->] & ->), lighter as (lighter & [= ->] & ->). intros bound.",
                    "replace lighter with (trips + few)%nat by lia. apply nat_rect_plus.",
                ],
            ),
        }


def _name_of(goal: Goal, fact: Fact) -> str:
    return next(name for name, known in goal.facts() if known == fact)
