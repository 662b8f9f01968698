"""Puts parsed rules together into a specification, and finds the errors that take two declarations."""

from collections import Counter
from collections.abc import Iterator, Mapping
from typing import NamedTuple

from tss.core.formulas import BLANK, DEFAULT, LABEL, Relation, is_transition
from tss.core.properties import CHECKABLE, FINITE_BRANCHING
from tss.core.rules import Rule
from tss.core.specification import Specification
from tss.core.symbols import PredicateSymbol, RelationSymbol
from tss.syntax.damage import Damage
from tss.syntax.declarations import Declaration, Kind
from tss.syntax.problems import Problem, Role, Span, Undeclared, undeclared
from tss.syntax.rule_parser import WrittenRule
from tss.syntax.scope import NameInfo, Scope
from tss.syntax.spelling import nearest
from tss.syntax.unit import Check, Error, Location, Placed, SourceFile


class Assembly(NamedTuple):
    specification: Specification
    rules: dict[str, Rule]
    checks: list[Check]
    errors: list[Error]


class _Arrow(NamedTuple):
    relation: str
    has_label: bool
    span: Span


def assemble(
    files: list[SourceFile],
    scope: Scope,
    written: Mapping[Declaration, WrittenRule],
    errors: list[Error],
    damage: Damage,
) -> Assembly:
    """The given errors are those of single declarations. More may be added."""
    rules = {w.rule.name: w.rule for w in written.values()}
    labelled = set().union(*{w.labelling for w in written.values()})
    errors = list(errors)
    if len(rules) < len(written) or len({name for name, _ in labelled}) < len(labelled):
        rules, labelled = _without_conflicts(files, written, errors)
    damaged = damage.of([error.placed.declaration for error in errors])
    incomplete = set().union(*filter(None, damaged))
    check_lines = _check_lines(files[0])
    uses_default = (
        any(name == DEFAULT for name, _ in labelled)
        or RelationSymbol(DEFAULT) in incomplete
        or DEFAULT in scope.relation_sites
        or any(word.text == DEFAULT for line in check_lines for word in line.declaration.mentions)
        or (None in damaged and len(scope.relations) == 1)
    )
    relations = {
        name: _relation(entry, scope, has_labels=(name, False) not in labelled)
        for name, entry in scope.relations.items()
        if name != DEFAULT or uses_default
    }
    if None in damaged:
        incomplete |= {relation.symbol for relation in relations.values()}
        predicates = (entry.name for entry in scope.names.values() if entry.kind is Kind.PREDICATE)
        incomplete |= {PredicateSymbol(name) for name in predicates}
    checks = list(_checks(check_lines, relations, scope, errors))
    if not check_lines:
        checks = [Check(name, FINITE_BRANCHING, None) for name in relations]
    return Assembly(
        Specification(scope.signature(relations), tuple(rules.values()), frozenset(incomplete)),
        rules,
        checks,
        errors,
    )


def _relation(entry: NameInfo, scope: Scope, *, has_labels: bool) -> Relation:
    """Without a judgement, it is the rules that show whether a relation has labels."""
    judgement = scope.judgements.get(RelationSymbol(entry.name))
    if judgement is None:
        return Relation(entry.name, entry.sorts, has_labels)
    *indices, source, label, target = judgement.sorts
    return Relation(entry.name, tuple(indices), judgement.is_labelled, (source, label, target))


def _without_conflicts(
    files: list[SourceFile], written: Mapping[Declaration, WrittenRule], errors: list[Error]
) -> tuple[dict[str, Rule], set[tuple[str, bool]]]:
    """Leaves out rules that repeat a name or label a relation as the fewer do, and adds their errors."""
    placed = [
        (p, written[p.declaration]) for file in files for p in file.placed() if p.declaration in written
    ]
    votes = Counter((name, has_label) for _, w in placed for name, has_label, _ in _arrows(w))
    usual: dict[str, bool] = {}
    for (name, has_label), _ in votes.most_common():
        usual.setdefault(name, has_label)
    examples = {(name, has): p.locate(span) for p, w in reversed(placed) for name, has, span in _arrows(w)}
    rules: dict[str, Rule] = {}
    names: dict[str, Location] = {}
    for place, w in placed:
        rule, name_span = w.rule, place.declaration.subject.span
        if odd := next((arrow for arrow in _arrows(w) if usual[arrow.relation] != arrow.has_label), None):
            name, has_label, span = odd
            state = (
                "has a label here, but none elsewhere"
                if has_label
                else "has no label here, but has elsewhere"
            )
            problem = Problem("label-mismatch", f"the relation `{name}` {state}", span)
            errors.append(Error(place, problem, examples[name, not has_label]))
        elif not rules.setdefault(rule.name, rule).says_the_same_as(rule):
            problem = Problem("duplicate-name", f"there is already a different rule `{rule.name}`", name_span)
            errors.append(Error(place, problem, names[rule.name]))
        else:
            names.setdefault(rule.name, place.locate(name_span))
    return rules, set(usual.items())


def _arrows(written: WrittenRule) -> Iterator[_Arrow]:
    formulas = (*(premise.formula for premise in written.rule.premises), written.rule.conclusion)
    for formula, place in zip(formulas, (*written.premises, written.conclusion), strict=True):
        if is_transition(formula) and place.arrow:
            yield _Arrow(formula.name, has_label=formula.args[LABEL] is not BLANK, span=place.arrow)


def _check_lines(file: SourceFile) -> list[Placed]:
    """Invalid ones count too, as their author did not want the default check."""
    return [
        Placed(file, start, d)
        for start, d in zip(file.starts, file.declarations, strict=True)
        if d.keyword == "check" or (d.problem and d.text.lower().startswith("check"))
    ]


def _checks(
    lines: list[Placed], relations: Mapping[str, Relation], scope: Scope, errors: list[Error]
) -> Iterator[Check]:
    for line in lines:
        names = [word.text for word in line.declaration.mentions] or list(relations)
        for word in line.declaration.mentions:
            if word.text not in relations and word.text not in scope.relation_sites:
                use, guess = Undeclared(word.text, Role.RELATION), nearest(word.text, relations)
                errors.append(Error(line, undeclared("a declared relation", use, word.span, guess)))
        for word in line.declaration.properties:
            yield from (
                Check(n, CHECKABLE[word.text], line.locate(word.span)) for n in names if n in relations
            )
