"""A parameter that gives one source infinitely many premise sources, or one S-type infinitely many rules."""

from collections.abc import Iterator
from functools import partial
from itertools import count, islice

from tss.core.conditions import arithmetic_in
from tss.core.sorts import NAT, ConstantSet
from tss.diagnostics.edits import Edit, Fix
from tss.diagnostics.model import Diagnostic, Entry, Related, Severity
from tss.diagnostics.sites import RuleSite
from tss.explain.notation import Notation
from tss.rule_format.system import System
from tss.rule_format.violations import InfiniteSType, InfiniteSupport
from tss.solver import arithmetic
from tss.syntax.declarations import Kind

ENTRIES = (
    Entry(
        "infinite-support",
        "A parameter in a live premise's dyadic source that the rule's source does not determine.",
        "The source then consults infinitely many terms, and each may add a transition.",
        "param i in nat\nconst c\nop l(_)\nrule L: l(i) --> i\nrule C:\n  l(i) --> i\n  ---\n  c --> i",
        "Bound the parameter, or make its set finite. Both change the meaning.",
    ),
    Entry(
        "infinite-s-type",
        "A parameter in the rule's dyadic target that its source and its own premises do not determine.",
        "Infinitely many instances then fire on the same evidence.",
        "param i in nat\nconst c\nrule Fan: c --> i",
        "Bound the parameter, or make its set finite. Both change the meaning.",
    ),
)

_ROOM = 10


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
    location, fixes = (
        site.variable(parameter, violation.place, parts),
        partial(_fixes, violation, system, site),
    )
    return Diagnostic(
        violation.code, Severity.WARNING, message, location, rule.name, label, tuple(related), fixes=fixes
    )


def _fixes(violation: InfiniteSupport | InfiniteSType, system: System, site: RuleSite) -> Iterator[Fix]:
    rule, parameter = violation.rule, violation.variable
    sort = parameter.sort
    assert isinstance(sort, ConstantSet)
    known = [v.name for v in system.source(rule.conclusion).variables if v.sort == sort]
    place = None if parameter in rule.variables else violation.place
    if sort is NAT:
        conditions = rule.conditions + (() if place is None else rule.premises[place].conditions)
        least = (arithmetic.model(arithmetic_in(conditions)) or {}).get(parameter, 0)
        bounds = [f"{parameter.name} <= {limit}" for limit in (*known[:1], least + _ROOM)]
    else:
        bounds = [f"{parameter.name} = {value}" for value in (*known, *sort.named, f"{sort.name}(0)")[:1]]
    for bound in bounds:
        yield Fix(f"Bound the parameter: `{bound}`", (site.add_condition(bound, place),))
    if sort is not NAT and (finite := _finite_set(sort, site)):
        yield Fix(f"Make the set finite: `{finite[0].text}`", finite)


def _finite_set(sort: ConstantSet, site: RuleSite) -> tuple[Edit, ...]:
    """Not if a rule names a member such as `Chan(0)`, which a finite set lacks."""
    unit = site.unit
    if any(use.kind is Kind.SET and use.name == sort.name for w in unit.written.values() for use in w.uses):
        return ()
    invented = (f"{sort.name.lower()}{n}" for n in count(1))
    named = sort.named or islice((name for name in invented if name not in unit.scope.sites), 2)
    text = f"set {sort.name} = {{{', '.join(named)}}}"
    places = (p for file in unit.files for p in file.placed() if p.declaration.keyword == "set")
    return tuple(Edit(p.locate(), text) for p in places if p.declaration.declares[0].name == sort.name)
