"""What the trials share: reading a random specification, closed terms to try, and their tally."""

from collections import Counter

from tests.soundness.enumerator import number, plain
from tss.analysis.verdicts import Analysis
from tss.syntax.reader import Reader
from tss.syntax.rule_parser import parse_term

C, D, A = ("c", None), ("d", None), ("a", "Act")
OTHERS = (C, A)
"""What a free variable is tried with, beside numerals."""
STATISTICS = Counter()

_SOURCES = ["c", "0", "2", "g(c)", "g(g(c))", "h(1)", "f(c, c)", "f(g(c), 1)", "g(a)"]
_AS_MIXFIX = {"h(1)": "~1", "f(c, c)": "c + c", "f(g(c), 1)": "g(c) + 1"}


def reader_for(files):
    return Reader("main", lambda importer, path: (path, files[path]))


def analyse(files):
    """Of a text, or of texts by name."""
    files = {"main": files} if isinstance(files, str) else files
    unit = reader_for(files).read(files["main"])
    assert not unit.errors, unit.errors[0].problem
    return Analysis(unit)


def marks(analysis):
    return {(v.relation.name, v.prop.name): v.outcome for v in analysis.everything}


def relations_with_rules(specification):
    return [
        relation for relation in specification.relations.values() if specification.rules_for[relation.symbol]
    ]


def _term(text, unit):
    return parse_term(_AS_MIXFIX.get(text, text) if unit.scope.mixfix else text, unit.scope)


def terms_to_step(unit):
    return [_term(text, unit) for text in _SOURCES]


def growing_terms(unit, bound):
    """A few small terms, and some families that grow with the bound."""
    h, f = (plain(_term(text, unit))[0] for text in ("h(1)", "f(c, c)"))
    atoms = [C, D, A, ("p", "Side"), number(0), number(1)]
    found = [*atoms, *((op, None, t) for op in ("g", h) for t in atoms[:1] + atoms[4:]), (f, None, C, C)]
    chain = C
    for n in range(2, bound + 1):
        chain = ("g", None, chain)
        found += [number(n), chain, ("g", None, number(n)), (h, None, number(n)), (f, None, C, number(n))]
        found += [(f, None, number(n), C), (f"Act({n})", "Act")]
    return list(dict.fromkeys(found))
