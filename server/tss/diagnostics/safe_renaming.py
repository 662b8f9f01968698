"""Decides whether edits that rename a rule's variables leave its instances as they are.

The edited text is read back, and must be the same rule under a one-to-one renaming. That catches a new
name that means something else where it lands, such as a constant, a token or a keyword.
"""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

from tss.core.conditions import substitute_all
from tss.core.rules import Rule
from tss.core.signature import any_of_empty_sort
from tss.core.substitution import apply
from tss.core.terms import Var, variables_of
from tss.diagnostics.edits import Edit, apply_edits
from tss.diagnostics.sites import RuleSite
from tss.syntax.declarations import Declaration
from tss.syntax.definitions import scope_of
from tss.syntax.incremental import FileParser
from tss.syntax.names import names_in, normal, undecorated
from tss.syntax.problems import Invalid
from tss.syntax.rule_parser import parse_rule
from tss.syntax.scope import Scope
from tss.syntax.text import line_start
from tss.syntax.unit import Location, Placed, SourceFile, Unit


def is_safe_renaming(site: RuleSite, names: Mapping[Var, str], edits: Sequence[Edit]) -> bool:
    """Whether the edits give those variables those names, without subscripts, and change nothing else."""
    unit, rule = site.unit, site.rule
    renaming = {variable: Var(name, variable.sort) for variable, name in names.items()}
    renamed = _renamed(rule, renaming)
    return (
        _is_one_to_one(rule, renaming)
        # A subscript over an empty set leaves the rule with no instance, until it is dropped.
        and any_of_empty_sort(rule.variables) == any_of_empty_sort(renamed.variables)
        and not _may_be_declared_otherwise(unit, [*(v.name for v in names), *names.values()])
        and all(_reads_as(renamed, unit, copy.placed, edits) for copy in site.copies())
    )


def _renamed(rule: Rule, renaming: Mapping[Var, Var]) -> Rule:
    premises = tuple(
        replace(p, formula=apply(p.formula, renaming), conditions=substitute_all(p.conditions, renaming))
        for p in rule.premises
    )
    return Rule(
        rule.name, premises, apply(rule.conclusion, renaming), substitute_all(rule.conditions, renaming)
    )


def _is_one_to_one(rule: Rule, renaming: Mapping[Var, Var]) -> bool:
    """Whether each instance keeps its variables apart exactly where it did."""
    variables = {*rule.conclusion.variables, *variables_of(rule.conditions)}
    variables.update(variable for premise in rule.premises for variable in premise.variables)

    def stands_alone(subscripted: Var) -> bool:
        # `y_{j}` is many variables if a set binds `j`, and is `y_{i}` too in the instances where i = j.
        namesakes = [v for v in variables if v.subscript and v.name == subscripted.name]
        return subscripted.subscript in rule.variables and namesakes == [subscripted]

    images = {renaming.get(variable, variable) for variable in variables}
    return len(images) == len(variables) and all(stands_alone(v) for v in renaming if v.subscript)


def _may_be_declared_otherwise(unit: Unit, names: Sequence[str]) -> bool:
    """Whether an error hides a declaration that would make a constant, say, of one of these names."""
    stems = {undecorated(name) for name in names}
    for error in unit.errors:
        declaration = error.placed.declaration
        if declaration.keyword == "rule" and not error.problem.overindented:
            continue
        words = {undecorated(normal(word)) for word in names_in(declaration.text)}
        if "import" in words or not words.isdisjoint(stems):
            return True
    return False


def _reads_as(expected: Rule, unit: Unit, placed: Placed, edits: Sequence[Edit]) -> bool:
    # The indentation is kept, as it decides whether a keyword begins another declaration.
    file, start, end = placed.file, line_start(placed.file.text, placed.start), placed.locate().span.end
    own = [
        Edit(Location(file, span.shifted(-start)), text)
        for (edited, span), text in edits
        if edited is file and start <= span.start < end
    ]
    declarations = FileParser(file.key).parse(apply_edits(file.text[start:end], own)).declarations
    return len(declarations) == 1 and all(
        (rule := _read(declarations[0], scope)) is not None and rule.says_the_same_as(expected)
        for scope in _scopes(unit, placed)
    )


def _scopes(unit: Unit, placed: Placed) -> Iterator[Scope]:
    """An imported file that stands on its own must go on doing so, without its importer's names."""
    yield unit.scope
    if placed.file is not unit.file:
        own = scope_of([d for file in _with_imports(unit, placed.file) for d in _declaring(file)])
        if _read(placed.declaration, own):
            yield own


def _with_imports(unit: Unit, file: SourceFile) -> list[SourceFile]:
    found = [file]
    for importer in found:
        imported = (target for (key, _), target in unit.imports.items() if key == importer.key)
        found += [target for target in dict.fromkeys(imported) if target not in found]
    return found


def _declaring(file: SourceFile) -> Iterator[Declaration]:
    return (d for d in file.declarations if d.adds_to_scope)


def _read(declaration: Declaration, scope: Scope) -> Rule | None:
    try:
        return parse_rule(declaration, scope).rule if declaration.keyword == "rule" else None
    except Invalid:
        return None
