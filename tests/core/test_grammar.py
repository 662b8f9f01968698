"""What is derived from a grammar, against a naive reading of its productions."""

import random
from itertools import islice, product
from math import inf

import pytest

from tests.core.grammars import NAMES, SIDE, naively_holds, random_grammar, small_terms
from tss.core.collections import EMPTY, map_of, set_of
from tss.core.grammar import Applied, FiniteSetsOf, Grammar, Includes, MapsOf
from tss.core.members import smallest_members
from tss.core.signature import all_members, is_of_sort, nth_member, some_member
from tss.core.sorts import INT, NAT, TERM
from tss.core.subsorts import is_subsort, meet
from tss.core.substitution import substitute
from tss.core.terms import App, Member, numeral
from tss.evidence.opaque import evaluate
from tss.refute.spines import endless_members

each_batch = pytest.mark.parametrize("first", range(0, 200, 50))


def grammars(first):
    return (random_grammar(random.Random(seed)) for seed in range(first, first + 50))


def members_among_small_terms(grammar, name):
    return {term for term in small_terms() if naively_holds(grammar, name, term)}


@each_batch
def test_membership_inclusion_and_meets(first):
    for grammar in grammars(first):
        members = {grammar.sort(s): members_among_small_terms(grammar, s) for s in (*NAMES, SIDE, NAT, INT)}
        for sort, expected in members.items():
            assert {term for term in small_terms() if is_of_sort(term, sort)} == expected
        for a, b in product(members, repeat=2):
            assert not is_subsort(a, b) or members[a] <= members[b]
            common = meet(a, b)
            assert {t for t in small_terms() if common and is_of_sort(t, common)} == members[a] & members[b]
            assert common is None or all(is_of_sort(some_member(common), sort) for sort in (a, b))


@each_batch
def test_sizes_and_smallest_members(first):
    for grammar, name in product(grammars(first), NAMES):
        sort, small = grammar.sort(name), members_among_small_terms(grammar, name)
        found = smallest_members(sort, 12)
        assert len(set(found)) == len(found) and all(naively_holds(grammar, name, term) for term in found)
        assert len(small) <= sort.size and len(found) <= sort.size and bool(found) == (sort.size > 0)
        if sort.size <= 200:
            assert small <= set(all_members(sort))
        if not sort.is_finite:
            assert len(found) == 12


@each_batch
def test_an_infinite_sort_has_a_family_of_members(first):
    for grammar, name in product(grammars(first), NAMES):
        families = list(islice(endless_members(grammar.sort(name)), 3))
        assert bool(families) != grammar.sort(name).is_finite
        for family in families:
            (counter,) = family.variables
            members = {evaluate(substitute(family, {counter: nth_member(counter.sort, n)})) for n in range(3)}
            assert len(members) == 3 and all(naively_holds(grammar, name, term) for term in members)


@pytest.mark.parametrize(
    ("productions", "size"),
    [
        ([Applied("f", ("S",))], 0),
        ([Applied("c"), Applied("f", ("S", "Never"))], 1),
        ([Applied("f", (SIDE, SIDE))], 4),
        ([FiniteSetsOf("Never")], 1),
        ([MapsOf(NAT, "Never")], 1),
        ([MapsOf(SIDE, NAT)], inf),
        ([FiniteSetsOf("S")], inf),
        ([Includes("S"), Applied("c")], 1),
        ([Includes(TERM)], inf),
    ],
)
def test_the_size_of_a_sort(productions, size):
    assert Grammar.of({"S": productions, "Never": [Applied("g", ("Never",))]}).sort("S").size == size


def test_collections_with_the_same_contents_are_one_term():
    items = [App("c"), numeral(10), numeral(-2), numeral(9), Member(SIDE, "p"), App("f", (EMPTY,))]
    assert set_of(items) is set_of(items[::-1])
    assert map_of(dict.fromkeys(items, EMPTY)) is map_of(dict.fromkeys(items[::-1], EMPTY))
    assert [term.name for term in set_of(items[1:4]).args] == ["-2", "9", "10"]
    assert set_of([]) is map_of({})
