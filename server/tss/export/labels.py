"""The labels of a transition system's edges. Different actions never get the same one.

Labels depend on the file's declarations and not on the term explored, so that two systems can be compared.
"""

from collections import Counter
from collections.abc import Callable

from tss.core.formulas import BLANK, DEFAULT
from tss.engine.stepping.lts import Action, TransitionSystem
from tss.syntax.problems import Invalid
from tss.syntax.rule_parser import parse_term
from tss.syntax.unit import Unit

SILENT, _SILENT_IN_ASCII = "τ", "tau"


def labels(system: TransitionSystem, unit: Unit, render: Callable[[str], str]) -> dict[Action, str]:
    """Should rendering make two alike, the later one is numbered. No term holds a `#`."""
    found: dict[Action, str] = {}
    uses: Counter[str] = Counter()
    for action in dict.fromkeys(action for _, action, _ in system.transitions):
        text = _shown(action, unit)
        rendered = render(text)
        uses[rendered] += 1
        found[action] = rendered if uses[rendered] == 1 else render(f"{text} #{uses[rendered]}")
    return found


def _shown(action: Action, unit: Unit) -> str:
    """A named relation goes in front of its label. No term begins with the `_` that may mark it."""
    printer = unit.printer
    if action.relation == DEFAULT:
        return DEFAULT if action.label is BLANK else printer.term(action.label)
    relation = printer.call(action.relation, action.indices)
    text = relation if action.label is BLANK else f"{relation} {printer.term(action.label)}"
    return f"_{text}" if _may_be_default_label(text, unit) else text


def _may_be_default_label(text: str, unit: Unit) -> bool:
    default = unit.specification.relations.get(DEFAULT)
    if default is None or not default.labelled:
        return False
    try:
        return parse_term(text, unit.scope).closed
    except Invalid as error:
        return error.problem.code == "limit-exceeded"


def has_own_tau(unit: Unit) -> bool:
    """Whether some action may be spelt `tau` already, so that `τ` cannot be."""
    relation = unit.specification.relations.get(_SILENT_IN_ASCII)
    is_relation = relation is not None and not relation.labelled and not relation.indices
    return is_relation or _may_be_default_label(_SILENT_IN_ASCII, unit)


def in_ascii(label: str, *, spell_tau: bool) -> str:
    if label == SILENT and spell_tau:
        return _SILENT_IN_ASCII
    return label if label.isascii() else "".join(c if c.isascii() else f"<U+{ord(c):04X}>" for c in label)
