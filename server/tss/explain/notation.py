"""The paper's notation: dyadic formulas, S-types and proof trees."""

from collections.abc import Iterable, Sequence
from itertools import count

from tss.core.cancellation import checkpoint
from tss.core.formulas import BLANK, LABEL, SOURCE, TARGET, is_transition
from tss.core.properties import Property
from tss.core.rules import Premise, Rule
from tss.core.sorts import ConstantSet, Sort
from tss.core.terms import App, Term, Var, tuple_of, variables_of
from tss.core.traversal import abridged
from tss.evidence.proofs import LEFT_OUT, Proof
from tss.explain.blocks import DrawnRule, Tree, code, listing
from tss.rule_format.dyadic import dyadic_source, dyadic_target
from tss.rule_format.fokkink_vu import EtaType
from tss.rule_format.s_types import SType
from tss.syntax.printer import Printer

_MOST_NODES_DRAWN = 2_500
_HUGE = 20_000
_SHOWN_OF_A_HUGE_TERM = 200
_SUBSCRIPTS = str.maketrans("01n+", "₀₁ₙ₊")

PART_NAMES = {SOURCE: "source", LABEL: "label", TARGET: "target"}


class Notation:
    """Methods that return a phrase mark their code; those that return code leave that to the caller."""

    citation = "Aceto et al. (JLAMP 92, 2017)"

    def __init__(self, printer: Printer) -> None:
        self.printer = printer

    def rule_name(self, rule: Rule) -> str:
        return code(self.printer.name(rule.name))

    def rule_names(self, rules: Iterable[Rule]) -> str:
        return listing(dict.fromkeys(map(self.rule_name, rules)))

    def terms(self, terms: Iterable[Term]) -> str:
        return listing(code(self.printer.term(term)) for term in terms)

    def parts(self, parts: Sequence[Term]) -> str:
        """Writes one side of a dyadic formula. The blank label is not printed."""
        shown = [part for part in parts if part is not BLANK]
        return self.printer.term(shown[0] if len(shown) == 1 else tuple_of(shown))

    def finite_ranges(self, variables: Iterable[Var]) -> str:
        """Says of some variables that their sorts are finite."""
        by_sort: dict[Sort, dict[Var, None]] = {}
        for variable in variables:
            by_sort.setdefault(variable.sort, {})[variable] = None
        return listing(
            f"{self.terms(own)} {'range' if len(own) > 1 else 'ranges'} over the finite "
            f"{'set' if isinstance(sort, ConstantSet) else 'sort'} {code(self.sort(sort))}"
            for sort, own in by_sort.items()
        )

    def sort(self, sort: Sort) -> str:
        return sort.name

    def subscripted(self, name: str, subscript: str) -> str:
        """Writes a term of a sequence, such as the one numbered `0` or `n+1`."""
        return name + subscript.translate(_SUBSCRIPTS)

    def nth(self, name: str, sort: Sort) -> Var:
        """Gives a variable that is printed as term n of the sequence."""
        return Var(self.subscripted(name, "n"), sort)

    def source(self, source: App, prop: Property, beside: App | None = None) -> str:
        """Writes a dyadic source after its relation and index, but for what `beside` has said of those."""
        split = len(source.args) - len(prop.origin)
        shown, sign = self.parts(source.args[split:]), self.printer.sign
        is_foreign = beside is not None and beside.symbol != source.symbol
        if self._has_turnstile(source) and not is_foreign:
            return f"{self.printer.term(source.args[0])} {sign('⊢').strip()} {shown}"
        if not is_foreign and source.args[:split] == (beside.args[:split] if beside else ()):
            return shown
        return self.printer.call(source.name, source.args[:split]) + sign(": ") + shown

    def _has_turnstile(self, source: App) -> bool:
        judgement = self.printer.scope.judgements.get(source.symbol)
        return judgement is not None and judgement.index_parts > 0

    def in_family(self, source: App, prop: Property) -> str:
        """Gives words such as " in `send(c)`". The paper's S-types and supports leave that index out."""
        index = source.args[: -len(prop.origin)]
        is_said = not index or self._has_turnstile(source)
        return "" if is_said else f" in {code(self.printer.call(source.name, index))}"

    def dyadic(self, formula: App, prop: Property) -> str:
        source = self.source(dyadic_source(formula, prop), prop)
        return f"{source} {self.printer.sign(prop.arrow)} {self.parts(dyadic_target(formula, prop).args)}"

    def dyadic_rule(self, rule: Rule, prop: Property) -> DrawnRule:
        """Negative premises are dropped, and foreign ones stay as they are written."""
        premises = [
            self.printer.quantified(self.dyadic(p.formula, prop), p)
            if is_transition(p.formula) and p.formula.symbol == rule.conclusion.symbol
            else self.printer.premise(p)
            for p in rule.premises
            if p.positive
        ]
        conclusion = self.dyadic(rule.conclusion, prop)
        return DrawnRule(
            rule.name, list(dict.fromkeys(premises)), conclusion, self.printer.conditions(rule.conditions)
        )

    def set_of(self, items: Iterable[str]) -> str:
        inner = ", ".join(items)
        return f"{self.printer.sign('{')}{inner}{self.printer.sign('}')}" if inner else self.printer.sign("∅")

    def s_type(self, s_type: SType, prop: Property) -> str:
        psi = {
            source: [self._member(target.args, premise) for target, premise in targets]
            for source, targets in s_type.entries
        }
        return self._type(s_type.source, psi, prop)

    def eta_type(self, eta_type: EtaType, prop: Property) -> str:
        psi = {
            source: [self._member([label], premise) for label, premise in labels.items()]
            for source, labels in eta_type.labels.items()
        }
        return self._type(eta_type.source, psi, prop)

    def _type(self, source: App, psi: dict[App, list[str]], prop: Property) -> str:
        sign = self.printer.sign
        entries = (f"{self.source(at, prop, source)} {sign('↦')} {self.set_of(psi[at])}" for at in psi)
        return f"{sign('⟨')}{self.source(source, prop, source)}, {self.set_of(entries)}{sign('⟩')}"

    def _member(self, parts: Sequence[Term], premise: Premise) -> str:
        """What varies over a premise set is written as a comprehension."""
        varies = any(map(premise.is_local, variables_of(parts)))
        return self.printer.comprehension(self.parts(parts), premise) if varies else self.parts(parts)

    def support(self, s_type: SType, prop: Property) -> str:
        sources = self.set_of(self.source(entry.source, prop, s_type.source) for entry in s_type.entries)
        source = self.source(s_type.source, prop, s_type.source)
        is_pair = sum(part is not BLANK for part in s_type.source.args[-len(prop.origin) :]) > 1
        is_pair &= not self._has_turnstile(s_type.source)
        return f"{self.printer.sign('η')}{source if is_pair else f'({source})'} = {sources}"

    def conclusion(self, proof: Proof) -> str:
        """Subterms are shared, so a short proof can conclude a term that would take minutes to print."""
        formula = proof.conclusion
        parts = [abridged(arg, _SHOWN_OF_A_HUGE_TERM) if arg.size > _HUGE else arg for arg in formula.args]
        return self.printer.formula(formula.with_children(tuple(parts)))

    def tree(self, proof: Proof) -> Tree:
        drawn = count()

        def branch(node: Proof) -> Tree:
            if next(drawn) >= _MOST_NODES_DRAWN and node.premises:
                return Tree(self.conclusion(node), LEFT_OUT.name, ())
            checkpoint()
            denied = [Tree(self.printer.premise(p), rule="", premises=()) for p in node.negative_premises()]
            above = [branch(premise) for premise in node.premises] + denied
            return Tree(self.conclusion(node), node.rule.name, above)

        return branch(proof)
