"""Tries each proof method alone against the enumerator, with no refuter to mask a wrong proof."""

import re
from collections import defaultdict

from tests.soundness.enumerator import TooMuchWork, kind, plain, shown
from tests.soundness.judge import Judge
from tests.soundness.samples import STATISTICS, relations_with_rules
from tss.analysis.implications import IMPLICATIONS
from tss.analysis.methods import Methods
from tss.core.formulas import SOURCE
from tss.core.properties import PROPERTIES
from tss.core.terms import variables_of
from tss.core.traversal import subterms
from tss.evidence.verdicts import ByDependencies
from tss.prove.abstraction import COARSE, DEEP, QUICK, SHALLOW
from tss.prove.finders import LemmaFinders

_WORK_AT_BOUND = {1: 6_000, 5: 10_000, 8: 20_000, 11: 150_000, 14: 150_000}


def proofs_by_method(specification):
    """For each relation and property, the methods that prove it when tried alone."""
    methods, proved = Methods(specification), defaultdict(list)
    finders = LemmaFinders.of(methods.theory.program)
    for relation in relations_with_rules(specification):
        for prop in PROPERTIES:
            if found := methods_that_prove(methods, finders, relation, prop):
                proved[relation, prop] = found
        for premises, conclusion in IMPLICATIONS * 2:
            if (relation, conclusion) not in proved and all((relation, p) in proved for p in premises):
                proved[relation, conclusion] = ["implication"]
    STATISTICS.update(f"proved by {name}" for names in proved.values() for name in names)
    return proved


def methods_that_prove(methods, finders, relation, prop):
    found = ["the format"] if methods.format.evidence(relation.symbol, prop) else []
    for precision in (COARSE, QUICK, SHALLOW, DEEP):
        if isinstance(methods.provers.prove(relation, prop, precision), ByDependencies):
            found.append(precision.name)
    return found + [kind(finder) for finder in finders if _suffices(finder, relation, prop)]


def _suffices(finder, relation, prop):
    formula = relation.general()
    known = set(variables_of((*formula.args[:SOURCE], *(formula.args[part] for part in prop.origin))))
    wanted = variables_of(formula.args[part] for part in prop.destination)
    for claim in finder.lemmas(relation.symbol) * 2:
        given, giving = claim.flow(formula)
        if known.issuperset(giving):
            known.update(given)
    return bool(wanted) and known.issuperset(wanted)


def _certain(judge, symbols, terms, bound, meaning):
    enumerator = judge.enumerator(bound, _WORK_AT_BOUND[bound], meaning)
    certain, _ = enumerator.run([(symbol, (term,)) for symbol in sorted(symbols, key=str) for term in terms])
    return certain, enumerator


def _destinations(judge, claims, bound, meaning):
    from_sources_only = all(SOURCE in prop.origin for _, prop in claims)
    terms = judge.growing_terms(1 if from_sources_only else bound)
    certain, _ = _certain(judge, {relation.symbol for relation, _ in claims}, terms, bound, meaning)
    found = defaultdict(set)
    for (symbol, _), facts in certain.items():
        for relation, prop in (claim for claim in claims if claim[0].symbol == symbol):
            for args in facts:
                origin = (*args[:SOURCE], *(args[part] for part in prop.origin))
                found[relation, prop, origin].add(tuple(args[part] for part in prop.destination))
    return found


def _growing_origins(judge, claims, meaning):
    small, *larger = _WORK_AT_BOUND
    growing = list(_destinations(judge, claims, small, meaning))
    last = _destinations(judge, claims, larger[0], meaning)
    for bound in larger[1:]:
        if growing:
            found = _destinations(judge, dict.fromkeys(key[:2] for key in growing), bound, meaning)
            growing, last = [key for key in growing if len(found[key]) > len(last[key])], found
    return growing


def growth_under_proofs(unit, proved, judge=None):
    """An origin that is there at a small bound must not gain destinations at every larger one."""
    judge, complaints = judge or Judge(unit), []
    for meaning in judge.meanings if proved else ():
        try:
            growing = _growing_origins(judge, list(proved), meaning)
        except TooMuchWork:
            STATISTICS["too large to enumerate"] += 1
            continue
        STATISTICS["enumerated"] += 1
        complaints += [
            f"{prop} of {relation.name} is proved by {proved[relation, prop]}, but grows at "
            f"{list(map(shown, origin))}"
            for relation, prop, origin in growing
        ]
    return complaints


def false_lemmas(unit, judge):
    """What is proved by induction is true of every single formula, and junk takes part in no proof."""
    specification, methods, complaints = unit.specification, Methods(unit.specification), []
    finders = LemmaFinders.of(methods.theory.program)
    symbols = {relation.symbol for relation in relations_with_rules(specification)}
    has_negation = any(not premise.positive for rule in specification.rules for premise in rule.premises)
    formulas = [formula for rule in specification.rules for formula in (rule.conclusion, *_sides(rule))]
    written = {plain(t) for formula in formulas for t in subterms(formula) if t.closed}
    written |= {part for term in judge.given_terms() for part in _inside(term)}
    for meaning in judge.meanings:
        try:
            certain, enumerator = _certain(judge, symbols, judge.growing_terms(2), 5, meaning)
        except TooMuchWork:
            continue
        # In a bounded universe a negative premise can seem true, and lemmas may rest on its being false.
        if has_negation and not enumerator.is_exact and any(map(methods.junk, specification.rules)):
            continue
        used = map(judge.as_parsed, enumerator.used)
        complaints += [f"{rule.name} is called junk, but is used" for rule in used if methods.junk(rule)]
        for symbol in {symbol for symbol, _ in certain}:
            facts = {args for goal, found in certain.items() if goal[0] == symbol for args in found}
            for claim in (claim for finder in finders for claim in finder.lemmas(symbol)):
                STATISTICS["lemmas tried"] += bool(facts)
                if not _TESTS[kind(claim)](claim, facts, written):
                    complaints.append(f"{claim} is false of {symbol}")
    return complaints


def _sides(rule):
    equations = (c for holder in (rule, *rule.premises) for c in holder.conditions if kind(c) == "Equation")
    return [
        *(premise.formula for premise in rule.premises),
        *(t for c in equations for t in (c.left, c.right)),
    ]


def _inside(term):
    return {term}.union(*map(_inside, term[2:]))


def _size(term, norm):
    number = re.fullmatch(r"-?(\d+)|\w+\((\d+)\)", term[0]) if term[1] and norm.name == "WEIGHT" else None
    return 1 + (int(number[1] or number[2]) if number else 0) + sum(_size(arg, norm) for arg in term[2:])


def _size_bound_holds(claim, facts, written):
    def size_at(args, path):
        return _size(args[path[0]] if len(path) == 1 else args[path[0]][2 + path[1]], claim.norm)

    return all(
        size_at(args, claim.part) <= sum(size_at(args, by) for by in claim.by) + claim.slack for args in facts
    )


def _subterm_holds(claim, facts, written):
    """Arithmetic and powers can close a term that is written open, so numbers and runs of `g` pass."""

    def is_of_the_rules(term):
        return (
            term in written
            or term[1] in ("nat", "int")
            or (bool(term[2:]) and all(map(is_of_the_rules, term[2:])))
        )

    return all(
        args[claim.part] in _inside(args[SOURCE]) or is_of_the_rules(args[claim.part]) for args in facts
    )


def _function_holds(claim, facts, written):
    pairs = {(tuple(args[n] for n in claim.inputs), args[claim.output]) for args in facts}
    return len(pairs) == len({inputs for inputs, _ in pairs})


def _material_holds(claim, facts, written):
    """Of the actions in a part. A rule can force a number by arithmetic without writing it."""
    return claim.whole or all(
        term in written or any(term in _inside(arg) for arg in args[: claim.inputs_before])
        for args in facts
        for term in _inside(args[claim.part])
        if term[1] == "Act"
    )


_TESTS = {
    "SizeBound": _size_bound_holds,
    "Subterm": _subterm_holds,
    "Function": _function_holds,
    "Material": _material_holds,
}
