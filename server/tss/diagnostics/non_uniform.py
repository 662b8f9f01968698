"""Sources, or targets of premises, that differ only in the names of their variables."""

from collections.abc import Iterator
from functools import partial

from tss.core.rules import Rule
from tss.core.sorts import TERM
from tss.core.terms import Var
from tss.core.wildcards import is_wildcard
from tss.diagnostics.edits import Fix
from tss.diagnostics.model import Diagnostic, ManualEntry, Related, Severity
from tss.diagnostics.safe_renaming import is_safe_renaming
from tss.diagnostics.sites import RuleSite
from tss.explain.naming import unused_name
from tss.explain.notation import Notation
from tss.rule_format.dyadic import dyadic_target
from tss.rule_format.system import System
from tss.rule_format.violations import NonUniform
from tss.syntax.printer import variable_name

ENTRIES = (
    ManualEntry(
        code="non-uniform-source",
        finds="Two rules, or two instances of a template, whose dyadic sources differ only in "
        "variable names.",
        matters="S-types tell rules apart by their sources, so new names could "
        "hide infinitely many rules for one term.",
        example="var x, y\nop g(_)\nrule A: g(x) --0--> x\nrule B: g(y) --1--> y",
        fix="Rename to the most used spelling, or turn `x_{i}` into `x`. Safe, unless two "
        "subscripts become one.",
    ),
    ManualEntry(
        code="non-uniform-target",
        finds="Two premises with one dyadic source whose targets differ only in the names of other "
        "variables.",
        matters="S-types tell rules apart by these targets, so new names could "
        "hide infinitely many rules of one type.",
        example="var x, y\nparam i in nat\nop f(_), g(_)\nrule G: g(x) --0--> x\nrule F:\n  x "
        "--0--> y_{i}\n  ---\n  f(x) --0--> g^{i}(y_{i})",
        fix="As for sources. No renaming helps when one rule needs both variables, and then none is offered.",
    ),
)


class _NoRenaming(Exception):
    """The message says why there is no fix."""


def describe(violation: NonUniform, system: System, site: RuleSite) -> Diagnostic:
    rule, place, (other, other_place) = violation.rule, violation.place, violation.other
    parts = system.prop.origin if place is None else system.prop.destination
    mine, theirs = _shown(rule, place, system, site), _shown(other, other_place, system, site)
    what = "source" if place is None else "premise target"
    first, _ = violation.renaming[0]
    related: tuple[Related, ...] = ()
    if (rule, place) == violation.other:
        message = f"instances of the {what} `{mine}` differ only in the name `{variable_name(first)}`"
    else:
        elsewhere = "another premise" if other is rule else f"`{other.name}`"
        message = f"the {what} `{mine}` differs from `{theirs}` in {elsewhere} only in the names of variables"
        related = (Related(RuleSite(site.unit, other).parts(other_place, parts), "the other spelling"),)
    try:
        names, advice = _new_names(violation, system, site), ""
    except _NoRenaming as reason:
        names, advice = {}, str(reason)
    location = (
        site.variable(first, place, parts) if len(violation.renaming) == 1 else site.parts(place, parts)
    )
    fixes = partial(_fixes, site, names)
    return Diagnostic(
        code=violation.code,
        severity=Severity.WARNING,
        message=message,
        location=location,
        rule=rule.name,
        related=related,
        help=advice,
        fixes=fixes,
    )


def _shown(rule: Rule, place: int | None, system: System, site: RuleSite) -> str:
    notation = Notation(site.unit.printer)
    if place is None:
        return notation.source(system.source(rule.conclusion), system.prop)
    return notation.parts(dyadic_target(rule.premises[place].formula, system.prop).args)


def _new_names(violation: NonUniform, system: System, site: RuleSite) -> dict[Var, str]:
    """Finds a simultaneous renaming without capture, or raises `_NoRenaming`."""
    rule = violation.rule
    names = {mine: theirs.name for mine, theirs in violation.renaming}
    subscripted = any(v.subscript for v in names)
    if violation.other.rule is rule and not subscripted:
        raise _NoRenaming(
            "no renaming can mend this: the rule needs both spellings, for two steps that may differ"
        )
    if any(is_wildcard(variable) for pair in violation.renaming for variable in pair):
        raise _NoRenaming("write a variable in place of `_`, the same in both premises")
    if len(set(names.values())) < len(names) and len({v.name for v in names}) == len(names):
        raise _NoRenaming("no renaming can mend this")
    freed = [v.name for v in names if not v.subscript and v.name not in names.values()]
    taken = site.names_in_use | set(names.values())
    # `x` and `x_{i}` differ, so they cannot both become `y`.
    plain_names = {name for variable, name in names.items() if not variable.subscript}
    spares: dict[str, str] = {}
    for variable in [v for v in names if v.subscript and names[v] in plain_names]:
        if variable.name not in spares:
            spares[variable.name] = freed.pop(0) if freed else unused_name(TERM, site.unit.scope, taken)
        names[variable] = spares[variable.name]
        taken.add(names[variable])
    for variable in rule.variables:
        if variable in names or variable.subscript or variable.name not in names.values():
            continue
        spare = freed.pop(0) if freed else unused_name(TERM, site.unit.scope, taken)
        taken.add(spare)
        # The bystander keeps its name if the new one is only a subscript dropped.
        if yielding := next((v for v in names if v.subscript and v.name == names[v] == variable.name), None):
            names[yielding] = spare
        else:
            names[variable] = spare
    source = system.source(rule.conclusion)
    if violation.place is not None:
        kept = system.source(rule.premises[violation.place].formula).variables
        is_shared = any(other is not rule for other, _ in system.sharing(source))
        if any(v in kept or (is_shared and v in source.variables) for v in names):
            raise _NoRenaming(
                "no renaming of this rule can mend this: the name that it needs is tied to the rule's source"
            )
    return names


def _fixes(site: RuleSite, names: dict[Var, str]) -> Iterator[Fix]:
    if not names:
        return
    edits = site.renaming(names)
    steps = ", ".join(f"`{variable_name(v)}` to `{name}`" for v, name in names.items())
    yield Fix(f"Rename {steps}", edits, safe=is_safe_renaming(site, names, edits))
