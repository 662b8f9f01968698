"""Writes the plan of a plain rule as one Python function, with a loop for each premise.

    x --a--> x' / x | y --a--> x' | y

    for a, x1 in steps((x,)):
        found[a, App("|", (x1, y))] = None

It does what the rule's `stages` would do, in the same order and for the same amount of counted work. But its
variables are Python's own, and it makes no call to get from one stage to the next. No text of the file gets
into the source: every symbol, term and check is referred to by a numbered name.
"""

from collections.abc import Collection, Iterable, Sequence
from itertools import count
from typing import Any, NamedTuple, TypeAlias

from tss.core.sorts import Sort
from tss.core.subsorts import is_subsort
from tss.core.terms import App, Term, Var
from tss.engine.stepping.compiled.checks import always
from tss.engine.stepping.compiled.known import Args, Check
from tss.engine.stepping.compiled.patterns import sorts_of_arguments
from tss.engine.stepping.compiled.sort_tests import sort_test
from tss.engine.stepping.compiled.stages import (
    MATCHES_PER_PAYMENT,
    MATCHES_PER_RESULT,
    Procedure,
    Stage,
    Work,
)

# Python limits how deeply loops and brackets may nest.
_MOST_PREMISES = 12
_MOST_SYMBOLS = 60


class Proving(NamedTuple):
    """A positive premise. The outputs of its procedure are of the sorts, and must match the patterns."""

    procedure: Procedure
    inputs: Sequence[Term]
    patterns: Sequence[Term]
    sorts: Sequence[Sort]


class Checking(NamedTuple):
    """A check that looks at these variables alone. If it holds, they all have values."""

    holds: Check
    variables: Sequence[Var]
    outcomes: dict[Args, Any] | None = None
    """If this is given, it keeps what the check made of each row of values, so that each is checked once."""


Step: TypeAlias = Proving | Checking


def suits_loops(steps: Sequence[Step], outputs: Sequence[Term]) -> bool:
    """A rule without premises would gain too little to pay for compiling it."""
    premises = [step for step in steps if isinstance(step, Proving)]
    terms = [*outputs, *(term for premise in premises for term in (*premise.inputs, *premise.patterns))]
    return 0 < len(premises) <= _MOST_PREMISES and all(
        t.plain and t.open_size <= _MOST_SYMBOLS for t in terms
    )


def as_loops(given: Collection[Var], steps: Sequence[Step], outputs: Sequence[Term], work: Work) -> Stage:
    """The steps must pass `suits_loops`. The stage expects values for the variables that are `given`."""
    writer = _Writer(given)
    for step in steps:
        if isinstance(step, Proving):
            writer.prove(step)
        elif step.holds is not always:
            writer.check(step)
    return writer.concluded(outputs, work)


def _row(items: Iterable[str]) -> str:
    return f"({''.join(f'{item}, ' for item in items)})"


class _Writer:
    def __init__(self, given: Collection[Var]) -> None:
        self._lines, self._loops, self._numbers = ["def stage(values, found):"], 0, count()
        self._globals: dict[str, Any] = {"new": App.__new__, "App": App}
        self._locals = {variable: self._new_local() for variable in given}
        self._write("matches = 0")
        for variable, name in self._locals.items():
            self._write(f"{name} = values[{self._constant(variable)}]")

    def _new_local(self) -> str:
        return f"v{next(self._numbers)}"

    def _constant(self, value: object) -> str:
        name = f"c{next(self._numbers)}"
        self._globals[name] = value
        return name

    def _write(self, *lines: str) -> None:
        self._lines += [" " * (1 + self._loops) + line for line in lines]

    def _require(self, test: str) -> None:
        self._write(f"if not ({test}): {'continue' if self._loops else 'return'}")

    def _built(self, term: Term) -> str:
        if isinstance(term, Var):
            return self._locals[term]
        if term.closed:
            return self._constant(term)
        return f"new(App, {self._constant(term.symbol)}, {_row(map(self._built, term.children))})"

    def prove(self, premise: Proving) -> None:
        names = [self._new_local() for _ in premise.patterns]
        self._write(
            f"results = {self._constant(premise.procedure)}({_row(map(self._built, premise.inputs))})",
            "matches += 1 + len(results)",
            f"if matches >= {MATCHES_PER_PAYMENT}: count(matches); matches = 0",
            f"for {_row(names)} in results:",
        )
        self._loops += 1
        for name, pattern, sort in zip(names, premise.patterns, premise.sorts, strict=True):
            self._match(name, pattern, sort)

    def _match(self, name: str, pattern: Term, sort: Sort) -> None:
        if pattern.closed or pattern in self._locals:
            self._require(f"{name} is {self._built(pattern)}")
        elif isinstance(pattern, Var):
            self._locals[pattern] = name
            if not is_subsort(sort, pattern.sort):
                wanted, fits = self._constant(pattern.sort), self._constant(sort_test(pattern.sort))
                self._require(f"{name}.sort is {wanted} or {fits}({name})")
        else:
            assert isinstance(pattern, App)
            names, symbol = [self._new_local() for _ in pattern.args], self._constant(pattern.symbol)
            self._require(f"{name}.symbol == {symbol} and len({name}.args) == {len(names)}")
            self._write(f"{_row(names)} = {name}.args")
            for part in zip(names, pattern.args, sorts_of_arguments(pattern, sort), strict=True):
                self._match(*part)

    def check(self, step: Checking) -> None:
        read = {self._constant(v): self._locals[v] for v in step.variables if v in self._locals}
        new = {variable: self._new_local() for variable in step.variables if variable not in self._locals}
        taken = _row(f"values[{self._constant(variable)}]" for variable in new)
        attempt = "".join(f"values[{variable}] = {name}; " for variable, name in read.items())
        attempt += f"row = {taken} if {self._constant(step.holds)}(values) else False"
        if step.outcomes is None:
            self._write(attempt)
        else:
            outcomes, key = self._constant(step.outcomes), _row(read.values())
            self._write(f"if (row := {outcomes}.get({key})) is None: {attempt}; {outcomes}[{key}] = row")
        self._require("row is not False")
        self._write(f"{_row(new.values())} = row")
        self._locals |= new

    def concluded(self, outputs: Sequence[Term], work: Work) -> Stage:
        self._write(f"found[{_row(map(self._built, outputs))}] = None", f"matches += {MATCHES_PER_RESULT}")
        self._loops = 0
        self._write("count(matches)")
        self._globals["count"] = work.add
        exec("\n".join(self._lines), self._globals)
        stage: Stage = self._globals["stage"]
        return stage
