"""What the thorough provers have added to a rule. `prove/refining.py` says why each is sound."""

from typing import NamedTuple, TypeAlias

from tss.core.conditions import Denial, Linear
from tss.core.rules import Rule
from tss.core.terms import App
from tss.evidence.denials import DenialFails


class LookedUp(NamedTuple):
    """The rule is taken once for each fact that can be this premise."""

    rule: Rule
    premise: App


class ReadAsSort(NamedTuple):
    """The premise's argument lies in a sort with the predicate's name, and its rules as productions."""

    rule: Rule
    premise: App


class Stepped(NamedTuple):
    """The rule is taken once for each of these, which are all the transitions of the premise's source."""

    rule: Rule
    premise: App
    transitions: tuple[App, ...]


class Bounded(NamedTuple):
    """The negative premise is false beyond the bound."""

    rule: Rule
    denial: Denial
    bound: Linear
    why: DenialFails


Refinement: TypeAlias = LookedUp | ReadAsSort | Stepped | Bounded
