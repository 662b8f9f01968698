"""Lemmas that bound one weight, given a bound on others. A step of a plan uses one of them."""

from collections.abc import Sequence
from dataclasses import dataclass

from tss.coq.proofs.arithmetic import plus
from tss.coq.proofs.lemmas import Lemma
from tss.coq.proofs.norms import WEIGHT
from tss.coq.proofs.search import Search
from tss.coq.statement.logic import (
    Atom,
    Compare,
    Fact,
    Forall,
    Kind,
    Predicate,
    free_in,
    generalised,
)
from tss.coq.statement.printer import Printer
from tss.core.terms import Term, Var


@dataclass(eq=False)
class Source:
    """For each n, the weight of `wanted` has a bound wherever the guards hold and `size` is at most n."""

    statement: Forall
    known: tuple[Var, ...]
    wanted: Var
    size: Term
    """It is linear in the weights of the known variables, and each of them counts."""
    name: str = ""
    """This is the lemma. A claim has none until its group is proved."""

    @staticmethod
    def of(bound: Sequence[Var], guards: Sequence[Atom], known: Sequence[Var], wanted: Var) -> "Source":
        return Source(
            Forall(tuple(bound), tuple(guards), None), tuple(known), wanted, plus(*map(WEIGHT, known))
        )

    def text(self, printer: Printer) -> str:
        n, most = Var("limit", self.size.sort), Var("most")
        guards = (*self.statement.guards, Compare(self.size, "<=", n))
        bounded = Forall(self.statement.bound, guards, Compare(WEIGHT(self.wanted), "<=", most))
        return f"forall limit, exists most, {printer.atom(bounded)}"


class Sources:
    """The sources that functions give."""

    def __init__(self, search: Search) -> None:
        self._search, self._bench = search, search.bench
        self._known: dict[object, Source | None] = {}

    def of_function(self, function: Predicate) -> Source | None:
        if function not in self._known:
            if function.kind is Kind.OPAQUE_FUNCTION:
                self._known[function] = self._of_abstract(function)
            else:
                lemma = self._search.lemmas.functional(function)
                self._known[function] = lemma and self.of_functional(lemma)
        return self._known[function]

    def _of_abstract(self, function: Predicate) -> Source:
        fact = self._bench.general(function)
        *args, result = variables = free_in([fact])
        source, printer = Source.of(variables, [fact], args, result), self._bench.printer.binding(variables)
        call = " ".join([function.name, *map(printer.name, args)])
        value = f"match {call} with Some this => weight this | None => 0 end"
        return self._by_a_function(source, function.name, printer, value, "rewrite found in few. ")

    def of_arithmetic(self, equation: Compare) -> Source:
        """The left side must be a variable that is not in the right one."""
        statement = generalised([equation], None)
        (guard,) = statement.guards
        assert isinstance(guard, Compare)
        result, *args = statement.bound
        printer = self._bench.printer.binding(statement.bound)
        if (key := printer.atom(guard)) not in self._known:
            value = f"Z.abs_N ({printer.number(guard.right, is_signed=True)})%Z"
            if not guard.is_signed:
                value = printer.number(guard.right, is_signed=False)
            source = Source.of(statement.bound, [guard], args, result)
            self._known[key] = self._by_a_function(source, "arithmetic", printer, value, "revert found. ")
        source_found = self._known[key]
        assert source_found is not None
        return source_found

    def _by_a_function(self, source: Source, like: str, printer: Printer, value: str, use: str) -> Source:
        args = printer.list(source.known)
        function = f"(fun these => match these with {args} => {value} | _ => 0 end)"
        script = [
            "intros limit.",
            f"destruct (function_bounded {function} (limit + {len(source.known)})) as [most few].",
            f"exists most. intros {' '.join(map(printer.name, source.statement.bound))} found bound.",
            f"specialize (few {args}). cbv beta iota in few. {use}revert few bound; arith.",
        ]
        source.name = self._bench.put_lemma(f"{like}_bounded", source.text(self._bench.printer), script)
        return source

    def of_functional(self, lemma: Lemma) -> Source:
        """The lemma must be one that `one_output` states. This is what needs the excluded middle."""
        if (known := self._known.get(lemma.name)) is not None:
            return known
        mine, theirs = lemma.statement.guards
        assert isinstance(mine, Fact) and isinstance(theirs, Fact)
        variables, (result, _) = free_in([mine]), free_in([lemma.statement.conclusion])
        inputs = [v for v in variables if v in theirs.args]
        others = [v for v in variables if v not in inputs and v is not result]
        source, printer = Source.of(variables, [mine], inputs, result), self._bench.printer.binding(variables)
        holds = f"exists {printer.binders(others)}, {printer.atom(mine)}" if others else printer.atom(mine)
        by_shape = f"match these with {printer.list(inputs)} => {holds} | _ => False end"
        graph = f"(fun these {printer.name(result)} => {by_shape})"
        shape = "".join("[|? " for _ in inputs) + "[|? ?]" + "]" * len(inputs)
        opened = " ".join(f"({'? & ' * len(others)}{name})" if others else name for name in ("this", "that"))
        script = [
            f"intros limit. destruct (graph_bounded {graph} (limit + {len(inputs)})) as [most few].",
            f"{{ intros {shape} ? ?; try contradiction. intros {opened}.",
            f"  eapply {lemma.name}; [exact this|exact that]. }}",
            f"exists most. intros {' '.join(map(printer.name, variables))} found bound.",
            f"apply (few {printer.list(inputs)}); [eauto|revert bound; arith].",
        ]
        source.name = self._bench.put_lemma(
            f"{mine.predicate.name}_bounded", source.text(self._bench.printer), script
        )
        self._known[lemma.name] = source
        return source
