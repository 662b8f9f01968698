"""The reasons why a list of transitions may be incomplete."""

from enum import Enum
from typing import NamedTuple, TypeAlias

from tss.core.functions import DefinedFunction
from tss.core.rules import Rule


class Limit(Enum):
    """What a search ran into."""

    STEPS = "steps"
    """The budget was spent."""
    SIZE = "size"
    """A term or a calculation grew beyond what can be represented."""


class Unevaluated(NamedTuple):
    """A call of the function was given up, so it is not known whether it has a value."""

    function: DefinedFunction
    innermost: DefinedFunction
    """This was being called when the limit was reached."""
    most_calls: int | None
    """The evaluation needs more calls than this. With None, a term or a number grew too large instead."""


Cut: TypeAlias = Rule | Limit | Unevaluated
"""Answers may be missing because a rule could not be written out, or because of a limit."""
