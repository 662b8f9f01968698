"""Where a proof got stuck, in words."""

from tss.core.conditions import is_abstract
from tss.core.formulas import SOURCE, is_transition
from tss.core.terms import Var, variables_of
from tss.evidence.dependencies import Obstacle
from tss.evidence.verdicts import Blocked
from tss.explain.blocks import code
from tss.explain.notation import Notation
from tss.solver.clauses import Clause
from tss.solver.unify import match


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
    first, last = blocked.trail[0], to_blame(blocked)
    text = _obstacle(last, notation)
    if first.clause.rule.name != last.clause.rule.name:
        text += f", and {notation.rule_name(first.clause.rule)} depends on that"
    if any(map(is_abstract, last.clause.rule.conditions)):
        return f"{text}; the answer may depend on what its abstract side condition means"
    if blocked.ran_out:
        return f"{text}; no counterexample was found within the limit of steps{advice}"
    return f"{text}; no counterexample was found"


def to_blame(blocked: Blocked) -> Obstacle:
    """A premise that may start from anything runs into every axiom, and the fault is not theirs."""
    return next((obstacle for obstacle in blocked.trail if _loose_in_source(obstacle)), blocked.trail[-1])


def _loose_in_source(obstacle: Obstacle) -> list[Var]:
    """Gives the variables that the refused premise starts from, and that neither claim nor conclusion has."""
    call = obstacle.call
    if call is None or obstacle.loop or not is_transition(call.premise.formula):
        return []
    unknown = [v for v in call.claim.formula.args[SOURCE].variables if v not in call.claim.known]
    written = variables_of(call.values.get(variable, variable) for variable in unknown)
    return [variable for variable in written if variable not in obstacle.clause.head.variables]


def _behind(loose: list[Var], clause: Clause) -> list[Var]:
    """In `E = item(I, j)`, it is `j` that leaves `E` open."""
    linked = variables_of(c for c in clause.conditions if not set(loose).isdisjoint(variables_of([c])))
    return [v for v in linked if v not in (*loose, *clause.head.variables)] or loose


def _obstacle(obstacle: Obstacle, notation: Notation) -> str:
    clause = obstacle.clause
    variable = _as_written([obstacle.variable], clause, notation)
    place = f"in {notation.rule_name(clause.rule)}"
    if obstacle.call is None:
        return f"{place}, nothing bounds {variable}"
    premise = code(notation.printer.premise(clause.rule.premises[obstacle.call.premise.place]))
    if loose := _loose_in_source(obstacle):
        culprits = _as_written(_behind(loose, clause), clause, notation)
        return f"{place}, nothing bounds {culprits}, and so nothing bounds the source of {premise}"
    if obstacle.loop:
        loop = notation.rule_names(obstacle.loop)
        return (
            f"{place}, {variable} comes from {premise}, and no measure was found for the loop through {loop}"
        )
    return f"{place}, {premise} was not shown to bound {variable}"


def _as_written(variables: list[Var], clause: Clause, notation: Notation) -> str:
    """The prover's clause is an instance of the rule, with variables that the file may not have."""
    rule = clause.rule
    premises = ((rule.premises[literal.place].formula, literal.formula) for literal in clause.body)
    pairs = [(rule.conclusion, clause.head), *premises]
    values = [pair for written, instance in pairs for pair in (match(written, instance) or {}).items()]
    found = []
    for variable in variables:
        holders = [own for own, term in values if term is variable]
        holders += [own for own, term in values if variable in term.variables]
        is_own = variable in rule.variables and (variable in holders or not holders)
        found += [variable] if is_own else holders[:1]
    return notation.terms(dict.fromkeys(found)) or "a value that its side conditions need"
