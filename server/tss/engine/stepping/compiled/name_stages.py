"""The stages that let a result stand for its orbit. `orbits` says why that loses nothing."""

from collections.abc import Callable, Mapping
from typing import TypeAlias

from tss.core.terms import Member
from tss.engine.stepping.compiled.known import Args, Builder, Values
from tss.engine.stepping.compiled.names import Names
from tss.engine.stepping.compiled.orbits import Orbits
from tss.engine.stepping.compiled.patterns import RowMatcher
from tss.engine.stepping.compiled.stages import Found, Procedure, Stage, Work

OnRenaming: TypeAlias = Callable[[Args, Args, Mapping[Member, Member]], None]
"""It is told the inputs and outputs of a true formula, and how they are renamed."""


def proving(
    inputs: Builder,
    matches: RowMatcher,
    known: Builder,
    orbits: Orbits,
    names: Names,
    report: OnRenaming,
    work: Work,
    then: Stage,
    procedure: Procedure,
) -> Stage:
    """This is `stages.proving` for rules with binders. `known` gives the values that are known before it."""

    def stage(values: Values, found: Found) -> None:
        given = inputs(values)
        results = procedure(given)
        work.add(1 + len(results))
        fixed = orbits.in_play(given) if results and orbits.has_new_names else None
        for outputs in results:
            if fixed is None or not (new := orbits.new_names(fixed, outputs)):
                if matches(outputs, values):
                    then(values, found)
                continue
            for renaming in orbits.renamings(new, fixed, known(values)):
                work.add(1)
                renamed = tuple([names.replaced(term, renaming) for term in outputs])
                if matches(renamed, values):
                    if renamed != outputs:
                        report(given, outputs, renaming)
                    then(values, found)

    return stage


def watching_for_new_names(inputs: Builder, outputs: Builder, orbits: Orbits, then: Stage) -> Stage:
    """A new name can first get into a result only in a rule that chooses one."""

    def stage(values: Values, found: Found) -> None:
        if not orbits.has_new_names and orbits.new_names(orbits.in_play(inputs(values)), outputs(values)):
            orbits.has_new_names = True
        then(values, found)

    return stage
