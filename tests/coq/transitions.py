"""Guards the translation: Coq must derive what `step` finds, and must show that a whole list is whole.

A relation that had too few transitions would make `holds` worthless, and one with too many `fails`.
"""

from collections import Counter
from contextlib import suppress
from itertools import islice

from tss.coq.proofs.replay import Replay
from tss.coq.statement.logic import Either, Equal, Exists, Forall, Unsupported, under
from tss.coq.statement.properties import Statement
from tss.coq.writer import Writer, free_names
from tss.core.budget import Budget, OutOfSteps
from tss.core.formulas import SOURCE
from tss.core.properties import BY_NAME
from tss.core.signature import is_of_sort, small_members
from tss.core.substitution import substitute
from tss.engine.stepping.stepper import Stepper

_STEPS = 20_000
_MOST_MOVES = 6
_LARGEST_SOURCE = 40


def _sources(rules, relation):
    """Instances of the rules' own sources, whose variables are small members or such instances."""
    patterns = dict.fromkeys(rule.conclusion.args[SOURCE] for rule in rules)
    found = {}
    for turn in range(3):
        for pattern in (pattern for pattern in patterns if pattern.plain):
            values = {}
            for number, v in enumerate(pattern.variables):
                earlier = [term for term in found if is_of_sort(term, v.sort) and not v.is_parameter]
                if choices := earlier if turn and earlier else list(small_members(v.sort, 3)):
                    values[v] = choices[(len(found) + number) % len(choices)]
            source = substitute(pattern, values)
            if (
                source.closed
                and source.size <= _LARGEST_SOURCE
                and is_of_sort(source, relation.sorts[SOURCE])
            ):
                found[source] = None
    return list(found)[::-1]


def transitions_file(analysis, sources_per_relation=12):
    """Gives a file with a lemma for each sample, and a tally. A sample that has no script is only counted."""
    specification, writer = analysis.unit.specification, Writer(analysis, free_names(), effort=1)
    search, stepper, tally, lemmas = writer.search, Stepper(specification.rules, 50, 2_000), Counter(), []

    def attempt(kind, prove, *args):
        search.budget = Budget(_STEPS)
        tally[f"{kind} tried"] += 1
        with suppress(Unsupported, OutOfSteps):
            goal = search.bench.goal()
            statement = search.bench.printer.atom(prove(search, goal, *args))
            lemmas.append(f"Check {search.bench.put_lemma(kind, statement, list(goal.lines()))}.")
            tally[kind] += 1

    for relation in specification.relations.values():
        rules = specification.rules_for[relation.symbol]
        for source in islice(_sources(rules, relation), sources_per_relation):
            ((moves, cuts),) = stepper.moves([relation], source)
            plain = [m for m in moves if m.formula.closed and not m.conditions and not m.is_undefined]
            for move in plain[:_MOST_MOVES]:
                attempt("transitions", _derived, move)
            if not cuts and len(plain) == len(moves) <= _MOST_MOVES:
                attempt("lists", _listed, relation, source, moves)
    writer.stock()
    return "\n\n".join(writer.parts(lemmas)) + "\n", tally


def _derived(search, goal, move):
    replay = Replay(search, goal, {})
    goal.say(f"exact {replay.prove(move.proof({}))}.")
    return replay.fact(move.formula)


def _listed(search, goal, relation, source, moves):
    theory = search.bench.theory
    general = Statement.of(theory, relation, BY_NAME["finite-branching"])
    own = general.origin[-1]
    others = tuple(v for v in general.variables if v is not own)
    rows = [zip(general.variables, general.parts_of(move.formula), strict=True) for move in moves]
    alternatives = [
        Exists((), tuple(Equal(v, theory.vocabulary.closed(part), v.sort) for v, part in row if v is not own))
        for row in rows
    ]
    fact = under(general.fact, {own: theory.vocabulary.closed(source)})
    statement = Forall(others, (fact,), Either(tuple(alternatives)) if moves else None)
    if (proof := search.proof_of(goal, statement)) is None:
        raise Unsupported
    goal.adopt(proof)
    return statement
