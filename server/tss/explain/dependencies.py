"""A proof by finiteness dependencies, in one line. `claims` gives the whole of it."""

from collections.abc import Iterable
from typing import assert_never

from tss.evidence.dependencies import ByLemma, ProvedClaim, Recursion, with_all_called
from tss.explain.lemmas import lemma_text
from tss.explain.measures import StateWords, lexicographic
from tss.explain.notation import Notation


def state_words(recursions: Iterable[Recursion]) -> StateWords:
    goals = {
        node.pattern.symbol: (claim.formula, node.pattern.args)
        for recursion in recursions
        for claim, node in recursion.nodes.items()
    }
    return StateWords("the given terms", ("the index", "the source", "the label", "the target"), goals)


def summary(
    roots: Iterable[ProvedClaim],
    notation: Notation,
    lead: str = "in every rule that can fire, the origin and the premises fix the destination",
) -> str:
    """The lead is left out where a lemma says it all."""
    claims = with_all_called(roots)
    if not claims:
        return "there is only the blank label"
    lemmas, recursions, has_cases = [], [], False
    for proved in claims:
        match proved.argument:
            case ByLemma(formula, lemma):
                lemmas.append((formula, lemma))
            case Recursion() as recursion:
                recursions.append(recursion)
                has_cases |= bool(recursion.cases[proved.claim].cases)
            case other:
                assert_never(other)
    if not recursions:
        return "; ".join(dict.fromkeys(lemma_text(*used, notation.printer) for used in lemmas))
    if not has_cases:
        return "no rule can prove a transition"
    recursions = list(dict.fromkeys(recursions))
    descents = [descent for each in recursions for descent in each.termination.descents]
    if not descents:
        return f"{lead}; no recursion is needed"
    measure = lexicographic(descents, state_words(recursions), notation)
    return f"{lead}; recursion through the premises is bounded by {measure}"
