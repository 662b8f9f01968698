"""The paper's notation: dyadic formulas, S-types, measures and proof trees."""

from collections.abc import Iterable, Sequence
from itertools import count

from tss.core.cancellation import checkpoint
from tss.core.formulas import BLANK, LABEL, SOURCE, TARGET, is_transition
from tss.core.properties import Property
from tss.core.rules import Premise, Rule
from tss.core.sorts import NAT
from tss.core.terms import App, Term, Var, tuple_of
from tss.core.traversal import abridged
from tss.evidence.proofs import LEFT_OUT, Proof
from tss.explain.blocks import Inference, Tree, code, listing
from tss.explain.naming import readable
from tss.rule_format.dyadic import dyadic_source, dyadic_target
from tss.rule_format.fokkink_vu import EtaType
from tss.rule_format.s_types import SType
from tss.solver.sizes import Norm
from tss.solver.termination.calls import BySize, BySizeChange, ByWeights, Descent
from tss.syntax.printer import Printer

_MOST_NODES_DRAWN = 2_500
_HUGE = 20_000
_SHOWN_OF_A_HUGE_TERM = 200

PART_NAMES = {SOURCE: "source", LABEL: "label", TARGET: "target"}


class Notation:
    """Methods that return a phrase mark their code; those that return code leave that to the caller."""

    def __init__(self, printer: Printer) -> None:
        self.printer = printer

    def rule_name(self, rule: Rule) -> str:
        return code(self.printer.name(rule.name))

    def rule_names(self, rules: Iterable[Rule]) -> str:
        return listing(map(self.rule_name, dict.fromkeys(rules)))

    def terms(self, terms: Iterable[Term]) -> str:
        return listing(code(self.printer.term(term)) for term in terms)

    def parts(self, parts: Sequence[Term]) -> str:
        """A side of a dyadic formula. The blank label is not printed."""
        shown = [part for part in parts if part is not BLANK]
        return self.printer.term(shown[0] if len(shown) == 1 else tuple_of(shown))

    def source(self, source: App, prop: Property, beside: App | None = None) -> str:
        """With its relation in front where that, or its index, is not that of the source `beside`."""
        split = len(source.args) - len(prop.origin)
        shown = self.parts(source.args[split:])
        if beside is None or (source.symbol, source.args[:split]) == (beside.symbol, beside.args[:split]):
            return shown
        return self.printer.call(source.name, source.args[:split]) + self.printer.sign(": ") + shown

    def dyadic(self, formula: App, prop: Property, conclusion: App) -> str:
        source = self.source(dyadic_source(formula, prop), prop, dyadic_source(conclusion, prop))
        return f"{source} {self.printer.sign(prop.arrow)} {self.parts(dyadic_target(formula, prop).args)}"

    def dyadic_rule(self, rule: Rule, prop: Property) -> Inference:
        """Negative premises are dropped, and foreign ones stay as they are written."""
        premises = [
            self.printer.quantified(self.dyadic(p.formula, prop, rule.conclusion), p)
            if is_transition(p.formula) and p.formula.symbol == rule.conclusion.symbol
            else self.printer.premise(p)
            for p in rule.premises
            if p.positive
        ]
        conclusion = self.dyadic(rule.conclusion, prop, rule.conclusion)
        return Inference(
            rule.name, list(dict.fromkeys(premises)), conclusion, self.printer.conditions(rule.conditions)
        )

    def set_of(self, items: Iterable[str]) -> str:
        inner = ", ".join(items)
        return f"{self.printer.sign('{')}{inner}{self.printer.sign('}')}" if inner else self.printer.sign("∅")

    def _typed(self, source: str, entries: Iterable[tuple[str, Iterable[str]]]) -> str:
        sign = self.printer.sign
        psi = self.set_of(f"{key} {sign('↦')} {self.set_of(values)}" for key, values in entries)
        return f"{sign('⟨')}{source}, {psi}{sign('⟩')}"

    def _member(self, shown: str, term: Term, premise: Premise) -> str:
        varies = any(premise.is_local(v) for v in term.variables)
        return self.printer.comprehension(shown, premise) if varies else shown

    def s_type(self, s_type: SType, prop: Property) -> str:
        entries = (
            (
                self.source(v, prop, s_type.source),
                [self._member(self.parts(w.args), w, p) for w, p in targets],
            )
            for v, targets in s_type.entries
        )
        return self._typed(self.source(s_type.source, prop), entries)

    def eta_type(self, eta_type: EtaType, prop: Property) -> str:
        entries = (
            (
                self.source(v, prop, eta_type.source),
                [self._member(self.parts([a]), a, p) for a, p in labels.items()],
            )
            for v, labels in eta_type.labels.items()
        )
        return self._typed(self.source(eta_type.source, prop), entries)

    def support(self, s_type: SType, prop: Property) -> str:
        sources = self.set_of(self.source(entry.source, prop, s_type.source) for entry in s_type.entries)
        source = self.source(s_type.source, prop)
        is_pair = sum(part is not BLANK for part in s_type.source.args[-len(prop.origin) :]) > 1
        return f"{self.printer.sign('η')}{source if is_pair else f'({source})'} = {sources}"

    def conclusion(self, proof: Proof) -> str:
        """Subterms are shared, so a short proof can conclude a term that would take minutes to print."""
        formula = proof.conclusion
        parts = [abridged(arg, _SHOWN_OF_A_HUGE_TERM) if arg.size > _HUGE else arg for arg in formula.args]
        return self.printer.formula(App(formula.symbol, tuple(parts)))

    def tree(self, proof: Proof) -> Tree:
        drawn = count()

        def branch(node: Proof) -> Tree:
            if next(drawn) >= _MOST_NODES_DRAWN and node.premises:
                return Tree(self.conclusion(node), LEFT_OUT.name, ())
            checkpoint()
            denied = [Tree(self.printer.premise(premise), "", ()) for premise in node.negative_premises()]
            above = [branch(premise) for premise in node.premises] + denied
            return Tree(self.conclusion(node), node.rule.name, above)

        return branch(proof)

    def measures(self, descents: Sequence[Descent], columns: Sequence[str], whole: str) -> str:
        """A phrase for a lexicographic measure on states with these columns."""
        phrases = list(dict.fromkeys(self._measure(descent, columns, whole) for descent in descents))
        return ", then ".join(phrases[:4]) + (", and so on" if len(phrases) > 4 else "")

    def _measure(self, descent: Descent, columns: Sequence[str], whole: str) -> str:
        measure = descent.measure
        if isinstance(measure, BySize):
            what = (
                whole if measure.column is None or measure.column >= len(columns) else columns[measure.column]
            )
            return f"the size of {what}" + (
                " (a numeral counts its value)" if measure.norm is Norm.WEIGHT else ""
            )
        if isinstance(measure, BySizeChange):
            rules = self.rule_names(call.rule for call in descent.calls if call.rule)
            idle = (
                ", or else reaches finitely many terms and hands its result on unchanged"
                if measure.idle
                else ""
            )
            gap = " or brings a number nearer to its bound" * measure.counts_up
            return f"size-change (every loop through {rules} shrinks some part of {whole}{gap}{idle})"
        return f"the weight given by {listing(map(code, self._weights(measure)), most=12)}"

    def _weights(self, measure: ByWeights) -> Iterable[str]:
        def weight(shown: str) -> str:
            return f"{self.printer.sign('‖')}{shown}{self.printer.sign('‖')}"

        for (symbol, arity), (constant, *factors) in measure.operators.items():
            names = readable((Var(f"_{n}") for n in range(arity)), self.printer.scope)
            args = tuple(names.values())
            total = [
                f"{k if k > 1 else ''}{weight(self.printer.term(a))}"
                for k, a in zip(factors, args, strict=True)
                if k
            ]
            if isinstance(symbol, str):
                shown = self.printer.term(App(symbol, args))
            elif constant or set(factors) != {1} or arity > 1:
                # A state: the dyadic source of a relation, or what one claim knows.
                shown = self.printer.call(symbol.name, args)
            else:
                continue
            yield (
                f"{weight(shown)} = {' + '.join([*total, *[str(constant)] * (bool(constant) or not total)])}"
            )
        for sort, constant in measure.sets.items():
            value = "n + " if sort is NAT and measure.numerals else ""
            yield (
                f"{weight('n' if sort is NAT else self.printer.call(sort.name, (Var('n', NAT),)))} "
                f"= {value}{constant}"
            )
