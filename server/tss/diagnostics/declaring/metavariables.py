"""Undeclared metavariables of productions and judgements.

An undeclared word there is a token, so `P + Q` declares a constant of three tokens, and the error shows
elsewhere. The words that look like metavariables are given sorts, and the file is read to see if that helps.
"""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping
from itertools import islice
from typing import NamedTuple

from tss.diagnostics.declaring import habits
from tss.diagnostics.declaring.drafts import Draft
from tss.diagnostics.declaring.unknowns import BINDING_LETTERS, is_letter
from tss.syntax.declarations import Declaration
from tss.syntax.names import begins_with_greek, undecorated
from tss.syntax.pieces import Piece
from tss.syntax.scope import Scope

_MOST_LETTERS = 12
_MOST_TRIALS = 10
_ORDER = "(?:[<>]=?|[≤≥])"
"""A letter that a rule compares with a numeral is a number."""
_SHORT_WORDS = ("if", "in", "do", "of", "or", "to", "be", "as", "fi", "od", "fn", "tt", "ff", "ok")


class Suspect(NamedTuple):
    letter: str
    declaration: Declaration
    is_alone: bool
    """It is a whole production, so it is not of the sort that has it."""
    is_bound: bool
    is_edge: bool
    """It is the last operand of a production, or the source of a judgement."""


def suspects_in(declarations: list[Declaration], scope: Scope) -> list[Suspect]:
    found = []
    for declaration in declarations:
        stated = [word.text for word in declaration.mentions] if declaration.keyword == "function" else []
        missing = [name for name in stated if is_letter(name) and not scope.lookup(name)]
        found += [Suspect(undecorated(name), declaration, False, False, False) for name in missing]
        rows = [(each.pieces, each.binds) for each in declaration.productions] or [(declaration.pieces, ())]
        for pieces, binds in rows:
            bound = {undecorated(each.name.text) for each in binds}
            for n in range(len(pieces)):
                if letter := _letter_at(pieces, n, scope):
                    is_edge = n == (len(pieces) - 1 if declaration.productions else 0)
                    found.append(Suspect(letter, declaration, len(pieces) == 1, letter in bound, is_edge))
    return found


def _letter_at(pieces: tuple[Piece, ...], n: int, scope: Scope) -> str | None:
    word = pieces[n].text
    following = pieces[n + 1] if n + 1 < len(pieces) else None
    if begins_with_greek(word) and word[0] in BINDING_LETTERS and word[1].isalpha():
        word = word[1:]
    elif following and (
        (following.text == "(" and following.span.start == pieces[n].span.end)
        or (word in BINDING_LETTERS and following.text[0].isalpha())
    ):
        return None
    stem = undecorated(word)
    site = scope.sites.get(stem)
    is_declared = site is not None and (
        site.declaration.keyword != "sort" or site.declared is site.declaration.subject
    )
    is_suffix = n > 0 and pieces[n - 1].text.endswith("_")
    is_initials = len(stem) == 2 and stem.islower() and stem not in _SHORT_WORDS
    is_decorated = (stem != word and stem.isalpha()) or (
        is_initials and any(habits.is_initial(stem, sort) for sort in habits.unused(scope))
    )
    return (
        stem
        if (is_letter(word) or is_decorated) and not (pieces[n].is_quoted or is_declared or is_suffix)
        else None
    )


def with_metavariables(draft: Draft) -> Draft | None:
    """Gives the draft with the fewest invalid declarations, which may be no better than this one."""
    scope = draft.scope
    suspects = suspects_in(draft.file.declarations, scope)
    letters = list(dict.fromkeys(each.letter for each in suspects))
    if not letters or len(letters) > _MOST_LETTERS:
        return None
    options: dict[str, list[str]] = {}
    # A letter that is its sort's initial is settled first, so that its neighbours can follow it.
    for letter in sorted(
        letters, key=lambda x: not any(habits.is_initial(x, s) for s in scope.declared_sorts)
    ):
        own = [each for each in suspects if each.letter == letter]
        options[letter] = _sorts_for(letter, own, scope, {x: sorts[0] for x, sorts in options.items()})
        if any(
            re.search(rf"\b{letter}\s*{_ORDER}\s*\d|\d\s*{_ORDER}\s*{letter}\b", d.text)
            for d in draft.invalid
        ):
            options[letter].insert(0, habits.numbers(scope))
    best = {letter: options[letter][0] for letter in letters}
    tried = [_declaring(draft, best)]
    for letter, sort in islice(_changes(options), _MOST_TRIALS):
        fewest = min(len(each.invalid) for each in tried)
        if not fewest:
            break
        changed = {x: own for x, own in (best | {letter: sort}).items() if own}
        tried.append(_declaring(draft, changed))
        if len(tried[-1].invalid) < fewest:
            best = changed
    return min((each for each in tried if each is not draft), key=harm)


def harm(draft: Draft) -> tuple[int, int]:
    """A broken sort or judgement is worse than any number of broken rules."""
    return sum(each.keyword in ("sort", "judgement") for each in draft.invalid), len(draft.invalid)


def _changes(options: Mapping[str, list[str]]) -> Iterator[tuple[str, str]]:
    """A letter may have another sort, or with the empty one be a token after all."""
    yield from ((letter, sorts[1]) for letter, sorts in options.items() if len(sorts) > 1)
    yield from ((letter, "") for letter in options)
    yield from ((letter, sort) for letter, sorts in options.items() for sort in sorts[2:])


def _declaring(draft: Draft, sorts: Mapping[str, str]) -> Draft:
    return draft.adding(
        [each for letter, sort in sorts.items() for each in habits.declared(letter, sort, draft.scope)]
    )


def _sorts_for(letter: str, uses: list[Suspect], scope: Scope, settled: Mapping[str, str]) -> list[str]:
    owners = [use.declaration.subject.name for use in uses if use.declaration.productions]
    barred = {use.declaration.subject.name for use in uses if use.is_alone and use.declaration.productions}
    is_bound = any(use.is_bound for use in uses)
    sorts = [s for s in habits.ranges(scope) if s not in barred and (not is_bound or s in scope.sorts)]
    free = [sort for sort in habits.unused(scope) if sort in sorts and sort not in settled.values()]
    known = habits.letters(scope) | dict(settled)
    is_new_set = (
        is_bound or bool(barred) or (letter in habits.ACTIONS and not any(use.is_edge for use in uses))
    )
    likely = [
        *(sort for sort in free if habits.is_initial(letter, sort)),
        *([habits.numbers(scope)] if letter in habits.NUMBERS and not is_bound else []),
        *(
            own
            for x, own in settled.items()
            if habits.are_neighbours(letter, x)
            and own not in barred
            and (own in sorts or own not in scope.sites)
        ),
        *(
            sort
            for sort in free
            if (sort in scope.sorts) == is_new_set and (sort in scope.sorts or sort in owners)
        ),
        *(sort for sort in free if sort not in owners),
        *(own for x, own in known.items() if habits.are_neighbours(letter, x) and own in sorts),
        *(sort for sort in sorts if habits.is_initial(letter, sort)),
        *([habits.new_set(letter, scope)] if is_new_set else []),
        *(sort for sort in (*owners, *free, *sorts) if sort in sorts),
    ]
    return list(dict.fromkeys(likely)) or [habits.ANY_TERM]
