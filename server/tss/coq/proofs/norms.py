"""Natural numbers that measure terms. `weight` is the one of which each value has finitely many terms."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field

from tss.coq.statement.definitions import pattern_variables
from tss.coq.statement.logic import Compare, facts_in, type_of
from tss.coq.statement.theory import Theory
from tss.coq.statement.vocabulary import Vocabulary, is_tuple
from tss.core.sorts import INT, NAT, TERM, Sort
from tss.core.symbols import TUPLE, FunctionSymbol, Symbol
from tss.core.terms import App, Term, Var, numeral
from tss.core.traversal import subterms
from tss.solver.termination.measures import ByWeights, Weights


@dataclass(frozen=True, eq=False, repr=False)
class Norm(FunctionSymbol):
    """An operator that is not listed counts its arguments, and 1 for each."""

    name: str
    numerals: int
    """A numeral counts its absolute value this many times."""
    counts_indices: bool = False
    """`Chan(3)` counts 3."""
    sets: Mapping[Sort, int] = field(default_factory=dict)
    """A member of such a set, `NAT` among them, counts this much besides."""
    operators: Mapping[tuple[Symbol, int], Weights] = field(default_factory=dict)
    only_zero: Term | None = None
    """Every other term counts at least 1."""

    def __call__(self, term: Term) -> App:
        return App(self, (term,))

    def of_operator(self, symbol: Symbol, arity: int) -> Weights:
        return self.operators.get((symbol, arity)) or Weights(arity, (1,) * arity)


WEIGHT = Norm("weight", numerals=1, counts_indices=True)
SIZE = Norm("term_size", numerals=0)


BOUND = Var("bound", NAT)


@dataclass(frozen=True, eq=False, repr=False)
class Excess(Norm):
    """Adds up by how much each piece of material in a term is heavier than `BOUND`.

    Material is a member of a set, or a term in one of the slots. The name has `BOUND` as its argument.
    """

    function: str = ""
    slots: frozenset[tuple[Symbol, int]] = frozenset()
    light_is_clean: str = ""
    """This lemma says that a term within the bound has no excess."""

    def is_none(self, term: Term) -> Compare:
        return Compare(App(self, (term, BOUND)), "<=", numeral(0))

    def is_none_just_if(self, term: Term) -> Iterator[Compare]:
        if type_of(term) is not TERM:
            yield Compare(WEIGHT(term), "<=", BOUND)
        elif not isinstance(term, App):
            yield self.is_none(term)
        else:
            for n, arg in enumerate(term.args):
                if (term.symbol, n) in self.slots and not (is_tuple(term) and n >= 2):
                    yield Compare(WEIGHT(arg), "<=", BOUND)
                yield from self.is_none_just_if(arg)

    def definition(self, vocabulary: Vocabulary) -> str:
        def summands(symbol: Symbol, args: list[str]) -> list[str]:
            slotted = [arg for n, arg in enumerate(args) if (symbol, n) in self.slots]
            return [*(f"{self.name} {arg}" for arg in args), *(f"(weight {arg} - bound)" for arg in slotted)]

        rest = f"fold_right (fun this that => {self.name} this + that) 0 those"
        cases = [f"Tuple this that those => {' + '.join([*summands(TUPLE, ['this', 'that']), rest])}"]
        for injection in ("Num", *(names.injection for names in vocabulary.sets.values())):
            cases.append(f"{injection} this => weight ({injection} this) - bound")
        for symbol, (name, arity, _) in vocabulary.operators.items():
            args = pattern_variables(vocabulary, arity)
            cases.append(f"{' '.join([name, *args])} => {' + '.join(summands(symbol, args)) or 0}")
        return _fixpoint(self.name, cases)

    def lemma(self) -> str:
        return f"""\
Lemma {self.light_is_clean} bound this : weight this <= bound -> {self.name} this <= 0.
Proof.
  enough (forall most this, weight this < most -> most <= bound + 1 -> {self.name} this = 0) as found
    by (intros; rewrite (found (bound + 1)); lia).
  clear. intros most. induction most as [|limit most ? found] using count_up; [lia|].
  assert (forall those, total weight those < limit -> most <= bound + 1 ->
    fold_right (fun this that => {self.name} this + that) 0 those = 0) as few.
  {{ induction those as [|? ? few]; cbn [total fold_right] in *; intros; [easy|].
    rewrite found, few by lia. easy. }}
  intros []; cbn [weight {self.function}]; intros; rewrite ?found, ?few by lia; lia.
Qed."""


def by_weights(name: str, measure: ByWeights) -> Norm:
    sets = {NAT if sort is INT else sort: weight for sort, weight in measure.sets.items()}
    return Norm(name, measure.numerals, sets=sets, operators=measure.operators)


def without(name: str, constant: App, theory: Theory) -> Norm:
    """Every symbol counts 1, the root too, but for the constant."""
    facts = facts_in(atom for clause in theory.clause_of.values() for atom in (clause.head, *clause.body))
    parts = (part for fact in facts for arg in fact.args for part in subterms(arg) if isinstance(part, App))
    shapes: list[tuple[Symbol, int]] = [(TUPLE, len(part.args)) for part in parts if is_tuple(part)]
    shapes += [(symbol, operator.arity) for symbol, operator in theory.vocabulary.operators.items()]
    operators = {
        (symbol, arity): Weights(int((symbol, arity) != (constant.symbol, 0)), (1,) * arity)
        for symbol, arity in shapes
    }
    sets: dict[Sort, int] = dict.fromkeys([NAT, *theory.vocabulary.sets], 1)
    only_zero = constant if constant.symbol in theory.vocabulary.operators else None
    return Norm(name, numerals=0, sets=sets, operators=operators, only_zero=only_zero)


def definition(norm: Norm, vocabulary: Vocabulary, indices: Mapping[Sort, str]) -> str:
    """`indices` names the function that gives the 3 of `Chan(3)`, for each infinite set."""

    def counted(weights: Weights, args: list[str]) -> str:
        summands = [
            f"{k} * {norm.name} {arg}" if k != 1 else f"{norm.name} {arg}"
            for k, arg in zip(weights.factors, args, strict=True)
        ]
        return " + ".join([str(weights.constant), *summands])

    value = "Z.abs_N this" if vocabulary.number is INT else "this"
    cases = [
        f"Num this => {value}"
        if norm is WEIGHT
        else f"Num this => {norm.sets.get(NAT, 0)} + {norm.numerals} * {value}"
    ]
    for (symbol, arity), weights in norm.operators.items():
        if symbol == TUPLE and arity > 1:
            first, second, *rest = args = pattern_variables(vocabulary, arity)
            cases.append(f"Tuple {first} {second} [{'; '.join(rest)}] => {counted(weights, args)}")
    cases.append(
        f"Tuple this that those => 2 + {norm.name} this + {norm.name} that + total {norm.name} those"
    )
    for constants, names in vocabulary.sets.items():
        is_counted = norm.counts_indices and constants in indices
        value = f"{indices[constants]} this" if is_counted else str(norm.sets.get(constants, 0))
        cases.append(f"{names.injection} this => {value}")
    for symbol, (name, arity, _) in vocabulary.operators.items():
        args = pattern_variables(vocabulary, arity)
        cases.append(f"{' '.join([name, *args])} => {counted(norm.of_operator(symbol, arity), args)}")
    return _fixpoint(norm.name, cases)


def _fixpoint(name: str, cases: list[str]) -> str:
    lines = [f"Fixpoint {name} (this : term) : N :=", "  match this with", *(f"  | {c}" for c in cases)]
    return "\n".join([*lines, "  end."])


def smallness(vocabulary: Vocabulary) -> str:
    """Proves that finitely many terms have any one weight, by listing those that each constructor makes."""
    rows, cases = zip(*_rows(vocabulary), strict=True)
    patterns = ["this", "this that those", *["this"] * len(vocabulary.sets)]
    patterns += [" ".join("?" * operator.arity) for operator in vocabulary.operators.values()]
    return "\n".join(
        [
            "Lemma small_terms : small weight.",
            "Proof.",
            "  apply small_by_steps. intros most lighter found.",
            "  destruct (few_lists weight lighter most found) as [lists few].",
            "  pose (rows := [",
            ";\n".join(f"    {row}" for row in rows) + "]).",
            "  exists (List.concat rows).",
            f"  intros [{' | '.join(patterns)}] bound; cbn [weight] in bound.",
            *(f"  - apply (in_row {n} rows). {case}" for n, case in enumerate(cases)),
            "Qed.",
        ]
    )


def _rows(vocabulary: Vocabulary) -> Iterator[tuple[str, str]]:
    numbers = "integers" if vocabulary.number is INT else "naturals"
    yield f"map Num ({numbers} most)", f"apply in_map, in_{numbers}, bound."
    yield (
        "each_applied (each_applied (each_applied [Tuple] lighter) lighter) lists",
        "apply in_applied; [|apply few; lia]. do 2 (apply in_applied; [|apply found; lia]). now left.",
    )
    for names in vocabulary.sets.values():
        members = f"[{'; '.join(names.members.values())}]"
        named = "repeat first [left; reflexivity | right]"
        if names.numbered:
            yield (
                f"map {names.injection} ({members} ++ map {names.numbered} (naturals most))",
                f"apply in_map, in_or_app. destruct this; "
                f"[left; {named} ..|right; apply in_map, in_naturals, bound].",
            )
        else:
            yield f"map {names.injection} {members}", f"apply in_map. destruct this; {named}."
    for name, arity, _ in vocabulary.operators.values():
        row = f"[{name}]"
        for _ in range(arity):
            row = f"(each_applied {row} lighter)"
        yield row, f"do {arity} (apply in_applied; [|apply found; lia]). now left." if arity else "now left."
