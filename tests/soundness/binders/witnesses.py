"""Replays the transitions behind each `fails`, from the text that tss prints for them."""

from contextlib import suppress

from tests.soundness.binders.enumerator import MORE, Enumerator, has_label
from tests.soundness.binders.matching import TooMuchWork
from tests.soundness.binders.reading import Reader
from tests.soundness.binders.terms import is_of, size, variables
from tests.soundness.samples import STATISTICS

_WORK_PER_DENIAL = 3_000


class NotAProof(Exception):
    pass


def _require(truth, complaint):
    if not truth:
        raise NotAProof(complaint)


class Replayer:
    def __init__(self, specification, printer):
        self._specification, self._printer = specification, printer
        self._enumerator, self._replayed = Enumerator(specification, 1, 0), {}

    def replay(self, proof):
        """Gives the relation and the terms of the conclusion."""
        if proof not in self._replayed:
            self._replayed[proof] = self._check(proof)
        return self._replayed[proof]

    def _term(self, term):
        return self._enumerator.value(Reader(self._printer.term(term)).whole(Reader.term), {})

    def _check(self, proof):
        (rule,) = (rule for rule in self._specification.rules if rule.name == proof.rule.name)
        given = {v.name: term for v, term in proof.values.items() if not v.stands_for}
        terms = [term for formula in (rule.conclusion, *rule.premises) for term in formula.terms]
        wanted = variables(*terms, *rule.conditions)
        _require(all(v.name in given for v in wanted), "a variable has no value")
        values = {v: self._term(given[v.name]) for v in wanted}
        _require(all(is_of(term, v.sort) for v, term in values.items()), "a value is not of its sort")
        _require(all(self._enumerator.is_true(c, values) for c in rule.conditions), "a condition is false")
        proved = [self.replay(premise) for premise in proof.premises]
        for premise in rule.premises:
            terms = self._enumerator.instance(premise, values)
            _require(terms, "a premise is undefined or ill-sorted")
            if premise.target:
                _require((premise.relation, terms) in proved, "a premise has no proof")
            else:
                self._deny(premise.relation, *terms)
        printed = Reader(self._printer.formula(proof.conclusion)).whole(Reader.formula)
        terms = self._enumerator.instance(rule.conclusion, values)
        _require(terms and terms == self._enumerator.instance(printed, {}), "a conclusion is wrong")
        _require(printed.relation == rule.conclusion.relation, "a conclusion is of another relation")
        return printed.relation, terms

    def _deny(self, relation, source, label):
        goal, truth = (relation, source), "beyond the enumerator"
        with suppress(TooMuchWork):
            enumerator = Enumerator(self._specification, 2, _WORK_PER_DENIAL, largest=14 + 2 * size(source))
            certain, possible = (facts[goal] for facts in enumerator.run([goal]))
            _require(not has_label(certain, source, label), "a negative premise is false")
            if MORE not in possible:
                _require(not has_label(possible, source, label), "a negative premise is undefined")
                truth = "confirmed"
        STATISTICS[f"negative premises {truth}"] += 1


def wrong_fails(specification, printer, verdicts):
    """The transitions are real, share an origin, and have destinations that differ up to α."""
    replayer, complaints = Replayer(specification, printer), []
    for verdict in verdicts:
        prop, against = verdict.prop, f"{verdict.prop.name} of {verdict.relation.name}"
        far = verdict.witness.far_proofs.values() if verdict.witness else ()
        try:
            rows = [replayer.replay(proof) for proof in (*verdict.counterexamples, *far)]
        except NotAProof as error:
            complaints.append(f"a witness does not replay, as {error}: {against}")
            continue
        STATISTICS["witnesses replayed"] += 1
        origins = {(relation, *(terms[n] for n in prop.origin)) for relation, terms in rows}
        destinations = {tuple(terms[n] for n in prop.destination) for _, terms in rows}
        least = 2 if prop.name == "deterministic" else 3
        if (
            len(origins) > 1
            or rows[0][0] != verdict.relation.name
            or not len(destinations) == len(rows) >= least
        ):
            complaints.append(f"a witness is not one: {against}")
    return complaints
