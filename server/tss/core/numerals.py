"""The greatest number that rules mention. A fault that small cases hide often shows just beyond it."""

from collections.abc import Iterable, Iterator

from tss.core.conditions import arithmetic_in, terms_in
from tss.core.rules import Rule, per_rule
from tss.core.terms import Member
from tss.core.traversal import subterms


def greatest_number(rules: Iterable[Rule]) -> int:
    """Counts numerals, members such as `Chan(3)`, and the depth of terms, since `g^{5}(c)` is written out."""
    return max(map(_greatest_in, rules), default=0)


@per_rule
def _greatest_in(rule: Rule) -> int:
    return max(_numbers_in(rule), default=0)


def _numbers_in(rule: Rule) -> Iterator[int]:
    conditions = [*rule.conditions, *(c for premise in rule.premises for c in premise.conditions)]
    formulas = [rule.conclusion, *(premise.formula for premise in rule.premises)]
    terms = [arg for formula in formulas for arg in formula.args]
    terms += [term for condition in conditions for term in terms_in(condition)]
    for term in terms:
        yield term.depth - 1
        yield from (abs(part.number) for part in subterms(term) if isinstance(part, Member))
    for constraint in arithmetic_in(conditions):
        # `i < 3` is kept as `i - 2 <= 0`.
        yield abs(constraint.constant) + 1
        yield from (abs(coefficient) for _, coefficient in constraint.terms)
