"""Tries each `holds`, and each "finitely many up to the choice of new names", against the enumerator."""

from collections import defaultdict

from tests.soundness.binders.enumerator import MORE, Enumerator, new_names
from tests.soundness.binders.matching import TooMuchWork
from tests.soundness.binders.sources import growing_sources, small_sources
from tests.soundness.binders.terms import shape
from tests.soundness.binders.tree import shown
from tests.soundness.samples import STATISTICS

_WORK_AT_BOUND = {1: 6_000, 4: 8_000, 7: 12_000, 10: 40_000, 13: 60_000}
_SOURCE = -3


def _transitions(specification, relations, bound, sources):
    goals = [(relation, source) for relation in sorted(relations) for source in sources]
    certain, _ = Enumerator(specification, bound, _WORK_AT_BOUND[bound]).run(goals)
    return [(goal[0], (goal[1], *pair)) for goal, pairs in certain.items() for pair in pairs - {MORE}]


def _destinations(specification, claims, bound):
    """Gives them by claim and origin. A claim is a relation's name and a property."""
    sources = small_sources(specification)
    if any(_SOURCE not in prop.origin for _, prop in claims):
        sources += growing_sources(specification, bound)
    found = defaultdict(set)
    for relation, terms in _transitions(specification, {name for name, _ in claims}, bound, sources):
        for prop in (prop for name, prop in claims if name == relation):
            origin, destination = (
                tuple(terms[n] for n in parts) for parts in (prop.origin, prop.destination)
            )
            found[relation, prop, origin].add(destination)
    return found


def _shapes(destinations):
    return len({tuple(map(shape, destination)) for destination in destinations})


def _growing(specification, origins):
    last, is_first = None, True
    for bound in list(_WORK_AT_BOUND)[1:]:
        if origins:
            found = _destinations(specification, list(dict.fromkeys(key[:2] for key in origins)), bound)
            origins = [key for key in origins if is_first or _shapes(found[key]) > _shapes(last[key])]
            last, is_first = found, False
    return origins


def _at(key):
    relation, prop, origin = key
    return f"{prop.name} of {relation} at {', '.join(map(shown, origin))}"


def wrong_holds(specification, holding, finite_in_shape):
    """A new name in a destination can be swapped for any other, so one is enough to refute a property."""
    claims, complaints = [*holding, *finite_in_shape], []
    try:
        found = _destinations(specification, claims, 1)
        for key, destinations in found.items():
            if key[:2] in holding and any(new_names(each, key[2]) for each in destinations):
                complaints.append(f"a destination has a new name: {_at(key)}")
            if key[:2] in holding and key[1].name == "deterministic" and len(destinations) > 1:
                complaints.append(f"there are two targets: {_at(key)}")
        STATISTICS["claims that met a transition"] += len({key[:2] for key in found})
        STATISTICS["of those, deterministic"] += len({k[0] for k in found if k[1].name == "deterministic"})
        complaints += [f"the shapes keep growing: {_at(key)}" for key in _growing(specification, list(found))]
        STATISTICS["enumerated"] += bool(claims)
    except TooMuchWork:
        STATISTICS["too large to enumerate"] += 1
    return complaints
