"""Proves that some arguments of a relation leave at most one value for another."""

from collections.abc import Iterable

from tss.coq.proofs.lemmas import Lemma
from tss.coq.proofs.search import DEEPEST, Search
from tss.coq.statement.logic import Forall
from tss.core.formulas import BLANK
from tss.core.symbols import Symbol
from tss.evidence.lemmas import Function


def one_output(
    search: Search,
    symbol: Symbol,
    wanted: Function,
    beside: Iterable[tuple[Symbol, Function]],
    *,
    are_all_needed: bool = False,
) -> Lemma | None:
    """Proves the lemma, with those of the others that it needs. Lemmas read forwards are tried first."""
    theory = search.bench.theory
    statements = {
        (s, f): _statement(search, s, f) for s, f in ((symbol, wanted), *beside) if s in theory.relations
    }
    forwards = {(s, f): each for (s, f), each in statements.items() if max(f.inputs, default=-1) < f.output}
    for chosen, deepest in (({}, 1), (forwards, DEEPEST), (statements, DEEPEST))[2 * are_all_needed :]:
        proved: list[Lemma] = []
        chosen = {(symbol, wanted): statements[symbol, wanted]} | chosen
        search.lemmas.forget(chosen.values())
        for group in theory.groups:
            if own := [each for (s, _), each in chosen.items() if theory.relations[s] in group]:
                proved += search.lemmas.proved(f"{group[0].name}_functional", own, proved, deepest)
        if found := search.lemmas.known(statements[symbol, wanted]):
            return found
    return None


def _statement(search: Search, symbol: Symbol, function: Function) -> Forall:
    theory = search.bench.theory
    relation = next((r for r in theory.specification.relations.values() if r.symbol == symbol), None)
    predicate = theory.relations[symbol]
    kept = (
        [n for n, arg in enumerate(relation.general().args) if arg is not BLANK]
        if relation
        else list(range(predicate.arity))
    )
    inputs = [kept.index(n) for n in function.inputs if n in kept]
    return search.lemmas.one_output(predicate, inputs, kept.index(function.output))
