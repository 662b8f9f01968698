"""What each property and each technical word means, for showing beside the text that uses it."""

import re
from collections.abc import Iterator, Sequence

from tss.core.properties import Property
from tss.explain.blocks import Block, Heading, Items, as_text

_PROPERTIES = {
    "finite-branching": "finitely many transitions from each source",
    "finite-folding": "finitely many transitions into each target",
    "finite-bundling": "finitely many transitions with each label",
    "image-finite": "finitely many targets for each source and label",
    "source-finite": "finitely many sources for each label and target",
    "label-finite": "finitely many labels for each source and target",
    "initials-finite": "finitely many labels for each source",
    "finals-finite": "finitely many labels for each target",
    "heads-finite": "finitely many sources for each label",
    "tails-finite": "finitely many targets for each label",
    "antecedents-finite": "finitely many sources for each target",
    "consequents-finite": "finitely many targets for each source",
    "deterministic": "at most one target for each source and label",
}

# The pattern that finds a word, its name, and its meaning.
_WORDS = (
    (
        r"\bin format|rule-format theorem",
        "in format",
        "the rules meet a syntactic test that implies the property",
    ),
    (r"\bout of format", "out of format", "the rules miss a syntactic test, which alone settles nothing"),
    (r"\bD[1-6]\b", "D1 to D6", "the six ways to split a transition into what is fixed and the rest"),
    (r"\bπ[12]\b", "π1, π2", "only the first, or the second, part of that rest is counted"),
    (r"\borigins?\b", "origin", "the parts of a transition that the property fixes"),
    (r"\bdestinations?\b", "destination", "the parts of a transition that the property counts"),
    (r"\bdyadic\b", "dyadic source, target", "the parts that the property fixes, and those it counts"),
    (r"\b[Ss]tratifi", "stratified", "premises are smaller than conclusions, so recursion ends"),
    (r"\bS-types?\b", "S-type", "a rule's source, with the targets that its premises ask of each term"),
    (r"\binhabited\b", "finitely inhabited", "only finitely many instances of rules have that type"),
    (r"\b[Ss]upport\b|η(?!-)", "support, η", "the terms that the premises of rules with this source test"),
    (r"ψ", "ψ", "the map in an S-type, from each tested term to its premises' targets"),
    (r"η-type", "η-type", "like an S-type, but with the labels of the premises only"),
    (r"\blive\b", "live", "said of a premise whose source matches the source of some rule"),
    (r"\b[Ff]oreign\b", "foreign premise", "a predicate, or a premise of another relation"),
    (r"\bfix(es)?\b", "fixes", "leaves finitely many values for, and not always just one"),
    (r"the given (terms|parts)", "the given terms", "the values of the variables that a claim starts from"),
    (r"‖", "‖t‖", "the weight of t, a number worked out from its operators"),
    (r"\bsize-change\b", "size-change", "some part shrinks on every loop, though not at every step"),
    (r"\bjunk\b", "junk", "said of a rule that no proof can use"),
)
_USERS_TEXT = re.compile(r"`[^`\n]*`|^    .*", re.MULTILINE)
_OUR_SIGNS = re.compile(r"η(?=\()|‖")


def meaning(prop: Property) -> str:
    """Gives a phrase that can follow "it asks for"."""
    return _PROPERTIES[prop.name]


def words_in(text: str) -> list[tuple[str, str]]:
    """Gives each technical word of a plain text with its meaning. The user's own names do not count."""
    prose = _USERS_TEXT.sub(lambda found: f" {' '.join(_OUR_SIGNS.findall(found[0]))} ", text)
    return [(word, sense) for pattern, word, sense in _WORDS if re.search(pattern, prose)]


def glossary(blocks: Sequence[Block]) -> Iterator[Block]:
    """Explains the technical words of the blocks, if they have any."""
    if words := words_in(as_text(blocks)):
        yield Heading("Words used here")
        yield Items([f"{word}: {sense}" for word, sense in words])
