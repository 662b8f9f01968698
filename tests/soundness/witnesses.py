"""Tries each `fails`: the enumerator replays the witness, and the reason must describe that witness."""

import re
from collections import Counter
from contextlib import suppress

from tests.soundness.enumerator import TooMuchWork, plain
from tests.soundness.judge import Judge
from tests.soundness.replayer import NotAProof
from tests.soundness.samples import STATISTICS, relations_with_rules
from tests.support import found_by, rejected_proofs
from tss.analysis.methods import Methods
from tss.analysis.running import run_term
from tss.core.evaluation import Evaluator
from tss.core.formulas import LABEL, SOURCE
from tss.core.properties import PROPERTIES
from tss.core.signature import nth_member
from tss.core.sorts import ConstantSet
from tss.core.substitution import apply
from tss.core.terms import tuple_of
from tss.export.json_reports import verdict_json
from tss.refute.open_variables import OpenVariables
from tss.refute.pumps import Pumps
from tss.solver.solve import solve
from tss.solver.unify import match
from tss.syntax.problems import Invalid
from tss.syntax.rule_parser import parse_formula, parse_term

_NUMERAL = re.compile(r"(?<![\w'])\d+")


def witnesses_of(analysis):
    """Those of the verdicts, and those that the refuter finds when no proof spares it the search."""
    found = [(v.relation, v.prop, v.witness) for v in analysis.everything if v.witness]
    refuter = Methods(analysis.unit.specification).refuter
    for relation in relations_with_rules(analysis.unit.specification):
        unrefuted = [v.prop for v in analysis.twelve(relation.name) if not v.witness]
        for search in (
            found_by(OpenVariables(range(1, 5), width=6), refuter, relation, unrefuted.copy, 300),
            found_by(Pumps(longest=2, width=6), refuter, relation, unrefuted.copy, 300),
        ):
            for witness in search:
                found += [(relation, prop, witness) for prop in PROPERTIES if witness.refutes(prop)]
                unrefuted[:] = [prop for prop in unrefuted if not witness.refutes(prop)]
    return found, refuter.rejected + rejected_proofs(analysis)


def failed_replays(unit, witnesses, judge=None):
    """The first members and the far ones are real, share an origin, and differ in their destinations."""
    judge, complaints = judge or Judge(unit), []
    written = "".join(unit.source_of(rule)[0].declaration.text for rule in unit.specification.rules)
    greatest = max(map(int, _NUMERAL.findall(re.sub("#.*", "", written))), default=0)
    distinct = {id(witness): witness for _, _, witness in witnesses}.values()
    for meaning in judge.meanings:
        replayer = judge.replayer(meaning)
        for witness in distinct:
            is_far = any(n > greatest for n in witness.far_proofs)
            try:
                for proof in (*witness.proofs, *witness.far_proofs.values()):
                    replayer.replay(proof)
            except NotAProof as error:
                complaints.append(f"a witness does not replay: {error}")
            except TooMuchWork:
                is_far = False
            STATISTICS["witnesses replayed" + (" beyond every numeral" if is_far else " in part")] += 1
        STATISTICS.update(replayer.statistics)
    for relation, prop, witness in witnesses:
        formulas = [proof.conclusion for proof in (*witness.proofs, *witness.far_proofs.values())]
        if not _is_a_family(formulas, relation, prop):
            complaints.append(f"the witness against {prop} of {relation.name} is not one")
    return complaints


def unreached_by_step(unit, witnesses):
    """Replays the witnesses of a sorted file, which the enumerator cannot read, by stepping their sources."""
    complaints = [
        f"the witness against {prop} of {relation.name} is not one"
        for relation, prop, witness in witnesses
        if not _is_a_family([proof.conclusion for proof in witness.proofs], relation, prop)
    ]
    members = {proof.conclusion: relation for relation, _, witness in witnesses for proof in witness.proofs}
    return complaints + [
        f"step does not find {unit.printer.formula(formula)}"
        for formula, relation in members.items()
        if not _is_a_step(unit, relation, formula)
    ]


def _is_a_step(unit, relation, formula):
    label = formula.args[LABEL] if relation.labelled else None
    indices = formula.args[:SOURCE]
    index = tuple_of(indices) if len(indices) > 1 else next(iter(indices), None)
    run = run_term(
        unit.specification, [relation], formula.args[SOURCE], label, index=index, limit=200, effort=1
    )
    return any(
        solve([(move.formula, formula)], move.conditions) for move in run.moves if not move.is_undefined
    )


def _is_a_family(formulas, relation, prop):
    if not all(formula.closed and formula.symbol == relation.symbol for formula in formulas):
        return False
    rows = [tuple(map(plain, formula.args)) for formula in formulas]
    origins = {(*args[:SOURCE], *(args[part] for part in prop.origin)) for args in rows}
    destinations = {tuple(args[part] for part in prop.destination) for args in rows}
    return len(origins) == 1 and len(destinations) == len(rows) >= 3


def misleading_reasons(analysis):
    """What is printed parses back to the witness, and the words fit its members and their proofs."""
    complaints, scope = [], analysis.unit.scope
    for verdict in analysis.everything:
        report = verdict_json(analysis, verdict)
        if not verdict.witness:
            continue
        members = [_closed(parse_formula(text, scope)) for text in report["witness"]["transitions"]]
        if members != [proof.conclusion for proof in verdict.witness.proofs]:
            complaints.append(f"the witness against {verdict.prop} does not parse back")
        elif not _describes(report["reason"], members, report["witness"]["proofs"], scope):
            complaints.append(f"this is not true of its witness: {report['reason']}")
    return complaints


def _closed(formula):
    """Bound names are printed as parameters. Each is given a name that no witness has free."""
    bound = [v for v in formula.variables if isinstance(v.sort, ConstantSet)]
    return Evaluator().value(apply(formula, {v: nth_member(v.sort, 1_000 + n) for n, v in enumerate(bound)}))


def _describes(reason, members, proofs, scope):
    for name, part in (("source", -3), ("label", -2), ("target", -1)):
        is_said_to_vary = re.search(rf"(infinitely many|gives a larger) [a-z ,]*{name}", reason)
        if is_said_to_vary and len({member.args[part] for member in members}) < len(members):
            return False
    if repeated := re.search(r"(?:trip round|by repeating) (.*?)(?: gives .*)?$", reason):
        uses = [Counter(_rules_in(proof)) for proof in proofs]
        if not all(
            uses[0][name] < uses[1][name] < uses[2][name] for name in re.findall("`(.*?)`", repeated[1])
        ):
            return False
    if sequence := re.search(r": `([^`]*)`, where (`.₀ = .*)", reason):
        return _unrolled(*sequence.groups(), len(members), scope) == members
    if series := re.search(r": `([^`]*)` for `([^`=]*) = ([^`]*), …`", reason):
        # A counter has a name that the file does not declare if no declared name would do.
        with suppress(Invalid):
            family, counter = parse_formula(series[1], scope), parse_term(series[2], scope)
            values = parse_term(f"({series[3]})", scope).args
            return [_closed(apply(family, match(counter, value))) for value in values] == members
    return True


def _unrolled(family, equations, count, scope):
    """Gives the first members of a family that is printed with `t₀ = …` and `tₙ₊₁ = …`."""
    values, steps = (dict(re.findall(rf"`(.){index} = ([^`]*)`", equations)) for index in ("₀", "ₙ₊₁"))
    members = []
    for _ in range(count):
        members.append(_closed(parse_formula(_with_values(family, values), scope)))
        values = {letter: _with_values(step, values) for letter, step in steps.items()}
    return members


def _with_values(text, values):
    return re.sub("(.)ₙ", lambda found: f"({values[found[1]]})", text)


def _rules_in(proof):
    return [proof["rule"], *(name for premise in proof["premises"] for name in _rules_in(premise))]
