"""Reads the `binds` attributes of a file's productions, and checks that its sorts can bear them."""

from collections.abc import Sequence

from tss.core.binders import Binder, Binds
from tss.core.grammar import Applied, Grammar, alternatives_of, sorts_inside
from tss.core.sorts import ConstantSet, is_numeric
from tss.syntax.context_holes import HoleCounts
from tss.syntax.declarations import Kind
from tss.syntax.pieces import Piece, WrittenBinds
from tss.syntax.problems import change_to, invalid
from tss.syntax.spelling import nearest
from tss.syntax.uses import Use
from tss.syntax.vocabulary import Item, Vocabulary, name_of


def binder_of(
    operator: str,
    items: Sequence[Item],
    written: Sequence[WrittenBinds],
    vocabulary: Vocabulary,
    uses: list[Use],
) -> Binder:
    """Adds the holes that the attributes name to `uses`."""
    holes = [item for item in items if item.is_hole]
    for word in (word for each in written for word in (each.name, *each.scope)):
        if found := vocabulary.hole(word.text, word.span):
            uses.append(found[1])
    binds: dict[int, Binds] = {}
    places = [_place_of(each.name, holes) for each in written]
    for place, each in zip(places, written, strict=True):
        if place in binds:
            advice = f"list all its scopes in one attribute, as in `binds {each.name.text} in e1 e2`"
            raise invalid("syntax", f"`{each.name.text}` is bound twice", each.name.span, help=advice)
        names = _names_bound_by(each.name, holes[place], vocabulary)
        binds[place] = Binds(place, names, _scope(each, holes, places))
    return Binder(operator, len(holes), tuple(sorted(binds.values())))


def _place_of(word: Piece, holes: Sequence[Item]) -> int:
    places = [n for n, hole in enumerate(holes) if hole.text == word.text]
    if len(places) > 1:
        message = f"this production has several holes called `{word.text}`"
        advice = f"tell them apart, as `{word.text}1` and `{word.text}2`"
        raise invalid("syntax", message, word.span, help=advice)
    if not places:
        texts = dict.fromkeys(hole.text for hole in holes)
        guess = nearest(word.text, texts)
        advice = f"name one of {', '.join(f'`{text}`' for text in texts)}; a hole is a declared variable"
        corrections = [change_to(guess, word.span)] if guess else []
        message = f"`{word.text}` is not a hole of this production"
        raise invalid("syntax", message, word.span, *corrections, help=advice)
    return places[0]


def _names_bound_by(word: Piece, hole: Item, vocabulary: Vocabulary) -> ConstantSet:
    sort, found = hole.sort, vocabulary.hole(word.text, word.span)
    advice = f"declare `set Name` and `param {word.text} in Name`"
    if found is None or found[1].kind is not Kind.PARAMETER:
        fault = "is not a parameter"
        if found and found[1].kind is Kind.VARIABLE and isinstance(sort, str):
            fault = f"ranges over the sort `{sort}`"
        elif not found or found[1].kind is not Kind.VARIABLE:
            advice = "write a parameter in the production, after `set Name` and `param x in Name`"
    elif not isinstance(sort, ConstantSet) or is_numeric(sort):
        fault = "ranges over numbers"
    elif sort.is_finite:
        fault = f"ranges over the finite set `{sort.name}`"
        advice = (
            f"a bound name can always be renamed to a new one, so end the members of `{sort.name}` with `...`"
        )
    else:
        return sort
    message = f"only a parameter of an infinite set of names can be bound, and `{word.text}` {fault}"
    raise invalid("syntax", message, word.span, help=advice)


def _scope(written: WrittenBinds, holes: Sequence[Item], binding: Sequence[int]) -> tuple[int, ...]:
    scope: list[int] = []
    for word in written.scope:
        place = _place_of(word, holes)
        if place in scope:
            raise invalid("syntax", f"`{word.text}` is named twice", word.span, help="name it once")
        if place in binding:
            message = f"`{word.text}` is a binding position, so nothing can be bound in it"
            raise invalid(
                "syntax", message, word.span, help="after `in`, name the holes that may use the name"
            )
        scope.append(place)
    return tuple(sorted(scope))


def check_binding_positions(binder: Binder, holes: Sequence[Item]) -> None:
    """The holes are those of another production for the binder's operator."""
    for place, names, _ in binder.binds:
        if (hole := holes[place]).sort is not names:
            message = f"`{binder.name}` binds a name of `{names.name}` here, in every production that has it"
            raise invalid("syntax", message, hole.span, help=f"write a parameter of `{names.name}`")


def check_scopes(
    binder: Binder, production: Applied, holes: Sequence[Item], grammar: Grammar, counts: HoleCounts
) -> None:
    """Renaming a bound name must keep a term in its sort, and filling a context must capture nothing."""
    for each in binder.binds:
        for place in each.scope:
            sort, hole = production.args[place], holes[place]
            if counts.of_sort(sort) - {0}:
                message = f"a context's hole cannot stand where `{holes[each.place].text}` is bound"
                advice = "leave this production out, and write a rule that reduces under the binder"
                raise invalid("syntax", message, hole.span, help=advice)
            for inner in sorts_inside(grammar.sort(sort)):
                alternatives = alternatives_of(inner)
                listed = [member for member in alternatives.members if member.sort is each.names]
                if listed and each.names not in alternatives.sets:
                    member, names = listed[0].name, each.names.name
                    message = (
                        f"names of `{names}` are bound in `{hole.text}`, but `{name_of(sort)}` has a place "
                        f"that takes `{member}` and not every other name"
                    )
                    advice = (
                        f"a bound name can be renamed: write a parameter of `{names}` for `{member}` in the "
                        f"productions, or take `{member}` out of `{names}`"
                    )
                    raise invalid("syntax", message, hole.span, help=advice)
