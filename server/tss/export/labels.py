"""The labels of a transition system's edges. Different actions never get the same one.

Labels depend on the file's declarations and not on the term explored, so that two systems can be compared.
"""

from collections import Counter
from collections.abc import Callable

from tss.core.formulas import BLANK, DEFAULT
from tss.engine.stepping.lts import Action, TransitionSystem
from tss.syntax.problems import Invalid
from tss.syntax.term_parser import term_as_written
from tss.syntax.unit import Unit

SILENT, _SILENT_IN_ASCII = "τ", "tau"


def labels(system: TransitionSystem, unit: Unit, render: Callable[[str], str]) -> dict[Action, str]:
    """If rendering makes two labels alike, the later gets a number after a `#`, which no term holds."""
    found: dict[Action, str] = {}
    uses: Counter[str] = Counter()
    for action in dict.fromkeys(action for _, action, _ in system.transitions):
        text = _shown(action, unit)
        rendered = render(text)
        uses[rendered] += 1
        found[action] = rendered if uses[rendered] == 1 else render(f"{text} #{uses[rendered]}")
    return found


def _shown(action: Action, unit: Unit) -> str:
    """Puts a relation's name in front of its label.

    If that could be read as a label of the default relation, it gets a leading `_`, which no term has.
    """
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
        return term_as_written(text, unit.scope).closed
    except Invalid as error:
        # A text that is too large to read may still be a term.
        return error.problem.code == "limit-exceeded"


def has_own_tau(unit: Unit) -> bool:
    """Tells whether some action may be spelt `tau` already, so that `τ` cannot be."""
    relation = unit.specification.relations.get(_SILENT_IN_ASCII)
    is_relation = relation is not None and not relation.labelled and not relation.indices
    return is_relation or _may_be_default_label(_SILENT_IN_ASCII, unit)


def in_ascii(label: str, *, spell_tau: bool) -> str:
    if label == SILENT and spell_tau:
        return _SILENT_IN_ASCII
    return label if label.isascii() else "".join(c if c.isascii() else f"<U+{ord(c):04X}>" for c in label)
