"""Reads the term, the index and the relations that a user asks to run, and says what is wrong with them.

A parameter's name in a typed term stands for a member of its set that the file does not name. It becomes a
constant of that set with the typed name, so it differs from every other member and is printed as typed. An
infinite set has room for it, since no rule can tell its unnamed members apart unless it mentions them.
"""

from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple

from tss.core.budget import OutOfSteps
from tss.core.builtins import Undecided
from tss.core.conditions import Definition
from tss.core.evaluation import Evaluator
from tss.core.formulas import SOURCE, Relation
from tss.core.functions import DefinedFunction, is_call
from tss.core.signature import is_of_sort, some_member
from tss.core.sorts import NAT, ConstantSet, Integers
from tss.core.substitution import substitute
from tss.core.terms import Member, Term, Var
from tss.core.traversal import subterms
from tss.engine.stepping.compiled.functions import Functions
from tss.engine.stepping.cuts import Unevaluated
from tss.engine.stepping.indices import indices_for
from tss.explain.blocks import listing
from tss.explain.misfits import why_not_of_sort
from tss.explain.quoting import shortened
from tss.syntax.problems import Invalid
from tss.syntax.rule_parser import parse_term
from tss.syntax.spelling import nearest
from tss.syntax.unit import Unit


class CannotRun(Exception):
    """The file, the term or an option is not valid. The message says how."""


class Request(NamedTuple):
    """What a user asks to run."""

    term: Term
    given_index: Term | None
    relations: list[Relation]
    """These are all that were asked for. The term and the index fit at least one of them, if there is any."""


def request(unit: Unit, text: str, names: Sequence[str], index: str | None, effort: int) -> Request:
    """Without names, all the relations are asked for."""
    term, relations = closed_term(unit, text, effort=effort), relations_named(unit, names)
    given = None if index is None else closed_term(unit, index, what="index", effort=effort)
    usable = [relation for relation in relations if indices_for(relation, given) is not None]
    if given is not None and not any(relation.indices for relation in usable):
        raise CannotRun(_why_no_index(unit, given, relations))
    if usable and not any(is_of_sort(term, relation.sorts[SOURCE]) for relation in usable):
        wanted = [relation.sorts[SOURCE] for relation in usable]
        raise CannotRun(f"the term is ill-sorted: {why_not_of_sort(unit, term, wanted)}")
    return Request(term, given, relations)


def _why_no_index(unit: Unit, index: Term, relations: Sequence[Relation]) -> str:
    families = [relation for relation in relations if relation.indices]
    if not families:
        asked = f"`{relations[0].name}` has none" if len(relations) == 1 else "no relation has one"
        return f"an index is given, but {asked}"
    if sorts := [family.indices[0] for family in families if len(family.indices) == 1]:
        return f"the index is ill-sorted: {why_not_of_sort(unit, index, sorts)}"
    wanted = ", ".join(sort.name for sort in families[0].indices)
    return (
        f"the index is ill-sorted: `{shortened(unit.printer.term(index))}` is not of the sorts `({wanted})`"
    )


def has_a_term_as_index(relation: Relation) -> bool:
    """The other kind of index is a member of a set, such as a channel, and may change from step to step."""
    return any(not isinstance(sort, ConstantSet | Integers) for sort in relation.indices)


def advice_on_index(relations: Iterable[Relation], index: Term | None) -> str:
    """Gives words to add where the transitions of these relations could not all be found."""
    is_open = index is None and any(map(has_a_term_as_index, relations))
    return "; --index gives the index, which was left open" if is_open else ""


def closed_term(unit: Unit, text: str, what: str = "term", effort: int = 1) -> Term:
    """`what` is the name that messages give to the text."""
    if unit.errors:
        raise CannotRun("the file has errors, so its transitions are not known")
    try:
        term = parse_term(" ".join(text.split()), unit.scope)
        term = substitute(term, {variable: _member_for(variable, what) for variable in term.variables})
        return _evaluated(unit, term, what, Functions(effort))
    except Invalid as error:
        raise CannotRun(f"in the {what}, column {error.problem.span.start + 1}: {error}") from None
    except OutOfSteps:
        raise CannotRun(f"the {what} is too large") from None


def _member_for(variable: Var, what: str) -> Member:
    name, sort = variable.name, variable.sort
    if not variable.is_parameter or variable.subscript is not None:
        raise CannotRun(f"the {what} must be closed, but `{name}` is a variable")
    if isinstance(sort, ConstantSet) and sort is not NAT and not sort.is_finite:
        return Member(sort, name)
    advice = f"; use one, such as `{some_member(sort)}`" if sort.size else ""
    raise CannotRun(f"`{name}` is a parameter, and `{sort.name}` has no member without a name{advice}")


def typed_names(term: Term) -> list[str]:
    """Gives the parameters' names that stand for members in the term."""
    # Subterms are shared, so each is visited only once.
    seen: set[Term] = set()
    for part in subterms(term, lambda inner: tuple([c for c in inner.children if c not in seen])):
        seen.add(part)
    members = (part for part in seen if isinstance(part, Member) and part.is_named)
    return sorted(m.name for m in members if isinstance(m.sort, ConstantSet) and m.name not in m.sort.named)


def _evaluated(unit: Unit, term: Term, what: str, functions: Functions) -> Term:
    """Each call is evaluated by itself, so that a message can say which one has no value."""
    if term.plain:
        return term
    call = term.with_children(tuple([_evaluated(unit, child, what, functions) for child in term.children]))
    if not is_call(call):
        return call
    try:
        is_defined_here = isinstance(call.symbol, DefinedFunction)
        value = functions.value_of_call(call) if is_defined_here else Evaluator().value(call)
    except Undecided:
        limit = functions.limit_behind([Definition(call, call)])
        if isinstance(limit, Unevaluated):
            raise CannotRun(f"in the {what}, {why_unevaluated(limit)}") from None
        value, fault = None, "depends on an abstract function or condition"
    else:
        fault = "is undefined"
    if value is None:
        raise CannotRun(f"in the {what}, `{shortened(unit.printer.term(call))}` {fault}")
    return value


def why_unevaluated(cut: Unevaluated) -> str:
    evaluation = f"the evaluation of `{cut.function.name}`"
    if cut.most_calls is None:
        return f"{evaluation} reached the fixed limit on the size of a term or a number"
    inside = "" if cut.innermost is cut.function else f" in `{cut.innermost.name}`"
    return f"{evaluation} reached its limit of {cut.most_calls:,} calls{inside}, which --effort raises"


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
