"""States a property of a relation.

    forall (s : term), exists L, forall l t, step s l t -> List.In (l, t) L

Only transitions that fit their judgement are derivable, so the statement need not mention sorts.
"""

from dataclasses import dataclass, replace

from tss.coq.statement.logic import Equal, Fact, Forall, bound_variable, fact_under
from tss.coq.statement.printer import Printer
from tss.coq.statement.theory import Theory
from tss.core.formulas import BLANK, LABEL, SOURCE, TARGET, Relation
from tss.core.properties import DETERMINISTIC, Property
from tss.core.sorts import TERM
from tss.core.symbols import Placeholder
from tss.core.terms import App, Term, Var, variables_of

_LETTERS = {SOURCE: "s", LABEL: "l", TARGET: "t"}
_CERTAINLY = App(Placeholder("certainly"))


@dataclass(frozen=True)
class Statement:
    prop: Property
    fact: Fact
    """Its arguments are distinct variables."""
    origin: tuple[Var, ...]
    destination: tuple[Var, ...]

    @staticmethod
    def of(theory: Theory, relation: Relation, prop: Property) -> "Statement":
        sorts = [sort if sort in theory.vocabulary.sets else TERM for sort in relation.indices]
        indices = [bound_variable("i", sort) for sort in sorts]
        parts = {
            part: bound_variable(name)
            for part, name in _LETTERS.items()
            if relation.labelled or part != LABEL
        }
        fact = Fact(theory.relations[relation.symbol], (*indices, *parts.values()), theory.model)
        origin = (*indices, *(parts[part] for part in prop.origin if part in parts))
        return Statement(prop, fact, origin, tuple(parts[part] for part in prop.destination if part in parts))

    @property
    def variables(self) -> tuple[Var, ...]:
        return variables_of(self.fact.args)

    @property
    def others(self) -> tuple[Var, ...]:
        return tuple(v for v in self.variables if v not in self.origin)

    def parts_of(self, formula: App) -> list[Term]:
        return [arg for arg in formula.args if arg is not BLANK]

    def text(self, printer: Printer) -> str:
        """`In` is qualified, so that a reader need not look for a lemma that hides it."""
        fact = replace(self.fact, avoiding=self.fact.avoiding and _CERTAINLY)
        if self.prop is DETERMINISTIC:
            (target,), other = self.destination, bound_variable("t'")
            guards = (fact, fact_under(fact, {target: other}))
            return printer.atom(Forall((*self.variables, other), guards, Equal(target, other)))
        listed = bound_variable("L")
        printer = printer.binding([*self.variables, listed])
        names = [printer.name(v) for v in self.destination]
        member = f"({', '.join(names)})" if len(names) == 2 else names[0] if names else "tt"
        start = f"forall {printer.binders(self.origin)}, " if self.origin else ""
        rest = f"forall {printer.binders(self.others)}, " if self.others else ""
        is_listed = f"{printer.atom(fact)} -> List.In {member} {printer.name(listed)}"
        return f"{start}exists {printer.name(listed)}, {rest}{is_listed}"
