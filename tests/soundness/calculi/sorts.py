"""Which closed terms are of a sort, and which of them the enumerator tries. Sorts go by their names."""

from functools import cache
from itertools import product

from tests.soundness.calculi.builtins import EMPTY, as_map, as_set, is_number, map_of, set_of
from tests.soundness.calculi.tree import SETS, TERM
from tests.soundness.enumerator import kind, number, plain, set_members

_MOST_LISTED = 40
_SHALLOW = 2
_MEET = " ∩ "
"""tss names what several sorts have in common by joining their names with this."""


class Sorts:
    def __init__(self, calculus):
        self._calculus = calculus
        self.has, self.universe = cache(self._has), cache(self._universe)
        self._shapes, self._level = cache(self._shapes_of), cache(self._level_of)
        self._listed = self._list_the_small()

    def _shapes_of(self, name):
        """Gives a sort's productions, with those of the sorts that it includes."""
        productions, found = self._calculus.productions, list(self._calculus.productions[name])
        for shape in found:
            if kind(shape) == "Var":
                found += [other for other in productions.get(shape.sort.name, ()) if other not in found]
        return [shape for shape in found if kind(shape) != "Var" or shape.sort.name not in productions]

    def _has(self, name, term):
        if _MEET in name:
            return all(self.has(part, term) for part in name.split(_MEET))
        if name in self._calculus.productions:
            return any(self.fits(shape, term) for shape in self._shapes(name))
        return name in (TERM.name, term[1]) or (name == "int" and is_number(term))

    def fits(self, shape, term):
        if kind(shape) == "Var":
            return self.has(shape.sort.name, term)
        if kind(shape) == "Collection":
            holes = shape.args * len(term)
            is_alike = (as_map if len(shape.args) == 2 else as_set)(term) is not None
        else:
            holes, is_alike = shape.args, shape.symbol == term[0] and len(shape.args) == len(term) - 2
        return is_alike and all(map(self.fits, holes, term[2:]))

    def _list_the_small(self):
        """Applies the productions until nothing is new. A sort with too many members gets None."""
        found = {name: set_members(sort, ()) if sort.is_finite else None for name, sort in SETS.items()}
        found |= {TERM.name: None} | {name: [] for name in self._calculus.productions}
        while True:
            before = dict(found)
            for name in self._calculus.productions:
                built = [_all_instances(shape, found) for shape in self._shapes(name)]
                members = None if None in built else sorted({t for terms in built for t in terms}, key=repr)
                found[name] = None if members is None or len(members) > _MOST_LISTED else members
            if found == before:
                return found

    def _universe(self, name, bound):
        """Gives the members to try, which only gain with the bound, and whether they are all."""
        if _MEET in name:
            universes = [self.universe(part, bound) for part in name.split(_MEET)]
            tried = dict.fromkeys(term for members, _ in universes for term in members)
            return [term for term in tried if self.has(name, term)], any(whole for _, whole in universes)
        if self._listed[name] is not None:
            return self._listed[name], True
        found = [term for depth in range(bound + 1) for term in self._level(name, depth)]
        if name == TERM.name:
            names = list(self._calculus.productions)
            depths = range(min(bound, _SHALLOW) + 1)
            found += [term for other in names for depth in depths for term in self._level(other, depth)[:1]]
        return list(dict.fromkeys(found)), False

    def _level_of(self, name, depth):
        """Gives a few members of about that depth. The productions take turns, so that each keeps growing."""
        if name == TERM.name:
            if depth == 0:
                return [("c", None), ("tau", "Act"), number(0)]
            return [("g", None, self._level(name, depth - 1)[0]), number(depth)]
        if name in SETS:
            members = set_members(SETS[name], [depth])
            return [term for term in members if depth == 0 or term[0] not in SETS[name].named]
        found = list(dict.fromkeys(t for shape in self._shapes(name) for t in self._built(shape, depth)))
        if depth <= _SHALLOW or len(found) <= 3:
            return found[:7]
        return list(dict.fromkeys([found[0], *(found[(2 * depth + n) % len(found)] for n in (0, 1))]))

    def _built(self, shape, depth):
        """One argument is from the level below, and the others are the smallest."""
        if kind(shape) == "Var":
            return self._level(shape.sort.name, depth)
        if depth == 0:
            return [EMPTY] if kind(shape) == "Collection" else [] if shape.args else [plain(shape)]
        smallest = [[t for d in range(depth) for t in self._built(hole, d)][:2] for hole in shape.args]
        rows = [
            row
            for n, hole in enumerate(shape.args)
            for row in product(
                *(each[:1] for each in smallest[:n]),
                self._built(hole, depth - 1)[: 2 if depth <= _SHALLOW else 1],
                *(each[-1:] for each in smallest[n + 1 :]),
            )
        ]
        if kind(shape) != "Collection":
            return [(shape.symbol, None, *row) for row in rows]
        return [_collected(shape, some) for some in [*([row] for row in rows), rows]]


def _collected(shape, rows):
    return map_of(dict(rows)) if len(shape.args) == 2 else set_of(row[0] for row in rows)


def _all_instances(shape, listed):
    """Gives None if there are too many."""
    if kind(shape) == "Var":
        return listed[shape.sort.name]
    if not shape.args:
        return [plain(shape)]
    holes = [_all_instances(hole, listed) for hole in shape.args]
    if [] in holes:
        return [EMPTY] if kind(shape) == "Collection" else []
    if None in holes:
        return None
    if kind(shape) != "Collection":
        return [(shape.symbol, None, *row) for row in product(*holes)]
    keys, *values = holes
    entries = [None, *product(*values)]
    if len(entries) ** len(keys) > _MOST_LISTED:
        return None
    return [
        _collected(shape, [(key, *rest) for key, rest in zip(keys, choice, strict=True) if rest is not None])
        for choice in product(entries, repeat=len(keys))
    ]
