"""Reads the term and the relations that a user asks to run, and says what is wrong with them."""

from collections.abc import Mapping, Sequence

from tss.core.budget import OutOfSteps
from tss.core.formulas import Relation
from tss.core.signature import some_member
from tss.core.terms import Term, Var
from tss.explain.blocks import listing
from tss.syntax.problems import Invalid
from tss.syntax.rule_parser import parse_term
from tss.syntax.spelling import nearest
from tss.syntax.unit import Unit


class CannotRun(Exception):
    """The file, the term or an option is not valid. The message says how."""


def closed_term(unit: Unit, text: str, what: str = "term") -> Term:
    """`what` is the name that messages give to the text."""
    if unit.errors:
        raise CannotRun("the file has errors, so its transitions are not known")
    try:
        term = parse_term(" ".join(text.split()), unit.scope)
    except Invalid as error:
        raise CannotRun(f"in the {what}, column {error.problem.span.start + 1}: {error}") from None
    except OutOfSteps:
        raise CannotRun(f"the {what} is too large") from None
    if not term.closed:
        raise CannotRun(f"the {what} must be closed, but {_why_open(term.variables[0])}")
    return term


def _why_open(variable: Var) -> str:
    if not variable.is_parameter:
        return f"`{variable.name}` is a variable"
    sort = variable.sort
    return f"`{variable.name}` is a parameter; use a member of `{sort.name}`, such as `{some_member(sort)}`"


def relations_named(unit: Unit, names: Sequence[str]) -> list[Relation]:
    """Gives all the relations if none is named."""
    relations = unit.specification.relations
    for name in names:
        if name not in relations:
            raise CannotRun(_no_such_relation(name, relations))
    return [relations[name] for name in dict.fromkeys(names or relations)]


def _no_such_relation(name: str, relations: Mapping[str, Relation]) -> str:
    family, _, _ = name.partition("(")
    if family in relations:
        return f"a relation is chosen by its name alone: write `{family}`"
    if guess := nearest(name, relations):
        return f"there is no relation `{name}`; did you mean `{guess}`?"
    declared = listing(f"`{relation}`" for relation in relations) or "none"
    return f"there is no relation `{name}`; the file has {declared}"
