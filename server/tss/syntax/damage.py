"""Which relations an invalid declaration might belong to, judged from its bare text.

When in doubt the answer is all of them: a verdict that ignored one of a relation's rules could be wrong.
"""

import re

from tss.core.formulas import DEFAULT
from tss.core.symbols import PredicateSymbol, RelationSymbol, Symbol
from tss.syntax.declarations import Declaration, Kind
from tss.syntax.names import NAME, normal
from tss.syntax.scope import Scope
from tss.syntax.split import BAR, FOREIGN_COMMENT, KEYWORDS
from tss.syntax.text import LINE_END

_ARROW = re.compile(rf"(?:->|→|⟶)(?:_({NAME}))?")
_NAME = re.compile(NAME)


def damaged_by(declaration: Declaration, scope: Scope) -> set[Symbol] | None:
    """Symbols of relations and predicates; None for all."""
    lines = [code for line in LINE_END.split(declaration.text) if (code := line.partition("#")[0].rstrip())]
    first = _first_word(lines[0]) if lines else ""
    if len(lines) == 1 and _holds_no_rule(lines[0]):
        return set()
    if first != "rule" or any(_first_word(line) in KEYWORDS or '"' in line for line in lines[1:]):
        return None
    bars = [n for n, line in enumerate(lines) if BAR.fullmatch(line)]
    if not bars:
        is_one_formula = all(
            line.lstrip().startswith("where") for line in lines[1 + lines[0].endswith(":") :]
        )
        return (_named_in("\n".join(lines), scope) or None) if is_one_formula else None
    # A mistyped `rule` makes two rules one. So be sure of the shape before leaving out the premises.
    bar, *others = bars
    indentation = _indentation(lines[bar])
    is_one_rule = (
        not others
        and re.fullmatch(rf"(?i:rule)\s+{NAME}\s*:?", lines[0])
        and all(line.lstrip().startswith("where") for line in lines[bar + 2 :])
        and all(_indentation(line) == indentation and _named_in(line, scope) for line in lines[1:bar])
        and not any(re.match(r"\s*[\w' ]+:", line) for line in lines[1:])
    )
    return (_named_in("\n".join(lines[bar + 1 :]), scope) or None) if is_one_rule else None


def _holds_no_rule(line: str) -> bool:
    """A comment in another language's style, or a `check` line with a slip in it."""
    if re.match(FOREIGN_COMMENT, line):
        return not re.search(r"(\*/|\*\)|-\})\s*\S", line) or line.startswith(("//", "%", "--"))
    words = {word.lower() for word in _NAME.findall(line)}
    return (
        _first_word(line) == "check" and words & set(KEYWORDS) == {"check"} and not re.search("[>→⟶(]", line)
    )


def _indentation(line: str) -> str:
    return line[: len(line) - len(line.lstrip())]


def _first_word(line: str) -> str:
    found = _NAME.match(line.lstrip())
    return found[0].lower() if found else ""


def _named_in(text: str, scope: Scope) -> set[Symbol] | None:
    """Empty if there is neither an arrow nor a predicate; None if an arrow's relation is not declared."""
    arrows = {normal(found[1] or DEFAULT) for found in _ARROW.finditer(text)}
    if not arrows <= scope.relations.keys():
        return None
    words = {normal(word) for word in _NAME.findall(text)}
    predicates = {w for w in words if (entry := scope.names.get(w)) and entry.kind is Kind.PREDICATE}
    if not arrows and (not predicates or re.search("--|[>–—−]", text)):
        return set()
    relations = arrows | (words & scope.relations.keys())
    return {*map(RelationSymbol, relations), *map(PredicateSymbol, predicates)}
