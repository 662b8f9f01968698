"""A bound name that gets out of its binder. Its code is that of `source_dependence`."""

from collections.abc import Iterator
from functools import partial

from tss.core.formulas import BLANK
from tss.core.terms import Var
from tss.core.wildcards import is_wildcard
from tss.diagnostics import source_dependence
from tss.diagnostics.edits import Fix
from tss.diagnostics.model import Diagnostic, Related, Severity
from tss.diagnostics.sites import RuleSite
from tss.explain.notation import PART_NAMES
from tss.rule_format.system import System
from tss.rule_format.violations import Escape
from tss.syntax.built_in_layout import with_calls_shown
from tss.syntax.printer import variable_name


def describe(escape: Escape, system: System, site: RuleSite) -> Diagnostic:
    prop, name, carriers = system.prop, variable_name(escape.variable), escape.carriers
    matched = prop.origin if escape.place is None else prop.destination
    related: list[Related] = []
    if carriers is None:
        message = f"the bound name `{name}`, or the body that it opens, reaches something abstract"
        label, advice = "which may treat each choice of this name differently", ""
    else:
        message = f"the bound name `{name}` can escape into the {_exits(escape, system)}"
        label = "is bound here, so it can be any name"
        advice = (
            f"require `{_freshness(escape)}`"
            if _can_be_mended(escape)
            else "if it is meant to get out, bind it in the target, as an abstraction"
        )
        related = list(_ways_out(escape, system, site))
    return Diagnostic(
        code=source_dependence.ENTRY.code,
        severity=Severity.WARNING,
        message=message,
        location=site.variable(escape.variable, escape.place, matched),
        rule=escape.rule.name,
        label=label,
        related=tuple(related),
        help=advice,
        fixes=partial(_fixes, escape, site),
    )


def _exits(escape: Escape, system: System) -> str:
    """Names the parts of the destination in which the name, or what carries it, is written."""
    culprits = {*(escape.carriers or [escape.variable])}
    parts = [part for part in system.prop.destination if escape.rule.conclusion.args[part] is not BLANK]
    holding = [
        p for p in parts if culprits.intersection(with_calls_shown(escape.rule.conclusion.args[p]).variables)
    ]
    return " or the ".join(PART_NAMES[part] for part in sorted(holding or parts))


def _ways_out(escape: Escape, system: System, site: RuleSite) -> Iterator[Related]:
    name, destination = variable_name(escape.variable), site.part_spans(None, system.prop.destination)
    for carrier in escape.carriers or [escape.variable]:
        how = "may be" if carrier.is_parameter else "may have"
        note = f"`{variable_name(carrier)}` {how} `{name}`{'' if carrier.is_parameter else ' free'}"
        for span in site.occurrences(carrier, destination)[:1]:
            yield Related(site.placed.locate(span), "it is free here" if carrier is escape.variable else note)


def _can_be_mended(escape: Escape) -> bool:
    return bool(escape.carriers) and not any(map(is_wildcard, escape.carriers or ()))


def _freshness(escape: Escape) -> str:
    name = variable_name(escape.variable)

    def fresh_for(carrier: Var) -> str:
        other = variable_name(carrier)
        return f"{name} != {other}" if carrier.is_parameter else f"{name} ∉ fn({other})"

    return ", ".join(map(fresh_for, escape.carriers or ()))


def _fixes(escape: Escape, site: RuleSite) -> Iterator[Fix]:
    if _can_be_mended(escape):
        condition = _freshness(escape)
        yield Fix(f"Add the freshness condition `{condition}`", (site.add_condition(condition),))
