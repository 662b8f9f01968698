"""The closed terms from which the trials start."""

import random

from tests.soundness.binders.evaluation import Evaluator
from tests.soundness.binders.matching import nested
from tests.soundness.binders.terms import abstraction, is_of, size, variables

_NAMES = {"Name": ["x", "x", "y", "y", "z", "k"], "Chan": ["a", "a", "b"]}
"""They are spelt as the parameters are, so that printing has to keep them apart."""
_INSTANCES = 7
_LARGEST = 12


def _pieces(rng, names):
    x, y, a = rng.choice(names), rng.choice(names), rng.choice(_NAMES["Chan"])
    return [
        *(x, x, ("c",), ("g", x), ("f", x, y), ("ch", a), ("f", x, ("ch", a))),
        *(abstraction("lam", [x, body]) for body in (x, y, ("f", x, y))),
        *(("{}", *sorted({x, y})), ("{}",), ("{}", *(("↦", key, y) for key in sorted({x, y})))),
        *(("tau",), ("out", x)),
    ]


def _is_written_in(term, specification):
    return "ch" in specification.operators or "'ch'" not in repr(term)


def small_sources(specification):
    """Gives instances of the rules' sources, whose variables may hold bound names and earlier instances."""
    rng, evaluator, found = random.Random(0), Evaluator(specification.equations), []
    for source in [rule.conclusion.source for rule in specification.rules] * _INSTANCES:
        wanted = variables(source)
        values = {v: rng.choice(_NAMES[v.sort]) for v in wanted if v.sort in _NAMES}
        names = [name for name in (*values.values(), *values.values(), "y", "k") if is_of(name, "Name")]
        for v in (v for v in wanted if v not in values):
            terms = [*_pieces(rng, names), *rng.choices(found, k=8 * bool(found))]
            values[v] = rng.choice(
                [t for t in terms if is_of(t, v.sort) and _is_written_in(t, specification)]
            )
        term = evaluator.value(source, values)
        if term and is_of(term, "Exp") and size(term) <= _LARGEST and term not in found:
            found.append(term)
    return found


def growing_sources(specification, bound):
    """Gives instances of the rules' sources in which one variable is as deep as the bound allows."""
    evaluator, found = Evaluator(specification.equations), []
    for source in (rule.conclusion.source for rule in specification.rules):
        wanted = variables(source)
        least = {"Name": "x", "Chan": "a", "Names": ("{}",), "Store": ("{}",), "Lab": ("tau",)}
        values = {v: least.get(v.sort, ("c",)) for v in wanted}
        for v in (v for v in wanted if v.sort in ("Exp", "Val")):
            deep = [nested(operator, ("c",), n) for operator in ("g", "lam") for n in range(bound + 1)]
            found += [evaluator.value(source, values | {v: term}) for term in deep if is_of(term, v.sort)]
    return [term for term in dict.fromkeys(found) if term and is_of(term, "Exp")]
