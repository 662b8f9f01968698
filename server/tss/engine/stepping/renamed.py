"""A derivation with other names in the place of some, which the rules must not mention.

Swapping such names turns a proof into a proof, as `compiled.orbits` explains.
"""

from collections.abc import Mapping
from dataclasses import dataclass, replace

from tss.core.builtins import Undecided
from tss.core.conditions import Condition
from tss.core.names import KeysMerge, with_names_replaced
from tss.core.terms import App, Member, Term
from tss.evidence.answers import Answer, Child, Valuation
from tss.evidence.proofs import LEFT_OUT, Proof


def renamed(answer: Answer, names: Mapping[Member, Term], conditions: tuple[Condition, ...] = ()) -> Answer:
    """The answer must be closed. It raises `Undecided` if a variable would be one of several keys."""
    head = _formula(answer.formula, names)
    inference = _Renamed(head, (answer.formula,), conditions, names)
    numbers = {variable: variable for variable in head.variables}
    return Answer(head, conditions, inference, {}, (Child(answer, names={}),), numbers, kept_open={})


@dataclass(frozen=True, eq=False)
class _Renamed:
    head: App
    body: tuple[App, ...]
    conditions: tuple[Condition, ...]
    names: Mapping[Member, Term]

    def proof(self, value: Valuation, premises: list[Proof]) -> Proof:
        names: dict[Term, Term] = {name: value(term) for name, term in self.names.items()}
        try:
            return _proof(premises[0], _as_swaps(names), done={})
        except (Undecided, KeysMerge):
            conclusion = value(self.head)
            assert isinstance(conclusion, App)
            return Proof(LEFT_OUT, conclusion, {}, ())


def _as_swaps(names: dict[Term, Term]) -> dict[Term, Term]:
    """A name that is put in may occur in the proof already, and then becomes one that is taken out."""
    before = {new: old for old, new in names.items()}
    swaps = dict(names)
    for new in before:
        if isinstance(new, Member) and new not in names:
            swaps[new] = new
            while swaps[new] in before:
                swaps[new] = before[swaps[new]]
    return swaps


def _proof(proof: Proof, names: Mapping[Term, Term], done: dict[int, Proof]) -> Proof:
    if id(proof) not in done:
        done[id(proof)] = replace(
            proof,
            conclusion=_formula(proof.conclusion, names),
            values={variable: with_names_replaced(term, names) for variable, term in proof.values.items()},
            premises=tuple([_proof(premise, names, done) for premise in proof.premises]),
        )
    return done[id(proof)]


def _formula(formula: App, names: Mapping[Term, Term] | Mapping[Member, Term]) -> App:
    return formula.with_children(
        tuple([with_names_replaced(arg, dict(names.items())) for arg in formula.args])
    )
