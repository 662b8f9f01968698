"""Whole fixes for undeclared names: one that declares them all, and the other choices for the first."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterator, Sequence

from tss.diagnostics.declaring import habits
from tss.diagnostics.declaring.drafts import Addition, Draft, merged
from tss.diagnostics.declaring.meanings import Meaning, Meanings, key_of
from tss.diagnostics.declaring.metavariables import harm, with_metavariables
from tss.diagnostics.declaring.unknowns import Unknown, listed, unknowns_in
from tss.diagnostics.edits import Fix
from tss.syntax.declarations import Declaration
from tss.syntax.unit import Placed

_MOST_RULES = 200
_MOST_CHOICES = 5
_MOST_TRIALS = 8

_LONGEST_TITLE = 70
_SHORTEST_TYPO = 3


def for_rule(draft: Draft, user: Placed) -> Iterator[Fix]:
    """Each declares all that the rules lack. They differ in what they make of this one's names."""
    own = unknowns_in(user.declaration, draft.scope)
    if not own:
        return
    meanings = Meanings(draft, _unknowns(draft, own))
    keys = list(dict.fromkeys(key_of(unknown, draft.scope) for unknown in own))
    best = {key: choices[0] for key, choices in meanings.of.items()}
    others = [(n, key, each) for key in keys for n, each in enumerate(meanings.of[key][1:])]
    # How an operator groups is the choice that is most often wrong.
    others.sort(key=lambda other: (" " not in other[1], other[0]))
    plans: list[tuple[Meaning | None, dict[str, Meaning]]] = [(None, best)]
    plans += [(each, best | {key: each}) for _, key, each in others]
    fixes: list[tuple[bool, Fix]] = []
    for changed, plan in plans[:_MOST_TRIALS]:
        result = draft.adding([each for meaning in plan.values() for each in meaning.additions])
        is_valid = all(each.text != user.declaration.text for each in result.invalid)
        if is_valid or (changed is None and _is_progress(result, user.declaration)):
            fixes.append((is_valid, Fix(_title(changed, plan, meanings, result), result.edits_to(user.file))))
        if len(fixes) == _MOST_CHOICES:
            break
    yield from (fix for _, fix in sorted(fixes, key=lambda pair: not pair[0]))


def _is_progress(result: Draft, user: Declaration) -> bool:
    """The rule may have another fault, which declaring its names brings to light."""
    is_sound = all(each.keyword in ("rule", "define", "check", "") for each in result.invalid)
    return is_sound and not unknowns_in(user, result.scope)


def _title(changed: Meaning | None, plan: dict[str, Meaning], meanings: Meanings, result: Draft) -> str:
    if len(plan) == 1:
        return next(iter(plan.values())).title
    # A lone operator is shown with how it groups, as it is in the fixes that follow.
    operators = [meaning for key, meaning in plan.items() if " " in key and meaning.detail]
    shown = changed or (operators[0] if len(operators) == 1 else None)
    if shown is None:
        return _summary(result)
    return f"Declare {listed([meanings.shown(key) for key in meanings.in_order])}{shown.detail}"


def _summary(draft: Draft) -> str:
    additions = merged(draft.added)
    if len(whole := f"Declare {listed([str(each) for each in additions])}") <= _LONGEST_TITLE:
        return whole
    return f"Declare {listed([_name_of(each) for each in dict.fromkeys(draft.added)])}"


def _name_of(addition: Addition) -> str:
    if addition.keyword == "op" and addition.text.startswith('"'):
        return addition.text.split('"')[1]
    return addition.text.split(" [")[0].split(" ::=")[0]


def _unknowns(draft: Draft, own: Sequence[Unknown] = ()) -> list[Unknown]:
    """Gives those of all the rules, but for the ones elsewhere that look like typos."""
    scope = draft.scope
    found = [each for declaration in draft.invalid[:_MOST_RULES] for each in unknowns_in(declaration, scope)]
    counts = Counter(key_of(each, scope) for each in found)
    wanted = {key_of(each, scope) for each in own}

    def is_meant(unknown: Unknown) -> bool:
        key = key_of(unknown, scope)
        if key in wanted or counts[key] > 1:
            return True
        return len(unknown.name) < _SHORTEST_TYPO or scope.speller.nearest(unknown.name) is None

    return [each for each in found or own if is_meant(each)]


def _with_rules_mended(draft: Draft) -> Draft:
    """Goes on to declare what the rules lack, unless that does harm."""
    if not (unknowns := _unknowns(draft)):
        return draft
    meanings = Meanings(draft, unknowns).of.values()
    result = draft.adding([each for choices in meanings for each in choices[0].additions])
    return result if harm(result) <= harm(draft) else draft


def for_metavariables(draft: Draft, user: Placed) -> Iterator[Fix]:
    """A letter may well be meant as a token, so this must do better than leaving it one."""
    if (declared := with_metavariables(draft)) is None:
        return
    result = _with_rules_mended(declared)
    is_mended = all(each.text != user.declaration.text for each in result.invalid)
    if is_mended and (harm(declared) < harm(draft) or harm(result) < harm(_with_rules_mended(draft))):
        yield Fix(_summary(result), result.edits_to(user.file))


def for_set(draft: Draft, user: Placed, name: str) -> Iterator[Fix]:
    """Declares a sort or a set, with the members or productions that the rules give it."""
    if name in draft.scope.sites:
        return
    kinds = [_as_set(draft, name)]
    if user.declaration.keyword not in ("param", "relation"):
        kinds.insert(habits.looks_like_a_set(name), _as_sort(draft, name))
    for title, result in sorted(kinds, key=lambda kind: harm(kind[1])):
        names = [_name_of(each) for each in dict.fromkeys(result.added[1:])]
        yield Fix(f"{title}, with {listed(names)}" if names else title, result.edits_to(user.file))


def _as_set(draft: Draft, name: str) -> tuple[str, Draft]:
    return f"Declare the set `{name}`", _with_rules_mended(draft.adding([Addition("set", name)]))


def _as_sort(draft: Draft, name: str) -> tuple[str, Draft]:
    """A sort needs a production. It starts with a constant, which goes again if the rules give it one."""
    scope = draft.scope
    seed = next(c for c in ("nil", *(f"nil{n}" for n in range(len(scope.sites) + 1))) if c not in scope.sites)
    result = _with_rules_mended(draft.adding([Addition("sort", f"{name} ::= {seed}")]))
    if seed not in draft.text:
        result = result.without(rf"(?<=sort {re.escape(name)} ::= ){seed}\s+\| ")
    return f"Declare the sort `{name}`", result


def for_relation(draft: Draft, user: Placed, name: str) -> Iterator[Fix]:
    """This is for a `check` line, which does not show whether the relation is a family."""
    result = _with_rules_mended(draft)
    if name not in result.scope.relations:
        result = draft.adding([Addition("relation", name)])
    is_alone = len(result.added) == 1 and result.added[0].keyword == "relation"
    title = f"Declare the relation `{result.added[0].text}`" if is_alone else _summary(result)
    yield Fix(title, result.edits_to(user.file))
