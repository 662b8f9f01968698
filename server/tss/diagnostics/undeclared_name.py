"""A name that nothing declares. The parser suggests another spelling, and `declaring` the declarations."""

from collections.abc import Iterator
from dataclasses import replace

from tss.diagnostics.declaring import plans
from tss.diagnostics.declaring.drafts import Draft
from tss.diagnostics.declaring.meanings import key_of
from tss.diagnostics.declaring.metavariables import suspects_in
from tss.diagnostics.declaring.unknowns import is_letter, listed, unknowns_in
from tss.diagnostics.edits import Edit, Fix
from tss.diagnostics.model import ManualEntry
from tss.syntax.declarations import Kind
from tss.syntax.names import names_in, undecorated
from tss.syntax.problems import Problem, Role
from tss.syntax.unit import Placed, Unit

ENTRY = ManualEntry(
    code="undeclared-name",
    finds="A name, set, relation or property that nothing declares. All those of a rule are listed together.",
    matters="Taking it for a variable would silently turn a typo into a rule about every term.",
    example="const stop\nrule Halt: stop --> sotp",
    fix="Correct the spelling, or declare the name. One fix declares all that the rules lack, each as its "
    "places suggest. The fixes after it offer other sorts, and other ways for an operator to group.",
)

_MOST_REPLACEMENTS = 3
_MOST_ERRORS = 100
"""With more errors than this, listing the names of each would slow down typing."""


def with_all_names(unit: Unit, user: Placed, problem: Problem) -> Problem:
    """Words the problem so that it names all that the declaration lacks, and not just the first."""
    declaration, scope = user.declaration, unit.scope
    if declaration.keyword in ("sort", "judgement") and problem.code == "syntax" and not problem.corrections:
        letters = list(dict.fromkeys(each.letter for each in suspects_in([declaration], scope)))
        if letters:
            state = (
                "is not declared, so it is a token"
                if len(letters) == 1
                else "are not declared, so they are tokens"
            )
            return replace(problem, help=f"{listed(letters)} {state} here; a hole is a declared variable")
    if problem.undeclared is None or len(unit.errors) > _MOST_ERRORS:
        return problem
    unknowns = unknowns_in(declaration, scope)
    firsts = {key_of(each, scope): each for each in reversed(unknowns)}
    names = [each.shown for each in sorted(firsts.values(), key=lambda each: each.span)]
    if len(names) < 2:
        return problem
    message = f"{listed(names)} are not declared"
    if problem.corrections and not _is_a_binder(unit, user, problem):
        message += f"; did you mean `{problem.corrections[0].text}` for `{problem.undeclared.name}`?"
    return replace(problem, message=message)


def fixes(unit: Unit, user: Placed, problem: Problem, corrections: list[Fix]) -> Iterator[Fix]:
    """Gives the problem's own corrections and the declarations that may mend it, the likeliest first."""
    draft, use, keyword = Draft.of(unit, user.file), problem.undeclared, user.declaration.keyword
    is_slip = use is None or (_is_used_once(user, use.name) and not _is_a_binder(unit, user, problem))
    if use is None or (is_slip and all(_gets_further(draft, user, fix) for fix in corrections)):
        yield from corrections
        corrections = []
    if use and keyword == "check":
        yield from plans.for_relation(draft, user, use.name)
    elif use and use.role is Role.SET:
        if keyword == "function":
            yield from plans.for_metavariables(draft, user)
        yield from plans.for_set(draft, user, use.name)
    elif keyword in ("sort", "judgement", "rule", "define") and (use or not problem.corrections):
        yield from plans.for_metavariables(draft, user)
        likely, others = _other_letters(draft, user, problem) if is_slip else ([], [])
        yield from likely
        yield from plans.for_rule(draft, user)
        yield from others
    yield from corrections


def _is_a_binder(unit: Unit, user: Placed, problem: Problem) -> bool:
    """The parser takes the `λx` of `λx.e` for one word, which is then a letter away from `x`."""
    unknowns = unknowns_in(user.declaration, unit.scope)
    return any(
        each.pattern and each.span.start == problem.span.start and each.span != problem.span
        for each in unknowns
    )


def _is_used_once(user: Placed, name: str) -> bool:
    """A slip is seldom made in two declarations."""
    stem = undecorated(name)
    others = (each for each in user.file.declarations if each is not user.declaration and stem in each.text)
    return not any(stem in map(undecorated, names_in(_code_of(each.text))) for each in others)


def _code_of(text: str) -> str:
    """Leaves out comments, and a rule's name."""
    code = "\n".join(line.partition("#")[0] for line in text.splitlines())
    return code.partition(":")[2] if code.startswith("rule") else code


def _gets_further(draft: Draft, user: Placed, fix: Fix) -> bool:
    """A near spelling is no use if the place takes no such thing, or if it breaks other declarations."""
    result, ((location, text),) = draft.with_edits(fix.edits), fix.edits
    left = [e.placed.locate(e.problem.span) for e in result.unit.errors if e.placed.file.key == user.file.key]
    is_stuck = any(user.start <= span.start < location.span.start + len(text) for _, span in left)
    is_set = user.declaration.keyword in ("var", "param")
    return not is_stuck and not (is_set and len(left) >= len(draft.unit.errors))


def _other_letters(draft: Draft, user: Placed, problem: Problem) -> tuple[list[Fix], list[Fix]]:
    """Replaces a stray letter with a variable of the rule. One that would else stand alone is likely."""
    use, scope, declaration = problem.undeclared, draft.scope, user.declaration
    if use is None or not is_letter(use.name) or len(unknowns_in(declaration, scope)) != 1:
        return [], []
    words = names_in(_code_of(declaration.text))
    kinds = (Kind.VARIABLE, Kind.PARAMETER)
    names = [w for w in dict.fromkeys(words) if (entry := scope.lookup(w)) and entry.kind in kinds]
    names = [name for name in names if all(name != each.text for each in problem.corrections)]
    decoration = use.name.removeprefix(undecorated(use.name))
    names.sort(key=lambda name: (words.count(name) > 1, name.removeprefix(undecorated(name)) != decoration))
    likely: list[Fix] = []
    others: list[Fix] = []
    for name in names[:_MOST_REPLACEMENTS]:
        edits = (Edit(user.locate(problem.span), name),)
        if len(draft.with_edits(edits).invalid) < len(draft.invalid):
            is_likely = words.count(name) == 1 and not likely
            (likely if is_likely else others).append(Fix(f"Change to `{name}`", edits))
    return likely, others
