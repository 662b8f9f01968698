"""A variable that nothing ties to the rule's source."""

from collections.abc import Iterator
from functools import partial

from tss.core.formulas import BLANK, LABEL, SOURCE, TARGET
from tss.core.properties import Property
from tss.core.signature import may_be_of_sort
from tss.core.subsorts import is_subsort
from tss.core.terms import App, Term, Var, variables_of
from tss.core.wildcards import is_wildcard
from tss.diagnostics.edits import Fix
from tss.diagnostics.model import Diagnostic, ManualEntry, Related, Severity
from tss.diagnostics.sites import RuleSite
from tss.explain.blocks import listing
from tss.explain.naming import unused_name
from tss.explain.notation import PART_NAMES
from tss.rule_format.dyadic import dyadic_target
from tss.rule_format.system import System
from tss.rule_format.violations import SourceDependence
from tss.syntax.built_in_layout import with_calls_shown
from tss.syntax.names import undecorated
from tss.syntax.printer import variable_name

ENTRY = ManualEntry(
    code="source-dependence",
    finds="A variable in a premise's dyadic source that is not in the rule's; "
    "or one in the rule's dyadic target that "
    "is neither there nor in a premise's target. Or a bound name that escapes from its binder.",
    matters="Such a variable can be any closed term, and there are infinitely many.",
    example="var x, y\nop f(_)\nrule Any: f(x) --y--> f(x)",
    fix="Replace it with a bound variable, or add a premise that binds it. For a bound name, "
    "add the missing freshness condition.",
)

_SUGGESTIONS = 3


def describe(violation: SourceDependence, system: System, site: RuleSite) -> Diagnostic:
    rule, place, variable, prop = violation.rule, violation.place, violation.variable, system.prop
    name, origin = site.unit.printer.term(variable), listing(PART_NAMES[part] for part in sorted(prop.origin))
    if place is None:
        part = _holder(variable, rule.conclusion, prop)
        role = (
            f"the {PART_NAMES[part]} `{name}`"
            if rule.conclusion.args[part] is variable
            else f"`{name}` in the {PART_NAMES[part]}"
        )
        message, parts = f"nothing determines {role}", prop.destination
        label = f"occurs neither in the {origin} nor in what a premise yields"
    else:
        message = f"this premise starts from `{name}`, which is not in the rule's {origin}"
        parts = prop.origin
        label = f"does not occur in the {origin} of the conclusion"
    if variable in with_calls_shown(system.source(rule.conclusion)).variables:
        label = f"is in the {origin} only inside a call, whose value does not determine it"
    related = (Related(site.parts(None, prop.origin), f"the rule's {origin}"),)
    location, fixes = site.variable(variable, place, parts), partial(_fixes, violation, system, site)
    return Diagnostic(
        code=ENTRY.code,
        severity=Severity.WARNING,
        message=message,
        location=location,
        rule=rule.name,
        label=label,
        related=related,
        fixes=fixes,
    )


def _holder(variable: Var, conclusion: App, prop: Property) -> int:
    """Gives the part of the destination that it is written in."""
    parts = ((part, conclusion.args[part]) for part in prop.destination)
    return next(
        part for part, term in parts if variable in (*term.variables, *with_calls_shown(term).variables)
    )


def _fixes(violation: SourceDependence, system: System, site: RuleSite) -> Iterator[Fix]:
    rule, variable, prop = violation.rule, violation.variable, system.prop
    premises = system.premises(rule)
    yielded = variables_of(dyadic_target(p.formula, prop) for _, p in premises if not p.bound)
    bound = system.source(rule.conclusion).variables + (yielded if violation.place is None else ())
    # A look-ahead variable keeps its place as the target of the premise that binds it.
    regions = (
        [s for place, _ in premises for s in site.part_spans(place, prop.origin)]
        if variable in yielded
        else None
    )
    candidates = [v for v in dict.fromkeys(bound) if _can_replace(v, variable)]
    used = rule.conclusion.args[TARGET].variables
    candidates.sort(key=lambda v: (_decoration(v) != _decoration(variable), v in used, v not in yielded))
    for other in candidates[:_SUGGESTIONS] if site.occurrences(variable, regions) else ():
        edits = tuple(site.replace(span, other.name) for span in site.occurrences(variable, regions))
        yield Fix(f"Replace `{variable_name(variable)}` with `{other.name}`", edits)
    if (
        violation.place is None
        and not is_wildcard(variable)
        and (premise := _binding_premise(violation, system, site))
    ):
        shown = site.unit.printer.formula(premise)
        yield Fix(f"Add the premise `{shown}`", (site.add_premise(shown),))


def _can_replace(other: Var, variable: Var) -> bool:
    is_named = not other.subscript and not other.stands_for and not is_wildcard(other)
    is_alike = other.is_parameter == variable.is_parameter and is_subsort(other.sort, variable.sort)
    return is_named and is_alike and other is not variable


def _decoration(variable: Var) -> str:
    return variable.name.removeprefix(undecorated(variable.name))


def _binding_premise(violation: SourceDependence, system: System, site: RuleSite) -> App | None:
    """Makes a premise like the conclusion, which starts from a variable of the origin and yields this one."""
    conclusion, prop = violation.rule.conclusion, system.prop
    args: list[Term] = list(conclusion.args)
    sorts = site.unit.scope.sorts_of(conclusion)
    inner = [
        (part, v)
        for part in prop.origin
        for v in args[part].variables
        if not v.is_parameter
        and v is not args[part]
        and not is_wildcard(v)
        and is_subsort(v.sort, sorts[part])
    ]
    if not inner:
        return None
    # `y'` should come from `y`, and from nothing that another premise already starts from.
    moving = variables_of(
        p.formula.args[part] for _, p in system.premises(violation.rule) for part in prop.origin
    )
    stem = violation.variable.name.rstrip("'")
    asked_part, asked = min(inner, key=lambda found: (found[1].name != stem, found[1] in moving))
    args[asked_part] = asked
    holder = _holder(violation.variable, conclusion, prop)
    for part in (SOURCE, LABEL, TARGET):
        if part == holder:
            args[part] = violation.variable
        elif (
            part not in prop.origin
            and args[part] is not BLANK
            and (part != LABEL or violation.variable in args[part].variables)
        ):
            taken = site.names_in_use | {v.name for arg in args for v in arg.variables}
            args[part] = Var(unused_name(sorts[part], site.unit.scope, taken), sorts[part])
    is_writable = all(site.unit.scope.lookup(v.name) or v.stands_for for v in variables_of(args))
    fits = may_be_of_sort(violation.variable, sorts[holder])
    return App(conclusion.symbol, tuple(args)) if is_writable and fits else None
