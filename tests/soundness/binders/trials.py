"""What must be true of every random specification with binders."""

from tests.soundness.binders import generator
from tests.soundness.binders.holds import wrong_holds
from tests.soundness.binders.sources import small_sources
from tests.soundness.binders.steps import wrong_steps
from tests.soundness.binders.tree import text
from tests.soundness.binders.witnesses import wrong_fails
from tests.soundness.samples import STATISTICS, analyse, marks
from tss.explain.notation import Notation
from tss.explain.reasons import reason

_TERMS_STEPPED = 6


def _analysed(specification):
    relations = dict.fromkeys(rule.conclusion.relation for rule in specification.rules)
    checks = "".join(f"check deterministic{' of r' * (name == 'r')}\n" for name in relations)
    analysis = analyse(text(specification) + checks)
    return analysis, [verdict for verdict in analysis.everything if verdict.relation.name in relations]


def _claims(verdicts):
    return [(verdict.relation.name, verdict.prop) for verdict in verdicts]


def complaints_about(specification, seed=0, *, disguise=True):
    """The seed picks the disguise."""
    analysis, verdicts = _analysed(specification)
    STATISTICS.update(verdict.outcome for verdict in verdicts)
    STATISTICS.update(f"deterministic {v.outcome}" for v in verdicts if v.prop.name == "deterministic")
    printer = analysis.unit.printer
    failing = [verdict for verdict in verdicts if verdict.outcome == "fails"]
    by_new_names = [v for v in failing if "up to the choice of new names" in reason(v, Notation(printer))]
    STATISTICS["fails by new names alone"] += len(by_new_names)
    complaints = [
        *wrong_holds(
            specification, _claims(v for v in verdicts if v.outcome == "holds"), _claims(by_new_names)
        ),
        *wrong_fails(specification, printer, failing),
        *wrong_steps(specification, analysis.unit, small_sources(specification)[-_TERMS_STEPPED:]),
    ]
    if disguise and marks(_analysed(generator.disguised(specification, seed))[0]) != marks(analysis):
        complaints.append("renaming changes a verdict")
    return complaints
