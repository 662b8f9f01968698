"""A transition system as DOT, Aldebaran or JSON."""

import json
import textwrap
from functools import cache

from tss.logic.rules import BLANK, DEFAULT
from tss.semantics.lts import Action, TransitionSystem
from tss.syntax.printer import Printer

_WRAP = 36
_FONT = "DejaVu Sans Mono,Menlo,Consolas,monospace"


def _labels(system: TransitionSystem, printer: Printer) -> list[str]:
    """A named relation goes in front of its label."""

    @cache
    def shown(action: Action) -> str:
        relation = printer.call(action.relation, action.indices)
        if action.label is BLANK:
            return relation
        return (
            printer.term(action.label)
            if action.relation == DEFAULT
            else f"{relation} {printer.term(action.label)}"
        )

    return [shown(action) for _, action, _ in system.transitions]


def aldebaran(system: TransitionSystem, printer: Printer) -> str:
    """CADP reads only ASCII, so other characters are written as code points. No term holds a double quote."""
    rows = zip(system.transitions, _labels(system, printer), strict=True)
    lines = [f'({source},"{_ascii(label)}",{target})\n' for (source, _, target), label in rows]
    return f"des (0,{len(system.transitions)},{len(system.states)})\n{''.join(lines)}"


def _ascii(label: str) -> str:
    return label if label.isascii() else "".join(c if c.isascii() else f"<U+{ord(c):04X}>" for c in label)


def dot(system: TransitionSystem, printer: Printer) -> str:
    lines = [
        "digraph lts {",
        "  graph [rankdir=LR, nodesep=0.5, pad=0.2];",
        f'  node [shape=box, style=rounded, fontname="{_FONT}", fontsize=11, '
        'margin="0.15,0.08", height=0.35];',
        f'  edge [fontname="{_FONT}", fontsize=10, arrowsize=0.7, arrowhead=vee];',
        "  start [shape=point, width=0.06];",
        "  start -> 0;",
    ]
    if not system.is_complete:
        lines.append(f'  label="cut short at {len(system.states)} states";')
    lines += [f"  {n} [label={_quoted(printer.term(state))}];" for n, state in enumerate(system.states)]
    for (source, action, target), label in zip(system.transitions, _labels(system, printer), strict=True):
        is_blank = action.relation == DEFAULT and action.label is BLANK
        lines.append(f"  {source} -> {target}{'' if is_blank else f' [label={_quoted(label)}]'};")
    return "\n".join([*lines, "}\n"])


def _quoted(text: str) -> str:
    """Graphviz reads backslash escapes and HTML entities in a label, and no string longer than 16 kB."""
    lines = textwrap.wrap(text, _WRAP, break_on_hyphens=False) if len(text) > _WRAP else [text]
    escaped = [line.replace("\\", "\\\\").replace('"', '\\"').replace("&", "&amp;") for line in lines]
    return '"' + '\\n" + "'.join(escaped) + '"'


def as_json(system: TransitionSystem, printer: Printer) -> str:
    @cache
    def parts(action: Action) -> dict[str, str | None]:
        label = None if action.label is BLANK else printer.term(action.label)
        return {"relation": printer.call(action.relation, action.indices), "label": label}

    transitions = [
        {"source": source, **parts(action), "target": target} for source, action, target in system.transitions
    ]
    states = [printer.term(state) for state in system.states]
    return (
        json.dumps(
            {
                "version": 1,
                "complete": system.is_complete,
                "initial": 0,
                "states": states,
                "transitions": transitions,
            }
        )
        + "\n"
    )
