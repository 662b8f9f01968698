"""Judges tss on a random calculus by its tree, so that the parser and the lowering are judged too."""

import random
from itertools import permutations

from tests.soundness.calculi.builtins import EMPTY
from tests.soundness.calculi.enumerator import SortedEnumerator
from tests.soundness.calculi.interpretation import Interpretation
from tests.soundness.calculi.printer import Printer, as_tree
from tests.soundness.calculi.sorts import Sorts
from tests.soundness.calculi.tree import INT, NAT, inside, numeral, variables_of
from tests.soundness.enumerator import TooMuchWork, is_transition, kind, parts, plain, size
from tests.soundness.judge import Judge
from tests.soundness.replayer import NotAProof, Replayer
from tss.syntax.rule_parser import parse_term

_LARGEST_SOURCE = 30
_TERMS_STEPPED = 6


class SortedReplayer(Replayer):
    enumerator_class = SortedEnumerator

    def replay(self, proof, open_=None):
        doubts = self.meaning.doubts
        try:
            return super().replay(proof, open_)
        except NotAProof:
            if self.meaning.doubts != doubts:
                raise TooMuchWork from None
            raise

    def _check(self, proof, open_):
        """A rule and its variables are found by name. Each way to pair off those written `_` is tried."""
        (rule,) = (rule for rule in self.rules if rule.name == proof.rule.name)
        given = {v.name: term for v, term in proof.values.items() if not v.subscript and not v.stands_for}
        # One that cancels out of its arithmetic, as in `i = i`, is not in the parsed rule.
        given = {v.name: numeral(0) for v in variables_of(rule) if v.sort in (NAT, INT)} | given
        blanks = [v for v in variables_of(rule) if v.name.startswith("_")]
        complaint = NotAProof("a variable has no value")
        for names in permutations([name for name in given if name.startswith("_")], len(blanks)):
            terms = given | {blank.name: given[name] for blank, name in zip(blanks, names, strict=True)}
            try:
                values = {v: self._value_of(v, terms.get(v.name), open_) for v in variables_of(rule)}
                return self._check_instance(rule, values, proof, open_)
            except NotAProof as error:
                complaint = error
        raise complaint


class CalculusJudge(Judge):
    enumerator_class, replayer_class = SortedEnumerator, SortedReplayer

    def __init__(self, unit, calculus):
        self.unit, self.others, self.calculus = unit, (), calculus
        self.rules, self._sorts = calculus.rules, Sorts(calculus)
        self.meanings = [
            Interpretation(calculus, self._sorts, n) for n in range(3 if calculus.abstract else 1)
        ]

    def growing_terms(self, bound):
        """Gives instances of the rules' own sources, and a few members of the sort of each judgement's."""
        found = [self._instance(rule.conclusion, n) for n in range(bound + 2) for rule in self.rules]
        for judgement in self.calculus.judgements.values():
            if kind(source := judgement.shapes[-3 if is_transition(judgement) else -1]) == "Var":
                found += self._sorts.universe(source.sort.name, 1)[0][:8]
        return [term for term in dict.fromkeys(found) if term and size(term) <= _LARGEST_SOURCE]

    def _instance(self, formula, n):
        """In the source, the variables take turns to be large."""
        source = formula.args[-3 if is_transition(formula) else -1]
        variables, values = list(dict.fromkeys(parts(source))), {}
        for place, variable in enumerate(variables):
            members, _ = self._sorts.universe(
                variable.sort.name, n if (n + place) % len(variables) == 0 else 1
            )
            if not members:
                return None
            values[variable] = members[(-1 - n % 3) % len(members) if n else 0]
        return self.meanings[0].value(source, values)

    def terms_to_step(self):
        """They go through the parser, which must read each as the term that was printed."""
        printer, terms = Printer(self.calculus, random.Random(0)), self.growing_terms(2)[:_TERMS_STEPPED]
        parsed = [parse_term(printer.term(as_tree(term)), self.unit.scope) for term in terms]
        assert list(map(plain, parsed)) == terms, "a term is read as another"
        return parsed

    def as_parsed(self, rule):
        return next(parsed for parsed in self.unit.specification.rules if parsed.name == rule.name)

    def given_terms(self):
        """They are what equations and productions write, the values of closed calls, and `{}`."""
        clauses = [clause for own in self.calculus.functions.values() for clause in own]
        written = [thing for c in clauses for thing in (*c.patterns, c.result, *c.conditions)]
        written += [shape for own in self.calculus.productions.values() for shape in own]
        for rule in self.rules:
            written += [rule.conclusion, *rule.conditions, *(premise.formula for premise in rule.premises)]
        terms = [t for thing in written for t in inside(thing) if kind(t) in ("App", "Member", "Call")]
        closed = [t for t in terms if t.symbol != "test" and not parts(t)]
        return {meaning.value(term, {}) for term in closed for meaning in self.meanings} - {None} | {EMPTY}
