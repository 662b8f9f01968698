"""Sets up an induction on derivations, which proves several statements about one group of predicates at once.

The first guard of a statement is the fact whose derivation is taken apart.
"""

from collections.abc import Sequence
from typing import NamedTuple

from tss.coq.proofs.goal import Goal, conjunction_pattern, dismissing, has_a_clash
from tss.coq.proofs.workbench import Workbench
from tss.coq.statement.logic import (
    Atom,
    Clause,
    Fact,
    Forall,
    all_under,
    conjunction,
    fact_under,
    for_model,
    same_arguments,
    under,
)
from tss.core.substitution import renaming
from tss.core.terms import Term, Var


class Case(NamedTuple):
    """What is left to show of one statement, where the derivation ends in one clause."""

    number: int
    clause: Clause
    goal: Goal
    values: dict[Var, Term]
    """These are for the statement's variables."""
    guards: list[str]
    """These are the hypotheses for its guards after the first."""


def subject_of(statement: Forall) -> Fact:
    subject = statement.guards[0]
    assert isinstance(subject, Fact)
    return subject


def by_induction(bench: Workbench, goal: Goal, statements: Sequence[Forall]) -> tuple[list[str], list[Case]]:
    """Adds the statements to the goal. It gives their names there, and the cases that remain to be closed."""
    group, model = (
        bench.theory.group_of(subject_of(statements[0]).predicate),
        subject_of(statements[0]).avoiding,
    )
    printer, proof = bench.printer, goal.branch()

    def motive(fact: Fact) -> dict[int, Forall]:
        found = {}
        for number, statement in enumerate(statements):
            if subject_of(statement).predicate is fact.predicate:
                found[number] = _about(fact, statement)
        return found

    parts, motives = [], []
    for fact in map(bench.general, group):
        variables = tuple([v for arg in fact.args for v in arg.variables])
        claim = conjunction(motive(fact).values())
        subject = Fact(fact.predicate, fact.args, model)
        parts.append(f"({printer.atom(Forall(variables, (subject,), claim))})")
        inner = printer.binding(variables, beside=goal.fixed)
        motives.append(
            f"(fun {inner.binders(variables)} => {inner.atom(claim)})"
            if variables
            else f"({inner.atom(claim)})"
        )
    proof.say(f"apply ({' '.join([bench.induction(group), *([model.name] if model else []), *motives])}).")

    clauses = [for_model(clause, model) for predicate in group for clause in predicate.clauses]
    are_dismissed = [all(map(has_a_clash, motive(clause.head).values())) for clause in clauses]
    proof.say(*dismissing(are_dismissed))
    cases = []
    for clause in (
        clause for clause, is_dismissed in zip(clauses, are_dismissed, strict=True) if not is_dismissed
    ):
        own = goal.branch()
        proof.say(own)
        values = own.variables_for(clause.variables)
        wanted = motive(fact_under(clause.head, values))
        introduced = [v.name for v in values.values()]
        for position, atom in enumerate(all_under(clause.body, values)):
            introduced.append(own.assume(atom))
            if position in clause.places:
                own.places[introduced[-1]] = clause.places[position]
            inner_fact = atom.conclusion if isinstance(atom, Forall) else atom
            if isinstance(inner_fact, Fact) and inner_fact.predicate in group:
                parts_assumed = list(motive(inner_fact).values())
                hypothesis: Atom = parts_assumed[0] if len(parts_assumed) == 1 else conjunction(parts_assumed)
                introduced.append(
                    own.assume(
                        Forall(atom.bound, atom.guards, hypothesis)
                        if isinstance(atom, Forall)
                        else hypothesis
                    )
                )
        own.say(*([f"intros {' '.join(introduced)}."] if introduced else []))
        cases += _cases(own, clause, wanted, statements)

    names = [goal.name() for _ in group]
    conjoined = " /\\ ".join(parts)
    goal.say(f"assert ({conjoined}) as {conjunction_pattern(names)}.", proof)
    return [
        _restated(goal, statements, number, names[group.index(subject_of(each).predicate)])
        for number, each in enumerate(statements)
    ], cases


def _about(fact: Fact, statement: Forall) -> Forall:
    """Says the statement of whichever instances of its first guard are this fact."""
    names = renaming(statement.bound)
    pattern = fact_under(subject_of(statement), names)
    guards = (same_arguments(pattern.args, fact.args), *all_under(statement.guards[1:], names))
    return Forall(tuple(names.values()), guards, statement.conclusion and under(statement.conclusion, names))


def _cases(goal: Goal, clause: Clause, wanted: dict[int, Forall], statements: Sequence[Forall]) -> list[Case]:
    goal.simplify()
    if goal.is_closed:
        return []
    current = {number: goal.atom_now(each) for number, each in wanted.items()}
    live = {
        number: each for number, each in current.items() if isinstance(each, Forall) and not has_a_clash(each)
    }
    if len(wanted) > 1:
        goal.say(f"refine {'(conj _ ' * (len(wanted) - 1)}_{')' * (len(wanted) - 1)}.")
    goal.say(*dismissing([number not in live for number in wanted]))
    cases = []
    for number, statement in live.items():
        case = goal.branch() if len(wanted) > 1 else goal
        if case is not goal:
            goal.say(case)
        values, (_, *guards) = case.introduce(statement)
        case.simplify()
        if not case.is_closed:
            cases.append(
                Case(
                    number,
                    clause,
                    case,
                    dict(zip(statements[number].bound, values.values(), strict=True)),
                    guards,
                )
            )
    return cases


def _restated(goal: Goal, statements: Sequence[Forall], number: int, proved: str) -> str:
    """Takes one statement out of what the induction has proved of its predicate."""
    statement, proof = statements[number], goal.branch()
    subject = subject_of(statement)
    beside = [n for n, other in enumerate(statements) if subject_of(other).predicate is subject.predicate]
    values, (first, *others) = proof.introduce(Forall(statement.bound, statement.guards, None))
    term = f"({proved} {'_ ' * len(subject.args)}{first})"
    for _ in range(beside.index(number)):
        term = f"(proj2 {term})"
    if number != beside[-1]:
        term = f"(proj1 {term})"
    proof.finish(f"exact ({' '.join([term, *(v.name for v in values.values()), 'eq_refl', *others])}).")
    name = goal.name()
    goal.say(f"assert ({name} : {goal.printer.atom(statement)}).", proof)
    return name
