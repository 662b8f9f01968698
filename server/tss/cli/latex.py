"""`tss latex`."""

from collections.abc import Sequence

from tss.analysis.verdicts import Analysis
from tss.cli.inputs import read_valid, rule_named, write_output
from tss.cli.status import Status
from tss.core.properties import Property
from tss.export.latex.document import file_latex, proofs_latex, rules_latex


def latex(
    path: str,
    *,
    rule_names: Sequence[str],
    dyadic: Property | None,
    output: str | None,
    proof: bool,
    standalone: bool,
    effort: int,
) -> Status:
    unit = read_valid(path)
    if proof:
        text = proofs_latex(Analysis(unit, effort), standalone=standalone)
    elif not rule_names and not dyadic:
        text = file_latex(unit, standalone=standalone)
    else:
        rules = [rule_named(unit, name) for name in rule_names] or unit.specification.rules
        text = rules_latex(unit, rules, dyadic, standalone=standalone)
    write_output(output, text.encode(), made_from=unit)
    return Status.OK
