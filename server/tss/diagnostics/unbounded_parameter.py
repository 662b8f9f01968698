"""A parameter that gives one source infinitely many premise sources, or one S-type infinitely many rules."""

from collections.abc import Iterator, Sequence
from functools import partial
from itertools import count, islice

from tss.core.conditions import Condition, arithmetic_in
from tss.core.signature import some_member
from tss.core.sorts import INT, NAT, ConstantSet, is_numeric
from tss.core.terms import Var
from tss.core.wildcards import is_wildcard
from tss.diagnostics.edits import Edit, Fix
from tss.diagnostics.model import Diagnostic, ManualEntry, Related, Severity
from tss.diagnostics.sites import RuleSite
from tss.explain.notation import Notation
from tss.rule_format.system import System
from tss.rule_format.violations import InfiniteSType, InfiniteSupport
from tss.solver import arithmetic
from tss.syntax.declarations import Kind
from tss.syntax.printer import variable_name

ENTRIES = (
    ManualEntry(
        code="infinite-support",
        finds="A parameter in a live premise's dyadic source that the rule's source does not determine.",
        matters="The source then consults infinitely many terms, and each may add a transition.",
        example="param i in nat\nconst c\nop l(_)\nrule L: l(i) --> i\nrule C:\n  l(i) --> i\n  ---\n "
        " c --> i",
        fix="Bound the parameter, or make its set finite. Both change the meaning.",
    ),
    ManualEntry(
        code="infinite-s-type",
        finds="A parameter in the rule's dyadic target that its source and its own premises do not "
        "determine.",
        matters="Infinitely many instances then fire on the same evidence.",
        example="param i in nat\nconst c\nrule Fan: c --> i",
        fix="Bound the parameter, or make its set finite. Both change the meaning.",
    ),
)

_ROOM = 10
"""The bound that is offered lies this far above a value that meets the conditions."""


def describe(violation: InfiniteSupport | InfiniteSType, system: System, site: RuleSite) -> Diagnostic:
    rule, parameter, prop = violation.rule, violation.variable, system.prop
    source = Notation(site.unit.printer).source(system.source(rule.conclusion), prop)
    if isinstance(violation, InfiniteSupport):
        message = (
            f"the support of `{source}` is infinite: it has a premise source for each `{parameter.name}`"
        )
        parts, label = prop.origin, "is not determined by the rule's dyadic source"
    else:
        message = f"infinitely many rules share one S-type: there is one for each `{parameter.name}`"
        parts, label = prop.destination, "is determined neither by the dyadic source nor by the premises"
    related = [Related(site.parts(None, prop.origin), "the rule's dyadic source")]
    entry = site.unit.scope.lookup(parameter.name)
    if entry is not None:
        declaration, declared = site.unit.scope.sites[entry.name]
        ranges = f"`{parameter.name}` ranges over the infinite set `{parameter.sort.name}`"
        related.append(Related(site.unit.find(declaration).locate(declared.span), ranges))
    location = site.variable(parameter, violation.place, parts)
    fixes = partial(_fixes, violation, system, site)
    return Diagnostic(
        code=violation.code,
        severity=Severity.WARNING,
        message=message,
        location=location,
        rule=rule.name,
        label=label,
        related=tuple(related),
        fixes=fixes,
    )


def _fixes(violation: InfiniteSupport | InfiniteSType, system: System, site: RuleSite) -> Iterator[Fix]:
    rule, parameter = violation.rule, violation.variable
    sort = parameter.sort
    if parameter.stands_for:
        return
    known = [
        variable_name(v)
        for v in system.source(rule.conclusion).variables
        if v.sort == sort and not v.stands_for and not is_wildcard(v)
    ]
    place = None if parameter in rule.variables else violation.place
    if is_numeric(sort):
        conditions = rule.conditions + (() if place is None else rule.premises[place].conditions)
        least = (arithmetic.model(arithmetic_in(conditions)) or {}).get(parameter, 0)
        bounds = [f"{parameter.name} <= {limit}" for limit in (*known[:1], least + _ROOM)]
        if sort is INT:
            bounds = [_both_bounds(parameter, conditions, system.source(rule.conclusion).variables, least)]
    else:
        bounds = [f"{parameter.name} = {known[0] if known else some_member(sort).name}"]
    for bound in bounds:
        yield Fix(
            f"Bound the parameter: `{bound}`", (site.add_condition(bound, place),), changes_meaning=True
        )
    if isinstance(sort, ConstantSet) and sort is not NAT and (finite := _finite_set(sort, site)):
        yield Fix(f"Make the set finite: `{finite[0].text}`", finite, changes_meaning=True)


def _both_bounds(parameter: Var, conditions: Sequence[Condition], known: Sequence[Var], middle: int) -> str:
    """An integer needs a bound on each side on which it has none."""
    constraints = arithmetic_in(conditions)
    sides = {-1: f"{parameter.name} >= {middle - _ROOM}", 1: f"{parameter.name} <= {middle + _ROOM}"}
    open_sides = [sign for sign in sides if arithmetic.ray(constraints, known, parameter, sign) is not None]
    return ", ".join(sides[sign] for sign in open_sides or sides)


def _finite_set(sort: ConstantSet, site: RuleSite) -> tuple[Edit, ...]:
    """Gives no edits if a rule names a member such as `Chan(0)`, which a finite set lacks.

    Nor does it for a set of names that are bound, which must be infinite.
    """
    unit = site.unit
    if sort in unit.scope.grammar.name_sets:
        return ()
    if any(use.kind is Kind.SET and use.name == sort.name for w in unit.written.values() for use in w.uses):
        return ()
    invented = (f"{sort.name.lower()}{n}" for n in count(1))
    named = sort.named or islice((name for name in invented if name not in unit.scope.sites), 2)
    text = f"set {sort.name} = {{{', '.join(named)}}}"
    places = (p for file in unit.files for p in file.placed() if p.declaration.keyword == "set")
    return tuple(Edit(p.locate(), text) for p in places if p.declaration.subject.name == sort.name)
