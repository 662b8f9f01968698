"""Prints the part of the file that a reader has to trust."""

import textwrap
from collections.abc import Iterator, Sequence
from itertools import groupby

from tss.coq.statement.logic import Clause, Fact, Kind, Predicate
from tss.coq.statement.names import comment
from tss.coq.statement.printer import Printer
from tss.coq.statement.theory import Theory
from tss.coq.statement.vocabulary import Vocabulary
from tss.core.sorts import INT

WIDTH = 100

ORDER = """\
Fixpoint earlier (these those : list Z) : bool :=
  match these, those with
  | this :: these, that :: those => if (this =? that)%Z then earlier these those else (this <? that)%Z
  | _, _ => false
  end.
Definition before (this that : term) : Prop := earlier (code this) (code that) = true."""

MODEL = """\
(* A formula is certain if it is derivable while avoiding what is possible, and possible if it is derivable
   while avoiding what is certain. These are the least such certainties. *)
Definition certain (f : formula) : Prop :=
  forall C : formula -> Prop, (forall g, derivable (derivable C) g -> C g) -> C f.
Definition possible : formula -> Prop := derivable certain.

(* With this for J, a relation holds of the transitions that the rules mean: those that are certainly true. *)
Definition certainly : formula -> Prop := possible."""

STABILITY = """\
(* What is certainly true and what is possible form a stable model, which says no more than any other. *)
Fact least_stable_model :
  let stable C P := (forall f, C f <-> derivable P f) /\\ (forall f, P f <-> derivable C f) in
  stable (derivable certainly) possible /\\
  forall C P, stable C P -> forall f, (derivable certainly f -> C f) /\\ (P f -> possible f).
Proof. exact stable_and_least. Qed."""

_HEADINGS = {
    Kind.SORT: "Sorts",
    Kind.BUILT_IN: "Functions",
    Kind.FUNCTION: "Functions",
    Kind.RELATION: "Rules",
}


def heading(title: str) -> str:
    return f"(** * {title} *)"


def syntax(theory: Theory) -> Iterator[str]:
    vocabulary = theory.vocabulary
    yield heading("Terms")
    for each in vocabulary.sets.values():
        constructors = [*each.members.values(), *([f"{each.numbered} (_ : N)"] if each.numbered else [])]
        yield wrapped(f"Inductive {each.type} : Set := {' | '.join(constructors)}.")
    number = theory.printer.type(vocabulary.number)
    lines = [f"| Num (_ : {number})", "| Tuple (_ _ : term) (_ : list term)"]
    lines += [f"| {each.injection} (_ : {each.type})" for each in vocabulary.sets.values()]
    remarks = ["", "two or more", *[""] * len(vocabulary.sets)]
    for name, arity, remark in vocabulary.operators.values():
        lines.append(f"| {name} ({'_ ' * arity}: term)" if arity else f"| {name}")
        remarks.append(remark)
    lines[-1] += "."
    lines = [
        f"{line:39} {comment(remark)}" if remark else line
        for line, remark in zip(lines, remarks, strict=True)
    ]
    coercions = [("Num", number), *((each.injection, each.type) for each in vocabulary.sets.values())]
    yield "\n".join(["Inductive term : Set :=", *lines])
    yield "\n".join(f"Coercion {name} : {source} >-> term." for name, source in coercions)
    if vocabulary.has_collections:
        yield _order(vocabulary)


def _order(vocabulary: Vocabulary) -> str:
    number = "this" if vocabulary.number is INT else "Z.of_N this"
    cases = [
        f"Num this => [0; {number}]",
        "Tuple this that those => 1 :: Z.of_nat (length those) :: "
        "code this ++ code that ++ flat_map code those",
    ]
    for constants, names in vocabulary.sets.items():
        start = f"{names.injection} {{}} => [{vocabulary.tag(constants)}; {{}}]"
        cases += [start.format(member, n) for n, member in enumerate(names.members.values())]
        if names.numbered:
            cases.append(start.format(f"({names.numbered} this)", f"{len(names.members)} + Z.of_N this"))
    for symbol, (name, arity, _) in vocabulary.operators.items():
        args = pattern_variables(vocabulary, arity)
        codes = " ++ ".join(f"code {arg}" for arg in args) or "[]"
        cases.append(f"{' '.join([name, *args])} => {vocabulary.tag(symbol)} :: {codes}")
    remark = "Keys and elements stand in a fixed order, so that equal contents make equal terms."
    lines = ["Fixpoint code (this : term) : list Z :=", "  match this with", *(f"  | {c}" for c in cases)]
    return "\n".join([comment(remark), *lines, "  end%Z.", ORDER])


def pattern_variables(vocabulary: Vocabulary, count: int) -> list[str]:
    names: list[str] = []
    for n in range(count):
        names.append(vocabulary.names.local(f"t{n + 1}", names))
    return names


def abstract_variables(theory: Theory) -> list[str]:
    lines = []
    for each in theory.functions.values():
        if each.kind is Kind.OPAQUE_FUNCTION:
            lines.append(f"Variable {each.name} : {'term -> ' * (each.arity - 1)}option term.")
        elif each.kind is Kind.OPAQUE:
            lines.append(f"Variable {each.name} : {'term -> ' * each.arity}Prop.")
    return lines


def predicates(theory: Theory) -> Iterator[str]:
    # Sorts rest on no function but `leads`, and only rules rest on rules.
    order = ["Sorts", "Functions", "Rules"]
    leads = theory.built_ins.leads if theory.vocabulary.has_collections else None

    def title_of(group: Sequence[Predicate]) -> str:
        return "Sorts" if leads in group else _HEADINGS[group[0].kind]

    for title, groups in groupby(sorted(theory.groups, key=lambda g: order.index(title_of(g))), key=title_of):
        yield heading(title)
        if title == "Functions":
            yield comment(
                "A function is given by its graph, with the result last. Without one, it is undefined."
            )
        if title == "Rules" and theory.assumed:
            yield _formulas(theory)
        yield from (inductive(group, theory) for group in groups)
    if theory.assumed:
        yield _derivable(theory)
        yield MODEL


def _formulas(theory: Theory) -> str:
    lines = [
        f"| {p.constructor} ({'_ ' * p.arity}: term)" if p.arity else f"| {p.constructor}"
        for p in theory.relations.values()
    ]
    remark = comment("A negative premise says that a formula is not in J, which is fixed after the rules.")
    return "\n".join([remark, "Inductive formula : Set :=", *lines]) + "."


def _derivable(theory: Theory) -> str:
    lines = ["Definition derivable (J : formula -> Prop) (this : formula) : Prop :=", "  match this with"]
    for each in theory.relations.values():
        args = pattern_variables(theory.vocabulary, each.arity)
        lines.append(f"  | {' '.join([each.constructor, *args])} => {' '.join([each.name, 'J', *args])}")
    return "\n".join([*lines, "  end."])


def inductive(group: Sequence[Predicate], theory: Theory) -> str:
    lines = [comment(each.comment) for each in group if each.comment]
    for each in group:
        parameter = " (J : formula -> Prop)" if each.constructor else ""
        keyword = "Inductive" if each is group[0] else "with"
        lines.append(f"{keyword} {each.name}{parameter} : {'term -> ' * each.arity}Prop :=")
        lines += [_constructor(clause, theory.printer) for clause in each.clauses]
    return "\n".join(lines) + "."


def _constructor(clause: Clause, printer: Printer) -> str:
    """A rule has its sorts on one line, and then each premise on its own."""
    printer = printer.binding(clause.variables)
    start = " ".join(filter(None, ["|", clause.name, printer.binders(clause.variables), ":"]))
    body = [f"{printer.operand(atom)} ->" for atom in clause.body]
    head = printer.atom(clause.head)
    if len(line := " ".join([start, *body, head])) <= WIDTH and not (clause.rule and body):
        return line
    kinds = [isinstance(atom, Fact) and atom.predicate.kind is Kind.SORT for atom in clause.body]
    sorts = next((n for n, is_sort in enumerate(kinds) if not is_sort), len(kinds))
    rows = filter(None, [" ".join(body[:sorts]), *body[sorts:], head])
    return "\n".join([wrapped(start), *(wrapped(f"    {row}") for row in rows)])


def wrapped(line: str) -> str:
    indent = " " * (len(line) - len(line.lstrip()) + 4)
    return textwrap.fill(
        line, WIDTH, subsequent_indent=indent, break_long_words=False, break_on_hyphens=False
    )
