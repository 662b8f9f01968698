"""Turns the errors that reading found into diagnostics. Each of their codes has a file of its own."""

from collections.abc import Iterator
from functools import partial

from tss.diagnostics import (
    rule_names,
    syntax_error,
    undeclared_name,
)
from tss.diagnostics.edits import Edit, Fix
from tss.diagnostics.model import Diagnostic, Related, Severity, in_first_file
from tss.diagnostics.other_readings import has_other_reading
from tss.syntax.unit import Error, Unit


def syntax_diagnostics(unit: Unit) -> list[Diagnostic]:
    """These need no check, and so can follow each keystroke."""
    return in_first_file(unit, (_described(unit, error) for error in unit.errors))


def _described(unit: Unit, error: Error) -> Diagnostic:
    placed, problem, other = error
    problem = undeclared_name.with_all_names(unit, placed, problem)
    return Diagnostic(
        code=problem.code,
        severity=Severity.ERROR,
        message=problem.message,
        location=placed.locate(problem.span),
        rule=placed.declaration.subject.name if placed.declaration.keyword == "rule" else None,
        related=(Related(other, "the other is here"),) if other else (),
        help=problem.help,
        fixes=partial(_fixes, unit, error),
    )


def _fixes(unit: Unit, error: Error) -> Iterator[Fix]:
    placed, problem, _ = error
    corrections = [
        Fix(title, (Edit(placed.locate(span), text),), safe=safe and not has_other_reading(unit, placed))
        for title, span, text, safe in problem.corrections
    ]
    if problem.overindented:
        yield from corrections
        yield syntax_error.outdent(unit, placed, problem.overindented)
    elif problem.code == "duplicate-name" and placed.declaration.keyword == "rule":
        yield rule_names.renamed(unit, placed)
    else:
        yield from undeclared_name.fixes(unit, placed, problem, corrections)
