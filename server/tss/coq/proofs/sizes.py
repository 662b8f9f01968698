"""Lemmas that compare the sizes of a fact's arguments."""

from collections.abc import Iterable, Iterator, Sequence

from tss.coq.proofs import arithmetic
from tss.coq.proofs.arithmetic import plus
from tss.coq.proofs.goal import Goal
from tss.coq.proofs.lemmas import Lemma
from tss.coq.proofs.norms import WEIGHT, Norm
from tss.coq.proofs.search import DEEPEST, Search
from tss.coq.proofs.unification import matched
from tss.coq.statement.logic import (
    SUBSCRIPTED,
    Compare,
    Either,
    Equal,
    Exists,
    Fact,
    Forall,
    Kind,
    Predicate,
    bound_variable,
    facts_in,
    generalised,
)
from tss.coq.statement.translation import Translation
from tss.core.formulas import BLANK, SOURCE
from tss.core.sorts import INT
from tss.core.symbols import Symbol
from tss.core.terms import App, Term, numeral
from tss.core.traversal import at, subterms
from tss.evidence.lemmas import Induction, SizeBound, Subterm
from tss.solver import sizes


def laws(search: Search, predicate: Predicate, norm: Norm) -> list[Lemma]:
    """Gives what is known without evidence: about a built-in function, or a finite sort."""
    if (
        predicate.kind is Kind.SORT
        and norm is WEIGHT
        and (heaviest := _heaviest(search, predicate)) is not None
    ):
        term = bound_variable("t")
        statements = [Forall((term,), (predicate(term),), Compare(norm(term), "<=", numeral(heaviest)))]
    elif predicate.kind is Kind.BUILT_IN and not norm.operators:
        statements = list(_built_in_laws(search, predicate, norm))
    else:
        return []
    below = search.bench.theory.below(predicate)[:-1]
    given = [lemma for other in below for lemma in laws(search, other, norm)]
    return search.lemmas.proved(f"{predicate.name}_size", statements, given) if statements else []


def _heaviest(search: Search, sort: Predicate) -> int | None:
    if search.bench.theory.is_recursive(sort):
        return None
    heaviest = 0
    for clause in search.bench.theory.inhabited(sort):
        inner = {
            WEIGHT(a.args[0]): _heaviest(search, a.predicate) for a in clause.body if isinstance(a, Fact)
        }
        form = arithmetic.form_of(WEIGHT(clause.head.args[0]))
        parts = [inner.get(v.stands_for) if v.stands_for else None for v in form if v]
        if None in parts:
            return None
        heaviest = max(heaviest, form[None] + sum(filter(None, parts)))
    return heaviest


def _built_in_laws(search: Search, predicate: Predicate, norm: Norm) -> Iterator[Forall]:
    theory = search.bench.theory
    fact = search.bench.general(predicate)
    size = [norm(arg) for arg in fact.args]
    found: list[Compare] = []
    match theory.built_ins.roles[predicate]:
        case "power":
            exponent, is_signed = (
                bound_variable("i", theory.vocabulary.number),
                theory.vocabulary.number is INT,
            )
            fact = predicate(exponent, *fact.args[1:])
            found = [Compare(size[2], "=", plus(exponent, size[1]), is_signed)]
            found += [Compare(numeral(0), "<=", exponent, is_signed)] * is_signed
        case "fill":
            found = [Compare(size[2], "=", plus(size[0], size[1]))]
        case "look_up":
            found = [Compare(plus(size[1], size[2]), "<", size[0])]
        case "update":
            found = [
                Compare(size[3], "<=", plus(*size[:3], numeral(3))),
                Compare(plus(*size[1:3]), "<", size[3]),
            ]
        case "insert":
            found = [
                Compare(size[2], "<=", plus(*size[:2], numeral(2))),
                *(Compare(s, "<=", size[2]) for s in size[:2]),
            ]
        case "union":
            found = [Compare(size[2], "<=", plus(*size[:2])), Compare(size[1], "<=", size[2])]
        case "dom" | "inter" | "diff":
            found = [Compare(size[-1], "<=", size[0])]
        case "member":
            found = [Compare(size[0], "<", size[1])]
        case _:
            pass
    return (generalised([fact], comparison) for comparison in found)


def note_what_counts(search: Search, goal: Goal, norm: Norm) -> None:
    """Variables that are not all the norm's only zero count at least 1 together."""
    for name, atom in list(goal.hypotheses.items()):
        match atom:
            case Forall((), (Equal(left, right),), None):
                found = matched([left], [right], None) or {}
                if set(found.values()) == {norm.only_zero}:
                    cases = ", ".join(f"({search.bench.zero_or_more(norm)} {v.name})" for v in found)
                    proof = goal.solved_by(f"clear - {name}; destruct {cases}; first [congruence | lia]")
                    goal.have_by(Compare(numeral(1), "<=", plus(*map(norm, found))), proof)
            case _:
                pass


def from_evidence(
    search: Search, induction: Induction, wanted: Iterable[tuple[Symbol, SizeBound | Subterm]]
) -> list[Lemma]:
    """Proves the wanted bounds alone if it can, and otherwise beside the others of their induction."""
    wanted = list(wanted)
    alone = _proved(search, wanted, deepest=0)
    if len(alone) == len(wanted):
        return alone
    kinds = {_norm_of(search, lemma) for _, lemma in wanted}
    others = [
        (symbol, lemma)
        for symbol, lemmas in induction.lemmas.items()
        for lemma in lemmas
        if isinstance(lemma, SizeBound | Subterm) and _norm_of(search, lemma) in kinds
    ]
    together = _proved(search, others, deepest=0)
    return together if len(together) == len(others) else _proved(search, others, deepest=DEEPEST)


def _norm_of(search: Search, lemma: SizeBound | Subterm) -> Norm:
    return search.bench.norm_for(lemma.norm) if isinstance(lemma, SizeBound) else WEIGHT


def _proved(
    search: Search, bounds: Sequence[tuple[Symbol, SizeBound | Subterm]], *, deepest: int
) -> list[Lemma]:
    theory, proved = search.bench.theory, list[Lemma]()
    norms = dict.fromkeys(_norm_of(search, lemma) for _, lemma in bounds)
    for group in theory.groups:
        own = (_statement(search, s, lemma) for s, lemma in bounds if theory.relations.get(s) in group)
        if statements := list(filter(None, own)):
            search.lemmas.forget(statements)
            known = [
                lemma
                for p in theory.below(group[0])
                if p.kind is not Kind.SORT
                for norm in norms
                for lemma in laws(search, p, norm)
            ]
            proved += search.lemmas.proved(f"{group[0].name}_size", statements, [*proved, *known], deepest)
    return proved


def _statement(search: Search, symbol: Symbol, lemma: SizeBound | Subterm) -> Forall | None:
    theory, norm = search.bench.theory, _norm_of(search, lemma)
    heads = [rule.conclusion for rule in theory.specification.rules_for.get(symbol, ())]
    if not heads:
        return None
    args: list[Term] = [arg if arg is BLANK else bound_variable("t") for arg in heads[0].args]
    if isinstance(lemma, Subterm):
        formula = App(symbol, tuple(args))
        part, others = formula.args[lemma.part], [formula.args[SOURCE]]
    else:
        for place in {path[0] for path in (lemma.part, *lemma.by) if len(path) > 1}:
            if (shape := next((h.args[place] for h in heads if h.args[place].children), None)) is None:
                return None
            args[place] = shape.with_children(tuple([bound_variable("t") for _ in shape.children]))
        formula = App(symbol, tuple(args))
        part, others = at(formula, lemma.part), [at(formula, path) for path in lemma.by]
    if BLANK in (part, *others):
        return None
    translation = Translation(theory)
    fact = translation.formula(formula)
    fact = Fact(fact.predicate, fact.args, theory.model)
    bounded, bounding = norm(translation.term(part)), [norm(translation.term(term)) for term in others]
    if isinstance(lemma, Subterm):
        limits = (bounding[0], numeral(heaviest_constant(search)))
        return generalised(
            [fact], Either(tuple([Exists((), (Compare(bounded, "<=", at),)) for at in limits]))
        )
    # The evidence counts the root of each term, and `weight` and `term_size` do not.
    slack = lemma.slack + (0 if isinstance(lemma.norm, sizes.Without) else len(bounding) - 1)
    left, right = [bounded, *[numeral(-slack)] * (slack < 0)], [*bounding, *[numeral(slack)] * (slack > 0)]
    return generalised([fact], Compare(plus(*left), "<=", plus(*right)))


def heaviest_constant(search: Search) -> int:
    clauses = (
        each for group in search.bench.theory.groups for predicate in group for each in predicate.clauses
    )
    facts = facts_in(atom for clause in clauses for atom in (clause.head, *clause.body))
    terms = (arg for fact in facts if fact.predicate is not SUBSCRIPTED for arg in fact.args)
    closed = (part for term in terms for part in subterms(term) if part.closed)
    return max((arithmetic.form_of(WEIGHT(part))[None] for part in closed), default=0)
