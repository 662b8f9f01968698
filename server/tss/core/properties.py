"""The twelve bounded-nondeterminism properties, in the paper's order."""

from dataclasses import dataclass

from tss.core.formulas import LABEL, SOURCE, TARGET, indices_of
from tss.core.terms import App, Var, variables_of


@dataclass(frozen=True, eq=False)
class Property:
    """A property says that each origin has finitely many destinations."""

    name: str
    numeral: str
    """The paper lists the property under this Roman numeral."""
    adjective: str
    origin: tuple[int, ...]
    """This and `destination` list parts of a transition, in the paper's order."""
    arrow: str
    """The paper writes this between an origin and a destination."""
    destination: tuple[int, ...]
    transformation: str
    """This is the paper's name for the dyadic transformation that makes the property finite branching."""

    def __repr__(self) -> str:
        return self.name


def origin_variables(formula: App, prop: Property) -> tuple[Var, ...]:
    """A property is meant for each fixed index, so the variables of the indices are among these."""
    return variables_of((*indices_of(formula), *(formula.args[part] for part in prop.origin)))


_S, _L, _T = SOURCE, LABEL, TARGET
PROPERTIES = (
    Property("finite-branching", "i", "finitely branching", (_S,), "→", (_L, _T), "D1"),
    Property("finite-folding", "ii", "finitely folding", (_T,), "←", (_L, _S), "D2"),
    Property("finite-bundling", "iii", "finitely bundling", (_L,), "↑", (_S, _T), "D3"),
    Property("image-finite", "iv", "image finite", (_S, _L), "→", (_T,), "D4"),
    Property("source-finite", "v", "source finite", (_T, _L), "←", (_S,), "D5"),
    Property("label-finite", "vi", "label finite", (_S, _T), "↓", (_L,), "D6"),
    Property("initials-finite", "vii", "initials finite", (_S,), "→", (_L,), "D1 π1"),
    Property("finals-finite", "viii", "finals finite", (_T,), "←", (_L,), "D2 π1"),
    Property("heads-finite", "ix", "heads finite", (_L,), "↑", (_S,), "D3 π1"),
    Property("tails-finite", "x", "tails finite", (_L,), "↑", (_T,), "D3 π2"),
    Property("antecedents-finite", "xi", "antecedents finite", (_T,), "←", (_S,), "D2 π2"),
    Property("consequents-finite", "xii", "consequents finite", (_S,), "→", (_T,), "D1 π2"),
)
BY_NAME = {prop.name: prop for prop in PROPERTIES}
FINITE_BRANCHING, IMAGE_FINITE = BY_NAME["finite-branching"], BY_NAME["image-finite"]


DETERMINISTIC = Property("deterministic", "xiii", "deterministic", (_S, _L), "→", (_T,), "D4")
"""Each origin has at most one destination. It is not the paper's, and is reported only where checked."""
CHECKABLE = BY_NAME | {DETERMINISTIC.name: DETERMINISTIC}
