"""Proves that the more formulas the negative premises must avoid, the fewer are derivable."""

from collections.abc import Mapping
from dataclasses import replace

from tss.coq.proofs.goal import Goal, conjunction_pattern
from tss.coq.proofs.workbench import Workbench
from tss.coq.statement.logic import Clause, Fact, Forall, Kind, Predicate, free_in
from tss.core.terms import Var

_STATEMENT = (
    "forall P Q : formula -> Prop, (forall f, P f -> Q f) -> forall f, derivable Q f -> derivable P f"
)


def antitone(bench: Workbench) -> str:
    goal = bench.goal()
    fewer, more, inclusion = goal.name("fewer"), goal.name("more"), goal.name()
    goal.say(f"intros {fewer} {more} {inclusion}.")
    proved: dict[Predicate, str] = {}
    for group in (group for group in bench.theory.groups if group[0].kind is Kind.RELATION):
        statements = [
            Forall(free_in([fact]), (replace(fact, avoiding=Var(more)),), replace(fact, avoiding=Var(fewer)))
            for fact in map(bench.general, group)
        ]
        proof, motives = bench.goal(), " ".join(f"({predicate.name} {fewer})" for predicate in group)
        proof.say(f"apply ({bench.induction(group)} {more} {motives}).")
        proof.say(
            *(_case(goal.branch(), c, proved, fewer, inclusion) for each in group for c in each.clauses)
        )
        proved |= {predicate: goal.name() for predicate in group}
        statement = " /\\ ".join(f"({bench.printer.atom(each)})" for each in statements)
        goal.say(f"assert ({statement}) as {conjunction_pattern([proved[each] for each in group])}.", proof)
    goal.say("intros []; cbn [derivable]; auto.")
    return "\n".join(
        [f"Lemma antitone : {_STATEMENT}.", "Proof.", *(f"  {line}" for line in goal.lines()), "Qed."]
    )


def _case(goal: Goal, clause: Clause, proved: Mapping[Predicate, str], fewer: str, inclusion: str) -> Goal:
    """Uses the rule again, with each premise carried over."""
    introduced = [goal.name(v.name) for v in clause.variables]
    args = list(introduced)
    for atom in clause.body:
        bound, guards, inner = (
            (atom.bound, atom.guards, atom.conclusion) if isinstance(atom, Forall) else ((), (), atom)
        )
        introduced.append(goal.name())
        relation = inner.predicate if isinstance(inner, Fact) and inner.avoiding else None
        if relation and relation not in proved:
            introduced.append(goal.name())
        names = [goal.name() for _ in (*bound, *guards)]
        used = [*names[: len(bound)]]
        for name, guard in zip(names[len(bound) :], guards, strict=True):
            used.append(f"({inclusion} _ {name})" if isinstance(guard, Fact) and guard.is_avoided else name)
        term = f"({' '.join([introduced[-1], *used])})"
        if relation and relation in proved:
            term = f"({proved[relation]} {'_ ' * relation.arity}{term})"
        args.append(f"(fun {' '.join(names)} => {term})" if names else term)
    goal.say(*([f"intros {' '.join(introduced)}."] if introduced else []))
    goal.finish(f"exact ({' '.join([clause.name, fewer, *args])}).")
    return goal
