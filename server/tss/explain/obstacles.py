"""Where a proof got stuck, in words."""

from tss.core.conditions import is_abstract
from tss.core.substitution import apply
from tss.evidence.dependencies import Obstacle
from tss.evidence.verdicts import Blocked
from tss.explain.blocks import code
from tss.explain.naming import readable
from tss.explain.notation import Notation


def blockage(blocked: Blocked, notation: Notation, *, names_flag: bool) -> str:
    """Names the rule and the step, and with `names_flag` what raises a limit that was reached."""
    advice = "; --effort raises the limit" if names_flag else ""
    if blocked.inventing:
        rule = notation.rule_name(blocked.inventing)
        return (
            f"{rule} may give the destination a free name that the origin lacks; no counterexample was found"
        )
    if not blocked.trail:
        return f"the search for a proof ran out of steps, and no counterexample was found{advice}"
    first, last = blocked.trail[0], blocked.trail[-1]
    text = _obstacle(last, notation)
    if first.clause.rule.name != last.clause.rule.name:
        text += f", and {notation.rule_name(first.clause.rule)} depends on that"
    if any(map(is_abstract, last.clause.rule.conditions)):
        return f"{text}; the answer may depend on what its abstract side condition means"
    if blocked.ran_out:
        return f"{text}; no counterexample was found within the limit of steps{advice}"
    return f"{text}; no counterexample was found"


def _obstacle(obstacle: Obstacle, notation: Notation) -> str:
    clause = obstacle.clause
    names = readable((*clause.variables, obstacle.variable), notation.printer.scope)
    variable = notation.terms([names.get(obstacle.variable, obstacle.variable)])
    place = f"in {notation.rule_name(clause.rule)}"
    if obstacle.call is None:
        return f"{place}, nothing bounds {variable}"
    premise = code(notation.printer.formula(apply(obstacle.call.premise.formula, names)))
    if obstacle.loop:
        loop = notation.rule_names(obstacle.loop)
        return (
            f"{place}, {variable} comes from {premise}, and no measure was found for the loop through {loop}"
        )
    return f"{place}, {premise} was not shown to bound {variable}"
