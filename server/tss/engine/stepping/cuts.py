"""The reasons why a list of transitions may be incomplete."""

from enum import Enum
from typing import TypeAlias

from tss.core.rules import Rule


class Limit(Enum):
    """What a search ran into."""

    STEPS = "steps"
    """The budget was spent."""
    SIZE = "size"
    """A term or a calculation grew beyond what can be represented."""


Cut: TypeAlias = Rule | Limit
"""Answers may be missing because a rule could not be written out, or because of a limit."""
