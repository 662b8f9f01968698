"""A specification as inductive predicates: one for each sort, defined function, relation and predicate."""

from collections.abc import Iterable, Iterator
from functools import cached_property

from tss.coq.statement import equations
from tss.coq.statement.built_ins import BuiltIns
from tss.coq.statement.logic import (
    ASSUMED,
    ELEMENT,
    ENTRY,
    POSSIBLE,
    Atom,
    Clause,
    Fact,
    Kind,
    Predicate,
    Unsupported,
    facts_in,
)
from tss.coq.statement.names import Names, identifier
from tss.coq.statement.printer import Printer
from tss.coq.statement.translation import Translation
from tss.coq.statement.vocabulary import Vocabulary
from tss.core.collections import EMPTY
from tss.core.conditions import Computed
from tss.core.formulas import BLANK, DEFAULT, predication, transition
from tss.core.functions import DefinedFunction
from tss.core.grammar import Applied, FiniteSetsOf, Includes, MapsOf, Production, SortName
from tss.core.reachability import reachable_from
from tss.core.rules import Rule
from tss.core.sorts import GrammarSort, Sort
from tss.core.symbols import Symbol
from tss.core.terms import App, Member, Term, Var
from tss.solver.graphs import components
from tss.syntax import printer
from tss.syntax.unit import Unit


class Theory:
    def __init__(self, unit: Unit, names: Names) -> None:
        """The user's names are taken in the order of their importance, so that few have to change."""
        specification = self.specification = unit.specification
        signature = specification.signature
        if signature.grammar.binders:
            raise Unsupported("the file has binders, which are not translated to Coq")
        has_negation = any(not premise.positive for rule in specification.rules for premise in rule.premises)
        self.assumed: Term | None = ASSUMED if has_negation else None
        self.model: Term | None = POSSIBLE if has_negation else None
        """The theorems are about what is derivable while avoiding this."""
        self.vocabulary = Vocabulary(signature, names, has_integers=unit.scope.has_integers)
        self.printer, self.built_ins = Printer(self.vocabulary), BuiltIns(self.vocabulary)
        self.sorts = {
            sort: _called(Predicate(names.new(_sort_name(name), on_clash="_sort"), 1, Kind.SORT), name)
            for name, sort in signature.grammar.sorts.items()
        }
        self.empty_sorts = [predicate for sort, predicate in self.sorts.items() if sort.size == 0]
        self.relations = dict(self._relations(unit.printer))
        self.functions: dict[Symbol, Predicate] = {}
        """Only those that the rules reach are translated. Abstract conditions are among them."""
        self.clause_of = {rule: self._rule(rule) for rule in specification.rules}
        for each in self.clause_of.values():
            each.head.predicate.clauses.append(each)
        for sort, predicate in self.sorts.items():
            for production in dict.fromkeys(signature.grammar.productions[sort.name]):
                predicate.clauses += self._production(production, predicate)

    def _relations(self, notation: printer.Printer) -> Iterator[tuple[Symbol, Predicate]]:
        signature, names = self.specification.signature, self.vocabulary.names
        formulas = [
            transition(
                each.name,
                _variables("i", len(each.indices)),
                Var("s"),
                Var("l") if each.labelled else BLANK,
                Var("t"),
            )
            for each in signature.relations.values()
        ]
        formulas += [
            predication(name, _variables("t", arity)) for name, arity in signature.predicates.items()
        ]
        for formula in formulas:
            name = names.new("step" if formula.name == DEFAULT else formula.name, on_clash="_rel")
            constructor = names.new(f"{name}_formula") if self.assumed else ""
            args = [arg.name for arg in formula.args if arg is not BLANK]
            head = " ".join([name, *(["J"] if self.assumed else []), *args])
            meaning = f"[{head}] is {notation.formula(formula)}"
            yield formula.symbol, Predicate(name, len(args), Kind.RELATION, meaning, constructor=constructor)

    def _rule(self, rule: Rule) -> Clause:
        translation, places = Translation(self), dict[Atom, int]()
        for variable in rule.conclusion.variables:
            translation.term(variable)
        implicit = [c for c in rule.conditions if isinstance(c, Computed) and c.is_implicit]
        for condition in implicit:
            translation.condition(condition)
        for place, premise in enumerate(rule.premises):
            translation.premise(premise)
            places.setdefault(translation.atoms[-1], place)
        for written in (c for c in rule.conditions if c not in implicit):
            translation.condition(written)
        head, body = translation.formula(rule.conclusion), translation.everything
        name = rule.name.replace("-", "_")
        return Clause(
            self.vocabulary.names.new(name if name[0].isalpha() else f"rule_{name}", on_clash="_rule"),
            tuple(translation.variables),
            body,
            head,
            rule,
            places={body.index(atom): place for atom, place in places.items()},
            written=translation.written,
        )

    def _production(self, production: Production, sort: Predicate) -> Iterator[Clause]:
        translation, vocabulary = Translation(self), self.vocabulary

        def hole(name: SortName) -> Var:
            inner = self.specification.signature.grammar.sort(name)
            return translation.new(identifier(inner.name)[0].lower(), inner)

        def made(case: str, term: Term, *more: Atom) -> Clause:
            name = vocabulary.names.new(f"{sort.name}_{case}")
            return Clause(name, tuple(translation.variables), (*translation.everything, *more), sort(term))

        match production:
            case Includes(included):
                yield made(included if isinstance(included, str) else included.name, hole(included))
            case Member():
                yield made(production.name, vocabulary.constant(production))
            case Applied(symbol, args):
                case = vocabulary.operators[symbol].name if symbol in vocabulary.operators else "Tuple"
                yield made(case, App(symbol, tuple(map(hole, args))))
            case MapsOf() | FiniteSetsOf():
                yield made("Empty", EMPTY)
                is_map = isinstance(production, MapsOf)
                parts = (
                    (production.keys, production.values)
                    if isinstance(production, MapsOf)
                    else (production.elements,)
                )
                first, rest = tuple(map(hole, parts)), translation.new("rest")
                whole = App(ENTRY if is_map else ELEMENT, (*first, rest))
                yield made("more", whole, sort(rest), self.built_ins.leads(first[0], rest))

    def membership(self, term: Term, sort: Sort) -> list[Fact]:
        """A sort that is no grammar's is a type, and needs no fact."""
        if not isinstance(sort, GrammarSort):
            return []
        parts = sorted(sort.parts, key=lambda part: part.name) or [sort]
        if not all(part in self.sorts for part in parts):
            raise Unsupported(f"the sort `{sort.name}` is not declared")
        return [self.sorts[part](term) for part in parts if isinstance(part, GrammarSort)]

    def inhabited(self, sort: Predicate) -> list[Clause]:
        """Gives the productions that make some term."""
        return [c for c in sort.clauses if not any(f.predicate in self.empty_sorts for f in facts_in(c.body))]

    def function(self, symbol: Symbol, arity: int) -> Predicate:
        if symbol not in self.functions:
            name = self._name(symbol)
            if isinstance(symbol, DefinedFunction):
                graph = Predicate(name, arity + 1, Kind.FUNCTION, is_a_function=True)
                self.functions[symbol] = _called(graph, symbol.name)
                graph.clauses += equations.clauses_of(symbol, graph, self)
            else:
                template = f"{_with_holes(name, arity)} = Some {{{arity}}}"
                self.functions[symbol] = Predicate(
                    name, arity + 1, Kind.OPAQUE_FUNCTION, template=template, is_a_function=True
                )
        return self.functions[symbol]

    def test(self, symbol: Symbol, arity: int) -> Predicate:
        if symbol not in self.functions:
            name = self._name(symbol)
            self.functions[symbol] = Predicate(name, arity, Kind.OPAQUE, template=_with_holes(name, arity))
        return self.functions[symbol]

    def _name(self, symbol: Symbol) -> str:
        return self.vocabulary.names.new(symbol if isinstance(symbol, str) else symbol.name, on_clash="_fun")

    @cached_property
    def groups(self) -> list[tuple[Predicate, ...]]:
        """These are the predicates that are defined together, each group after those that it mentions."""
        predicates = reachable_from([*self.sorts.values(), *self.relations.values()], _mentioned_by)
        component = components((p, other) for p in predicates for other in (p, *_mentioned_by(p)))
        found: dict[int, tuple[Predicate, ...]] = {}

        def visit(predicate: Predicate) -> None:
            if (number := component[predicate]) not in found:
                group = tuple([p for p in predicates if component[p] == number])
                for other in (other for member in group for other in _mentioned_by(member)):
                    if component[other] != number:
                        visit(other)
                found[number] = group

        for predicate in predicates:
            visit(predicate)
        return list(found.values())

    def group_of(self, predicate: Predicate) -> tuple[Predicate, ...]:
        """A predicate that only lemmas use is a group of its own."""
        return next((group for group in self.groups if predicate in group), (predicate,))

    def is_recursive(self, predicate: Predicate) -> bool:
        return len(self.group_of(predicate)) > 1 or predicate in _mentioned_by(predicate)

    def below(self, predicate: Predicate) -> list[Predicate]:
        """Gives the predicate and all that it rests on, in the order of their definitions."""
        reached = reachable_from([predicate], _mentioned_by)
        return [each for group in self.groups for each in group if each in reached] or [predicate]


def _mentioned_by(predicate: Predicate) -> Iterable[Predicate]:
    facts = facts_in(atom for each in predicate.clauses for atom in each.body)
    return dict.fromkeys(f.predicate for f in facts if not f.is_avoided and not f.predicate.template)


def _called(predicate: Predicate, written: str) -> Predicate:
    """Notes the user's name for it, if that had to change."""
    predicate.comment = "" if written == predicate.name else written
    return predicate


def _variables(letter: str, count: int) -> tuple[Var, ...]:
    return tuple([Var(letter if count == 1 else f"{letter}{n + 1}") for n in range(count)])


def _with_holes(name: str, arity: int) -> str:
    return " ".join([name, *(f"{{{n}}}" for n in range(arity))])


def _sort_name(name: str) -> str:
    """A group in a judgement is a sort under its own text, such as `⟨c, s⟩`."""
    return (
        name
        if name.isidentifier()
        else "_".join(["Part", *"".join(c if c.isalnum() else " " for c in name).split()])
    )
