"""The syntax tree of a random calculus. tss never sees it: it gets the text that `printer` makes.

The classes have the names and fields that the enumerator reads in parsed rules. Only the symbols that mark a
relation, a predicate, a missing label and a hole are tss's own, so that closed terms can be compared.
"""

from dataclasses import dataclass, field
from functools import cache

from tests.soundness.enumerator import kind, mentioned, parts
from tss.core.formulas import BLANK
from tss.core.functions import HOLE_SYMBOL

node = dataclass(frozen=True, eq=False)


@dataclass(frozen=True)
class Sort:
    """A set of constants lists its named members. The productions of any other sort are in the grammar."""

    name: str
    named: tuple = ()
    is_finite: bool = False


TERM, NAT, INT = Sort("term"), Sort("nat"), Sort("int")
ACT, SIDE = Sort("Act", ("tau",)), Sort("Side", ("p", "q"), is_finite=True)
SETS = {sort.name: sort for sort in (NAT, INT, ACT, SIDE)}
LETTERS = {
    "term": "x",
    "nat": "i",
    "int": "n",
    "Act": "a",
    "Side": "l",
    "Exp": "e",
    "Val": "v",
    "Low": "w",
    "Bit": "b",
    "Never": "z",
    "Ctx": "E",
    "Store": "s",
    "Keys": "A",
}
"""The variables of each sort are this letter and its decorated forms."""


@node
class Var:
    """`_` is the target of a negative premise. Any other name that begins so is written `_` too."""

    name: str
    sort: Sort = TERM
    subscript: "Var | None" = None

    @property
    def is_parameter(self):
        return self.sort.name in SETS


@node
class App:
    symbol: object
    args: tuple = ()


@node
class Member:
    symbol: str
    sort: Sort
    args: tuple = ()


@node
class Pow:
    symbol: str
    exponent: Var
    arg: object


@node
class Call:
    """The symbol is the name of a function, or one of those in `builtins`."""

    symbol: str
    args: tuple


@node
class Collection:
    """The production of the maps from one sort to another, or with one argument that of finite sets."""

    args: tuple


@node
class Comparison:
    """The sign is `=`, `!=`, or one of the tests in `builtins`."""

    left: object
    sign: str
    right: object


@node
class Test:
    call: Call
    positive: bool


@node
class Either:
    """`left or right`."""

    left: object
    right: object


@node
class Premise:
    formula: App
    positive: bool = True
    bound: tuple = ()
    conditions: tuple = ()


@node
class Rule:
    name: str
    premises: tuple
    conclusion: App
    conditions: tuple = ()


@node
class Clause:
    """One equation of a function. Its conditions are in an order in which they can be tried."""

    patterns: tuple
    result: object
    conditions: tuple = ()


@node
class Judgement:
    """There is a shape for each argument of a formula. It is written as a production is."""

    symbol: object
    notation: str
    denial: str
    shapes: tuple
    heading: str | None
    """In the declaration this comes before the notation. With None, the relation has no sorts."""


@node
class Calculus:
    sets: list
    operators: dict
    """The arity of each, constants included."""
    productions: dict = field(default_factory=dict)
    """By the name of the sort. In a production each variable is a hole for any term of its sort."""
    judgements: dict = field(default_factory=dict)
    """By the symbol of the relation or predicate."""
    functions: dict = field(default_factory=dict)
    """The equations of each."""
    abstract: dict = field(default_factory=dict)
    """The sorts of each abstract function's argument and result."""
    rules: list = field(default_factory=list)


ANYTHING = Var("_")
NO_LABEL, HOLE = App(BLANK.symbol), App(HOLE_SYMBOL)
TUPLE = "()"


@cache
def variable(sort, decoration=""):
    return Var(LETTERS[sort.name] + decoration, sort)


def numeral(value):
    return Member(str(value), NAT if value >= 0 else INT)


def inside(thing):
    """Gives a term or a condition, and all the terms and conditions in it."""
    yield thing
    children = [getattr(thing, name) for name in ("left", "right", "call", "arg") if hasattr(thing, name)]
    for child in (*children, *getattr(thing, "args", ())):
        yield from inside(child)


def has_calls(thing):
    return any(kind(part) == "Call" for part in inside(thing))


def outer_variables(premise):
    """Gives those that an instance of the rule fixes for all the members of a premise set."""
    found = [*parts(premise.formula), *(v for condition in premise.conditions for v in mentioned(condition))]
    return [v for v in dict.fromkeys(found) if v not in (ANYTHING, *premise.bound) and not v.subscript]


def variables_of(rule):
    found = [*parts(rule.conclusion), *(v for premise in rule.premises for v in outer_variables(premise))]
    return list(dict.fromkeys([*found, *(v for condition in rule.conditions for v in mentioned(condition))]))
