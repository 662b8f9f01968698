"""Which relations an invalid declaration might belong to, judged from its bare text.

When in doubt the answer is all of them: a verdict that ignored one of a relation's rules could be wrong.
"""

import re

from tss.logic.rules import DEFAULT, Relation, predication
from tss.syntax.declarations import Declaration, Kind
from tss.syntax.names import NAME, normal
from tss.syntax.signature import Signature
from tss.syntax.split import FOREIGN_COMMENT, KEYWORDS
from tss.syntax.text import LINE_END

_ARROW = re.compile(rf"(?:->|→|⟶)(?:_({NAME}))?")
_BAR = re.compile(r"\s*[-─—]{3,}\s*")
_NAME = re.compile(NAME)


def damaged_by(declaration: Declaration, signature: Signature) -> set[str] | None:
    """Symbols of relations and predicates; None for all."""
    lines = [code for line in LINE_END.split(declaration.text) if (code := line.partition("#")[0].strip())]
    first = _first_word(lines[0])
    if len(lines) == 1 and (
        re.match(FOREIGN_COMMENT, lines[0]) or (first == "check" and "->" not in lines[0])
    ):
        return set()
    if first != "rule" or any(_first_word(line) in KEYWORDS or '"' in line for line in lines[1:]):
        return None
    bars = [n for n, line in enumerate(lines) if _BAR.fullmatch(line)]
    if len(bars) > 1:
        return None
    # Only the conclusion matters, unless a mistyped `rule` has made two rules one.
    merged = any(re.match(rf"{NAME}\s+{NAME}\s*:", line) for line in lines[1:])
    relevant = lines[bars[0] + 1 :] if bars and not merged else lines
    named = _named_in("\n".join(relevant), signature)
    if bars or len(lines) == 1:
        return named if named and not merged else None
    formulas = [line for line in lines if not line.startswith("where")]
    return named if not merged and _named_in(formulas[-1], signature) else None


def _first_word(line: str) -> str:
    found = _NAME.match(line)
    return found[0].lower() if found else ""


def _named_in(text: str, signature: Signature) -> set[str] | None:
    """Empty if there is neither an arrow nor a predicate; None if an arrow's relation is not declared."""
    arrows = {normal(found[1] or DEFAULT) for found in _ARROW.finditer(text)}
    if not arrows <= signature.relations.keys():
        return None
    words = {normal(word) for word in _NAME.findall(text)}
    predicates = {w for w in words if (entry := signature.names.get(w)) and entry.kind is Kind.PREDICATE}
    if not arrows and (not predicates or re.search("--|[>–—−]", text)):
        return set()
    relations = arrows | (words & signature.relations.keys())
    return {Relation(name).symbol for name in relations} | {predication(p, ()).symbol for p in predicates}
