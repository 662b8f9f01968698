"""What a document has shown so far, so that it proves nothing twice."""

from itertools import count

from tss.core.formulas import indices_of
from tss.core.properties import PROPERTIES, Property
from tss.core.symbols import Symbol
from tss.core.terms import variables_of
from tss.evidence.dependencies import Claim
from tss.evidence.determinism import Functional
from tss.explain.blocks import listing
from tss.explain.outline import implies

Citation = int | str
"""The number of a claim, or words for something else that is known."""


class Established:
    """Claims about shapes are of the erased rules, so they are kept apart from those about the real ones."""

    def __init__(self) -> None:
        self.numbers = count(1)
        self.properties: dict[tuple[Symbol, Property], str] = {}
        """Each that holds and has been argued, with the words that cite it."""
        self.functions: dict[Functional, int] = {}
        self.lemmas: dict[tuple[str, bool], int] = {}
        """These are found by their statement, and by whether they are about shapes."""
        self._claims: dict[tuple[Symbol, bool], dict[Claim, int]] = {}
        self._said: set[str] = set()

    def add(self, claim: Claim, number: int, *, of_shapes: bool) -> None:
        self._claims.setdefault((claim.formula.symbol, of_shapes), {})[claim] = number

    def citation(self, claim: Claim, *, of_shapes: bool) -> Citation | None:
        stated = self._claims.get((claim.formula.symbol, of_shapes), {})
        if number := stated.get(claim) or next((n for c, n in stated.items() if implies(c, claim)), None):
            return number
        for (symbol, prop), words in self.properties.items():
            if not of_shapes and symbol == claim.formula.symbol and _follows(claim, prop):
                return words
        return None

    def once(self, text: str, later: str = "") -> str:
        """Gives the text the first time that it is asked for, and the other words after that."""
        is_new = text not in self._said
        self._said.add(text)
        return text if is_new else later


def _follows(claim: Claim, prop: Property) -> bool:
    if prop not in PROPERTIES:
        return False
    args = claim.formula.args
    origin = variables_of([*indices_of(claim.formula), *(args[part] for part in prop.origin)])
    return claim.known.issuperset(origin) and claim.wanted in variables_of(args[p] for p in prop.destination)


def cited(citations: list[Citation]) -> str:
    """Writes, for instance, "claims 1 and 3"."""
    numbers = sorted({each for each in citations if isinstance(each, int)})
    words = list(dict.fromkeys(each for each in citations if isinstance(each, str)))
    if numbers:
        words.append(
            f"{'claims' if len(numbers) > 1 else 'claim'} {listing(map(str, numbers), len(numbers))}"
        )
    return "; ".join(words)
