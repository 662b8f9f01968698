"""Proves a verdict: the last steps from claims, a family or two transitions to the property itself."""

from tss.coq.proofs import sizes
from tss.coq.proofs.arithmetic import plus, times
from tss.coq.proofs.claims import Claims
from tss.coq.proofs.determinism import one_output
from tss.coq.proofs.goal import Goal
from tss.coq.proofs.induction import subject_of
from tss.coq.proofs.norms import WEIGHT
from tss.coq.proofs.open_loops import Repeated, with_open_pumps
from tss.coq.proofs.pumps import replay_repeated
from tss.coq.proofs.replay import Replay
from tss.coq.proofs.search import Search
from tss.coq.proofs.unification import matched
from tss.coq.statement.logic import Compare, Numbered, Unsupported
from tss.coq.statement.properties import Statement
from tss.core.signature import numbered_set
from tss.core.sorts import NAT, ConstantSet, is_numeric
from tss.core.substitution import substitute
from tss.core.terms import App, numeral
from tss.evidence.determinism import ByOverlaps, TwoTargets
from tss.evidence.verdicts import ByDependencies
from tss.evidence.witnesses import Family


def finitely_many(search: Search, claims: Claims, statement: Statement, evidence: ByDependencies) -> Goal:
    goal = search.bench.goal()
    values = goal.variables_for(statement.variables)
    origin, others = ([values[v].name for v in part] for part in (statement.origin, statement.others))
    goal.say(*([f"intros {' '.join(origin)}."] if origin else []))
    found = goal.name()
    bounds, uses = [], []
    for proved in evidence.claims:
        source = claims.source(proved)
        args = [substitute(arg, values) for arg in statement.fact.args]
        own = matched(subject_of(source.statement).args, args, source.statement.bound)
        assert own is not None and len(source.statement.guards) == 1
        most, bounded = goal.name("most"), goal.name()
        size = goal.printer.number(substitute(source.size, own), is_signed=False)
        goal.say(f"destruct ({source.name} ({size})) as [{most} {bounded}].")
        bounds.append(most)
        uses.append(f"({bounded} {'_ ' * len(own)}{found} (N.le_refl _))")
    if not bounds:
        goal.say("exists [tt]. now left.")
        return goal
    goal.say(f"destruct (small_terms ({' + '.join(bounds)})) as [lighter few].")
    goal.say("exists (list_prod lighter lighter)." if len(bounds) == 2 else "exists lighter.")
    goal.say(f"intros {' '.join([*others, found])}.")
    goal.say(f"{'apply in_prod; ' * (len(bounds) == 2)}apply few; generalize {' '.join(uses)}; arith.")
    return goal


def infinitely_many(search: Search, statement: Statement, family: Family) -> Goal:
    """Takes a member that is heavier than everything in the list."""
    goal = search.bench.goal()
    replay = Replay(search, goal, {})
    replay.special[Repeated] = replay_repeated
    formula = dict(zip(statement.variables, statement.parts_of(family.formula), strict=True))
    origin = [goal.printer.value(replay.term(formula[v]), v.sort) for v in statement.origin]
    weight = (
        "(fun this => weight (fst this) + weight (snd this))" if len(statement.destination) == 2 else "weight"
    )
    most, listed = goal.variable("most", NAT), goal.name()
    goal.fixed = (most,)
    goal.say(f"intros found. destruct ({' '.join(['found', *origin])}) as [lighter {listed}].")
    goal.say(f"destruct (list_bounded {weight} lighter) as [{most.name} few].")
    for variable, (start, step) in family.rising.items():
        constants, value = (
            numbered_set(variable.sort),
            plus(numeral(start), times(step, plus(most, numeral(1)))),
        )
        sort = search.bench.theory.vocabulary.number if constants and is_numeric(constants) else NAT
        if constants is None or (number := goal.number(value, sort, like=variable.name)) is None:
            raise Unsupported("its family does not rise in a set")
        is_named = isinstance(constants, ConstantSet) and not is_numeric(constants)
        replay.values[variable] = (
            App(Numbered(constants), (number,)) if isinstance(constants, ConstantSet) and is_named else number
        )
    member = replay.prove(with_open_pumps(family.answer).proof(family.values))
    for law in [
        law
        for _, fact in goal.facts()
        for law in sizes.laws(search, fact.predicate, WEIGHT)
        if fact.predicate in search.bench.theory.built_ins.powers.values()
    ]:
        search.use(goal, law)
    total = plus(*(WEIGHT(replay.term(formula[v])) for v in statement.destination))
    if not goal.entails(Compare(most, "<", total)):
        raise Unsupported("its family was not seen to grow")
    goal.say(f"generalize (few _ ({listed} {'_ ' * len(statement.others)}{member})); {goal.by_arithmetic()}.")
    return goal


def one_target(search: Search, evidence: ByOverlaps) -> Goal:
    (symbol, function), *others = evidence.lemmas
    if (lemma := one_output(search, symbol, function, others, are_all_needed=True)) is None:
        raise Unsupported("the comparison of two of its rules was not followed")
    goal = search.bench.goal()
    goal.say(f"intros. eapply {lemma.name}; eassumption.")
    return goal


def two_targets(search: Search, statement: Statement, evidence: TwoTargets) -> Goal:
    goal = search.bench.goal()
    goal.say("intros found.")
    replay = Replay(search, goal, {})
    first, second = (replay.prove(proof) for proof in evidence.proofs)
    goal.say(
        f"generalize (found {'_ ' * (len(statement.variables) + 1)}{first} {second}); clear; congruence."
    )
    return goal
