"""A transition system as DOT, Aldebaran or JSON."""

import io
import json
import textwrap
from functools import cache, partial
from typing import NamedTuple

from tss.core.formulas import BLANK, DEFAULT
from tss.engine.stepping.lts import Action, TransitionSystem
from tss.export.labels import SILENT, has_own_tau, in_ascii, labels
from tss.syntax.unit import Unit

_LABEL_WIDTH = 36
_FONT = "DejaVu Sans Mono,Menlo,Consolas,monospace"
_LONGEST_FOR_CADP = 5_000
_LINES_AT_ONCE = 4_096
"""Lines take several times more memory apart than joined."""


class Written(NamedTuple):
    """The text of a graph, and what its user should know about it."""

    text: str
    warnings: tuple[str, ...] = ()


def aldebaran(system: TransitionSystem, unit: Unit) -> Written:
    """CADP reads only ASCII, so other characters are written as code points. No term holds a double quote."""
    shown = labels(system, unit, partial(in_ascii, spell_tau=not has_own_tau(unit)))
    text = io.StringIO()
    text.write(f"des (0,{len(system.transitions)},{len(system.states)})\n")
    for start in range(0, len(system.transitions), _LINES_AT_ONCE):
        some = system.transitions[start : start + _LINES_AT_ONCE]
        text.write("".join([f'({source},"{shown[action]}",{target})\n' for source, action, target in some]))
    warnings = []
    if (longest := max(map(len, shown.values()), default=0)) > _LONGEST_FOR_CADP:
        warnings.append(
            f"the longest label has {longest:,} characters, and CADP reads at most {_LONGEST_FOR_CADP:,}; "
            "every label is written in full, so shorten the names or terms in it before using CADP"
        )
    if (silent := in_ascii(SILENT, spell_tau=False)) in shown.values():
        warnings.append(f"the file also has an action `tau`, so `{SILENT}` is written `{silent}`")
    return Written(text.getvalue(), tuple(warnings))


def dot(system: TransitionSystem, unit: Unit) -> Written:
    printer, shown = unit.printer, labels(system, unit, _quoted)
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
    for source, action, target in system.transitions:
        is_blank = action.relation == DEFAULT and action.label is BLANK
        attributes = "" if is_blank else f" [label={shown[action]}]"
        lines.append(f"  {source} -> {target}{attributes};")
    return Written("\n".join([*lines, "}\n"]))


def _quoted(text: str) -> str:
    """Graphviz reads backslash escapes and HTML entities in a label, and no string longer than 16 kB."""
    lines = textwrap.wrap(text, _LABEL_WIDTH, break_on_hyphens=False) if len(text) > _LABEL_WIDTH else [text]
    escaped = [line.replace("\\", "\\\\").replace('"', '\\"').replace("&", "&amp;") for line in lines]
    return '"' + '\\n" + "'.join(escaped) + '"'


def as_json(system: TransitionSystem, unit: Unit) -> Written:
    printer = unit.printer

    @cache
    def parts(action: Action) -> dict[str, str | None]:
        label = None if action.label is BLANK else printer.term(action.label)
        return {"relation": printer.call(action.relation, action.indices), "label": label}

    transitions = [
        {"source": source, **parts(action), "target": target} for source, action, target in system.transitions
    ]
    states = [printer.term(state) for state in system.states]
    graph = {
        "version": 1,
        "complete": system.is_complete,
        "initial": 0,
        "states": states,
        "transitions": transitions,
    }
    return Written(json.dumps(graph) + "\n")
