"""Near misses: rules on which one guard alone stands between a method and a wrong verdict.

Provers and refuters are each tried without the other, so that neither can mask a fault. A case is the lines
of a file, and is about finite branching unless it begins with another property's name.
"""

import pytest

from tests.soundness import holds
from tests.support import found_by, rules, valid
from tss.analysis.methods import Methods
from tss.core.properties import BY_NAME
from tss.evidence.in_format import InFormat, ShrinkingSources
from tss.prove.finders import LemmaFinders
from tss.refute.open_variables import OpenVariables
from tss.refute.pumps import Pumps

DECLARATIONS = ("relation r, t", "predicate ok(_), link(_, _)", "condition test(_)", "function fun(_)")


def each(cases):
    return pytest.mark.parametrize("lines", cases.values(), ids=cases)


def _read(lines):
    name, *rest = lines if lines[0] in BY_NAME else ("finite-branching", *lines)
    specification = valid(rules(*DECLARATIONS, *rest)).specification
    return Methods(specification), specification.relations["default"], BY_NAME[name]


def provers_of(lines):
    """The methods that prove the property alone."""
    methods, relation, prop = _read(lines)
    return holds.methods_that_prove(methods, LemmaFinders.of(methods.theory.program), relation, prop)


def refutations_of(lines, steps=300):
    """The witnesses that the searches find, and a None for each family that only the checker stopped."""
    methods, relation, prop = _read(lines)
    refuter = methods.refuter
    found = [
        *found_by(OpenVariables(range(1, 4), width=6), refuter, relation, lambda: [prop], steps),
        *found_by(Pumps(longest=2, width=6), refuter, relation, lambda: [prop], steps),
    ]
    return found + [None] * refuter.rejected


def in_format_only_for(name):
    """A stand-in for the format, which vouches for one property whatever the rules are."""
    evidence = InFormat(rules=(), stratification=ShrinkingSources(()), answers={}, foreign_order={})
    return lambda symbol, prop: evidence if prop.name == name else None
