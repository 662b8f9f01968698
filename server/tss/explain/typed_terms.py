"""Reads the term, the index and the relations that a user asks to run, and says what is wrong with them."""

from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple

from tss.core.budget import OutOfSteps
from tss.core.builtins import Undecided
from tss.core.conditions import Definition
from tss.core.evaluation import Evaluator
from tss.core.formulas import SOURCE, Relation
from tss.core.functions import DefinedFunction, is_call
from tss.core.signature import is_of_sort, some_member
from tss.core.sorts import TERM, ConstantSet, Integers, Sort
from tss.core.substitution import substitute
from tss.core.terms import Member, Term, Var
from tss.core.wildcards import is_wildcard
from tss.engine.stepping.compiled.functions import Functions
from tss.engine.stepping.cuts import Unevaluated
from tss.engine.stepping.indices import indices_for
from tss.explain.blocks import listing
from tss.explain.misfits import why_not_of_sort
from tss.explain.quoting import shortened
from tss.explain.typed_members import member_for
from tss.syntax.problems import Invalid
from tss.syntax.spelling import nearest
from tss.syntax.term_parser import term_with_calls
from tss.syntax.unit import Unit


class CannotRun(Exception):
    """The file, the term or an option is not valid. The message says how."""


class Request(NamedTuple):
    """What a user asks to run."""

    term: Term
    given_index: Term | None
    relations: list[Relation]
    """These are all that were asked for. The term and the index fit at least one of them, if there is any."""
    unit: Unit
    """This prints bound names as they were typed."""


def request(unit: Unit, text: str, names: Sequence[str], index: str | None, effort: int) -> Request:
    """Without names, all the relations are asked for."""
    _require_no_errors(unit)
    relations = relations_named(unit, names)
    term, unit = typed_term(unit, text, "term", effort, [relation.sorts[SOURCE] for relation in relations])
    index_sorts = [relation.indices[0] for relation in relations if len(relation.indices) == 1]
    given, unit = (None, unit) if index is None else typed_term(unit, index, "index", effort, index_sorts)
    usable = [relation for relation in relations if indices_for(relation, given) is not None]
    if given is not None and not any(relation.indices for relation in usable):
        raise CannotRun(_why_no_index(unit, given, relations))
    if usable and not any(is_of_sort(term, relation.sorts[SOURCE]) for relation in usable):
        wanted = [relation.sorts[SOURCE] for relation in usable]
        raise CannotRun(f"the term is ill-sorted: {why_not_of_sort(unit, term, wanted)}")
    return Request(term, given, relations, unit)


def _why_no_index(unit: Unit, index: Term, relations: Sequence[Relation]) -> str:
    families = [relation for relation in relations if relation.indices]
    if not families:
        asked = f"`{relations[0].name}` has none" if len(relations) == 1 else "no relation has one"
        return f"an index is given, but {asked}"
    if sorts := [family.indices[0] for family in families if len(family.indices) == 1]:
        return f"the index is ill-sorted: {why_not_of_sort(unit, index, sorts)}"
    shown = shortened(unit.printer.term(index))
    wanted = ", ".join(sort.name for sort in families[0].indices)
    return f"the index is ill-sorted: `{shown}` is not of the sorts `({wanted})`"


def has_a_term_as_index(relation: Relation) -> bool:
    """The other kind of index is a member of a set, such as a channel, and may change from step to step."""
    return any(not isinstance(sort, ConstantSet | Integers) for sort in relation.indices)


def advice_on_index(relations: Iterable[Relation], index: Term | None) -> str:
    """Gives words to add where the transitions of these relations could not all be found."""
    is_open = index is None and any(map(has_a_term_as_index, relations))
    return "; --index gives the index, which was left open" if is_open else ""


def closed_term(
    unit: Unit, text: str, what: str = "term", effort: int = 1, sorts: Sequence[Sort] = ()
) -> Term:
    return typed_term(unit, text, what, effort, sorts)[0]


def typed_term(unit: Unit, text: str, what: str, effort: int, sorts: Sequence[Sort]) -> tuple[Term, Unit]:
    """Gives the term, and a unit that knows its bound names. `what` is the name that messages give to it.

    Of several readings, the one is taken that has the first of the sorts. The term need not have any of them.
    """
    _require_no_errors(unit)
    readings: list[tuple[Term, Unit]] = []
    refusals: list[CannotRun] = []
    for sort in dict.fromkeys(sorts or [TERM]):
        try:
            readings.append(_read(unit, text, what, effort, sort))
        except CannotRun as refusal:
            refusals.append(refusal)
            continue
        if is_of_sort(readings[-1][0], sort):
            return readings[-1]
    if refusals:
        raise refusals[0]
    return readings[0]


def _require_no_errors(unit: Unit) -> None:
    if unit.errors:
        raise CannotRun("the file has errors, so its transitions are not known")


def _read(unit: Unit, text: str, what: str, effort: int, wanted: Sort) -> tuple[Term, Unit]:
    try:
        term = term_with_calls(" ".join(text.split()), unit.scope, wanted)
        term = substitute(term, {variable: _value_of(variable, what) for variable in term.variables})
        unit = unit.with_typed(term)
        return _evaluated(unit, term, what, Functions(effort)), unit
    except Invalid as error:
        raise CannotRun(f"in the {what}, column {error.problem.span.start + 1}: {error}") from None
    except OutOfSteps:
        raise CannotRun(f"the {what} is too large") from None


def _value_of(variable: Var, what: str) -> Member:
    name, sort = variable.name, variable.sort
    if is_wildcard(variable) and isinstance(sort, ConstantSet):
        # Only a binding position gives `_` a sort here, and nothing can use what it binds.
        return Member(sort, name)
    if not variable.is_parameter or variable.subscript is not None:
        raise CannotRun(f"the {what} must be closed, but `{name}` is a variable")
    if member := member_for(variable):
        return member
    advice = f"; use one, such as `{some_member(sort)}`" if sort.size else ""
    raise CannotRun(f"`{name}` is a parameter, and `{sort.name}` has no member without a name{advice}")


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
