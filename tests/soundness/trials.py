"""What must be true of every specification. Each trial returns its complaints.

`python -m tests.soundness.trials FIRST COUNT` runs them all on a range of seeds.
"""

import gc
import sys
from collections import Counter, defaultdict
from contextlib import suppress
from functools import partial

from tests.soundness import generator
from tests.soundness.enumerator import Enumerator, TooMuchWork, number, plain, shown
from tests.soundness.watchdog import Hang, watchdog
from tss.ide.analysis import Analysis
from tss.ide.diagnostics.collect import check_diagnostics
from tss.ide.reports import verdict_json
from tss.logic.budget import OutOfSteps
from tss.logic.conditions import Absent
from tss.logic.properties import PROPERTIES
from tss.logic.solve import solve
from tss.logic.terms import App, numeral
from tss.semantics.checker import Checker
from tss.semantics.forward import Forward, NotForward
from tss.semantics.stepping import Stepper
from tss.syntax.reader import Reader
from tss.syntax.rule_parser import parse_formula, parse_term
from tss.verdict.closure import IMPLICATIONS
from tss.verdict.methods import QUICK, THOROUGH, Methods
from tss.verdict.verdicts import ByDependencies

C, D, A = ("c", None), ("d", None), ("a", "Act")
BOUNDS = (5, 8, 11, 14)
SOURCES = ["c", "0", "2", "g(c)", "g(g(c))", "h(1)", "f(c, c)", "f(g(c), 1)", "g(a)"]
STATISTICS = Counter()


def analyse(text):
    unit = Reader("random").read(text)
    assert not unit.errors, unit.errors[0].problem
    return Analysis(unit)


def marks(analysis):
    return {(v.relation.name, v.prop.name): v.outcome for v in analysis.everything}


def sources(bound):
    """A few small terms, and some families that grow with the bound."""
    atoms = [C, D, A, ("p", "Side"), number(0), number(1)]
    found = [*atoms, *((op, None, t) for op in "gh" for t in atoms[:1] + atoms[4:]), ("f", None, C, C)]
    chain = C
    for n in range(2, bound + 1):
        chain = ("g", None, chain)
        found += [number(n), chain, ("g", None, number(n)), ("h", None, number(n)), ("f", None, C, number(n))]
        found += [("f", None, number(n), C), (f"Act({n})", "Act")]
    return list(dict.fromkeys(found))


def destinations(analysis, held, bound, work):
    symbols = {verdict.relation.symbol for verdict in held}
    from_sources_only = all(-3 in verdict.prop.origin for verdict in held)
    goals = [
        (symbol, (source,))
        for symbol in sorted(symbols)
        for source in sources(1 if from_sources_only else bound)
    ]
    certain, _ = Enumerator(analysis.unit.specification.rules, bound, [C, A], work).run(goals)
    found = defaultdict(set)
    for (symbol, _), facts in certain.items():
        for verdict in (v for v in held if v.relation.symbol == symbol):
            for args in facts:
                origin = (*args[:-3], *(args[part] for part in verdict.prop.origin))
                found[symbol, verdict.prop, origin].add(
                    tuple(args[part] for part in verdict.prop.destination)
                )
    return found


def growth_under_holds(analysis):
    """An origin that is there at a small bound must not gain destinations at every larger one."""
    rules_for = analysis.unit.specification.rules_for
    held = [
        verdict
        for verdict in analysis.everything
        if verdict.outcome == "holds" and rules_for[verdict.relation.symbol]
    ]
    if not held:
        return []
    try:
        small = destinations(analysis, held, 1, 6_000)
        last = destinations(analysis, held, BOUNDS[0], 10_000)
        growing = list(small)
        for bound in BOUNDS[1:]:
            found = destinations(analysis, held, bound, 20_000 if bound == BOUNDS[1] else 150_000)
            growing, last = [key for key in growing if len(found[key]) > len(last[key])], found
            if not growing:
                break
    except TooMuchWork:
        STATISTICS["too large to enumerate"] += 1
        return []
    STATISTICS["enumerated"] += 1
    return [
        f"{prop} of {symbol} holds, but grows at {list(map(shown, origin))}"
        for symbol, prop, origin in growing
    ]


def bad_witnesses(analysis):
    """Each replays, shares one origin, and prints as text that parses back."""
    complaints = ["the checker rejected a proof"] * bool(analysis.methods.refuter.rejected)
    for verdict in analysis.everything:
        report = verdict_json(analysis, verdict)
        if verdict.outcome != "fails":
            continue
        for proof in verdict.witness.proofs:
            analysis.methods.theory.checker.check(proof)
        rows = [
            parse_formula(text, analysis.unit.signature).args for text in report["witness"]["transitions"]
        ]
        origins = {(*args[:-3], *(args[part] for part in verdict.prop.origin)) for args in rows}
        targets = {tuple(args[part] for part in verdict.prop.destination) for args in rows}
        if len(origins) != 1 or len(targets) != 3 or not all(arg.closed for args in rows for arg in args):
            complaints.append(f"the witness for {verdict.prop} is not one")
    return complaints


def contradictions(analysis):
    """Every method on every property, with no closure to spare it the attempt."""
    complaints = []
    methods = Methods(analysis.unit.specification)
    for relation in methods.specification.relations.values():
        if not methods.specification.rules_for[relation.symbol]:
            continue
        unrefuted = list(PROPERTIES)
        for search in (
            lambda *args: methods.refuter.by_open_variables(*args, range(1, 5), 6, 300),
            lambda *args: methods.refuter.by_pumps(*args, 2, 6, 300),
        ):
            for witness in search(relation, unrefuted.copy):
                unrefuted[:] = [prop for prop in unrefuted if not witness.refutes(prop)]
        refuted = {v.prop for v in analysis.twelve(relation.name) if v.witness} | set(PROPERTIES) - set(
            unrefuted
        )
        held = {v.prop for v in analysis.twelve(relation.name) if v.outcome == "holds"}
        for prop in refuted:
            proofs = (methods.prove(relation, prop, precision) for precision in (QUICK, *THOROUGH))
            if methods.format.is_met(relation.symbol, prop) or any(
                isinstance(p, ByDependencies) for p in proofs
            ):
                held.add(prop)
        for premises, conclusion in IMPLICATIONS * 2:
            held |= {conclusion} if held.issuperset(premises) else set()
        complaints += [f"{prop} of {relation.name} is both proved and refuted" for prop in held & refuted]
    return complaints


def as_term(term, signature):
    symbol, sort, *args = term
    return (
        numeral(int(symbol))
        if sort == "nat"
        else App(symbol, tuple(as_term(a, signature) for a in args), signature.sorts.get(sort))
    )


def disagreements_on_steps(analysis, texts=SOURCES, others=(C, A), work=2_000):
    """Steps hold all that the enumerator is sure of; where it was exact, they hold nothing else."""
    unit, complaints = analysis.unit, []
    rules = unit.specification.rules
    stepper, forward = Stepper(rules, 200, steps=1_500), Forward(rules)
    for relation in unit.specification.relations.values():
        for source in [
            parse_term(text, unit.signature)
            for text in texts
            if unit.specification.rules_for[relation.symbol]
        ]:
            moves, cuts = stepper.moves(relation, source, None, 3)
            place = f"{unit.printer.term(source)} in {relation.name}"
            sure = {
                tuple(map(plain, m.formula.args))
                for m in moves
                if m.formula.closed and not m.conditions and not m.is_undefined
            }
            with suppress(NotForward, OutOfSteps):
                if {
                    tuple(map(plain, args)) for args in forward.results(relation.symbol, (source,))
                } != sure and not cuts:
                    complaints.append(f"running forward differs at {place}")
            enumerator, goal = Enumerator(rules, 5, others, work), (relation.symbol, (plain(source),))
            try:
                certain, possible = (facts[goal] for facts in enumerator.run([goal]))
            except TooMuchWork:
                continue
            STATISTICS["terms stepped"] += 1
            if enumerator.is_exact:
                undefined = {tuple(map(plain, move.formula.args)) for move in moves if move.is_undefined}
                if sure - certain or (not cuts and (sure != certain or undefined != possible - certain)):
                    complaints.append(f"the steps of {place} differ")
            elif not cuts and not any(not p.positive for rule in rules for p in rule.premises):
                for args in certain - sure:
                    formula = App(relation.symbol, tuple(as_term(arg, unit.signature) for arg in args))
                    if not any(solve([(move.formula, formula)], move.conditions) for move in moves):
                        complaints.append(f"{unit.printer.formula(formula)} is missed")
            for move in moves:
                if move.formula.closed and not move.conditions and not move.is_undefined:
                    Checker(rules, lambda denial: isinstance(denial, Absent)).check(move.proof({}))
    return complaints


def complaints_about(seed, stepped=SOURCES):
    analysis = analyse(generator.specification(seed))
    check_diagnostics(analysis)
    verdicts = marks(analysis)
    STATISTICS.update(
        v.outcome for v in analysis.everything if analysis.unit.specification.rules_for[v.relation.symbol]
    )
    changed = ["a disguise changes a verdict"] * (marks(analyse(generator.disguised(seed))) != verdicts)
    trials = (
        growth_under_holds,
        bad_witnesses,
        contradictions,
        partial(disagreements_on_steps, texts=stepped),
    )
    return changed + [complaint for trial in trials for complaint in trial(analysis)]


def main(first, count):
    gc.set_threshold(50_000, 20, 3)
    failures = 0
    for seed in range(first, first + count):
        try:
            with watchdog():
                complaints = complaints_about(seed, SOURCES[seed % 3 :: 3])
        except (Exception, Hang) as error:
            complaints = [repr(error)]
        if complaints:
            failures += 1
            print(f"seed {seed}: {complaints[0]}", flush=True)
        if (seed + 1 - first) % 250 == 0:
            print(f"{seed + 1 - first} done; {dict(STATISTICS)}", file=sys.stderr, flush=True)
    print(f"{count} specifications, {failures} with complaints; {dict(STATISTICS)}")
    return int(bool(failures))


if __name__ == "__main__":
    sys.exit(main(int(sys.argv[1]), int(sys.argv[2])))
