"""Errors that make a file invalid."""

from collections.abc import Iterator
from functools import partial

from tss.core.sorts import NAT
from tss.diagnostics.edits import Edit, Fix, lines_after, lines_before
from tss.diagnostics.model import Diagnostic, Entry, Related, Severity, in_first_file
from tss.diagnostics.outdent import outdent
from tss.diagnostics.safe_slips import has_other_reading
from tss.syntax.declarations import Kind
from tss.syntax.names import undecorated
from tss.syntax.problems import Undeclared
from tss.syntax.scope import with_article
from tss.syntax.unit import Error, Placed, Unit

ENTRIES = (
    Entry(
        "syntax",
        "Text that is not part of the language. The message says what "
        "was expected, or names the typing slip.",
        "The declaration is left out, and no relation that it might belong to gets a verdict.",
        "const c\nrule Loop c --> c",
        "Slips with one plain reading have a safe fix: a missing colon, "
        "`Rule`, `//`, a dash from a word processor, a declaration indented into the one above.",
    ),
    Entry(
        "undeclared-name",
        "A name, set, relation or property that nothing declares.",
        "Taking it for a variable would silently turn a typo into a rule about every term.",
        "const stop\nrule Halt: stop --> sotp",
        "Correct the spelling, or declare the name.",
    ),
    Entry(
        "duplicate-name",
        "Two declarations that give one name different meanings. Identical ones are harmless.",
        "Order does not matter in a file, so neither can win.",
        "var x\nconst x",
        "Rename or remove one of them.",
    ),
    Entry(
        "wrong-arity",
        "An operator, predicate, function or family with the wrong number of arguments.",
        "Each symbol has one arity.",
        "op f(_)\nrule F: f(0, 1) --> 0",
        "Change the arguments, or the declaration.",
    ),
    Entry(
        "wrong-index",
        "A family indexed by something that is neither a member of its set nor a parameter over it.",
        "A family has one relation for each member of its set, and no others.",
        "set Chan\nrelation send(Chan)\nrule Send: 0 -->_send(1) 0",
        "Use a parameter, or a member such as `Chan(1)`.",
    ),
    Entry(
        "ambiguous-term",
        "A term that levels and associativities leave with two readings. The message shows both.",
        "The readings are different terms.",
        'op "_ + _" 10\nrule Sum: 1 + 2 + 3 --> 0',
        "Add parentheses, either way; or give the operators levels, `left` or `right`.",
    ),
    Entry(
        "label-mismatch",
        "A relation that has a label in some formulas and none in others.",
        "A relation is labelled or unlabelled throughout.",
        "rule A: 0 --1--> 0\nrule B: 1 --> 0",
        "Add or drop the label, or declare a second relation.",
    ),
    Entry(
        "import-error",
        "An import that cannot be read, or that makes a cycle.",
        "The missing declarations could belong to any relation.",
        'import "missing.tss"',
        "Correct the path, which is relative to the importing file.",
    ),
    Entry(
        "limit-exceeded",
        "A file, term, numeral or exponent past one of the [limits](language.md#limits).",
        "The limits keep every check quick.",
        "op g(_)\nrule Big: g^{1001}(0) --> 0",
        "Use a parameter in place of a large literal, or split the file with `import`.",
    ),
)


def syntax_diagnostics(unit: Unit) -> list[Diagnostic]:
    """Those that need no check, and so can follow each keystroke."""
    return in_first_file(unit, _described(unit))


def _described(unit: Unit) -> Iterator[Diagnostic]:
    for error in unit.errors:
        placed, problem, other = error
        declares = placed.declaration.declares
        rule = declares[0].name if placed.declaration.keyword == "rule" else None
        related = (Related(other, "the other is here"),) if other else ()
        location, fixes = placed.locate(problem.span), partial(_fixes, unit, error)
        yield Diagnostic(
            problem.code,
            Severity.ERROR,
            problem.message,
            location,
            rule,
            "",
            related,
            (),
            problem.help,
            fixes,
        )


def _fixes(unit: Unit, error: Error) -> Iterator[Fix]:
    for title, span, text, safe in error.problem.mends:
        is_safe = safe and not has_other_reading(unit, error.placed)
        yield Fix(title, (Edit(error.placed.locate(span), text),), is_safe)
    if error.problem.swallowed:
        yield outdent(unit, error.placed, error.problem.swallowed)
    if error.problem.undeclared:
        for title, declaration in _declarations(error.problem.undeclared, unit):
            yield Fix(title, (_declare(declaration, error.placed),))


def _declarations(use: Undeclared, unit: Unit) -> Iterator[tuple[str, str]]:
    name, holes = use.name, f"({', '.join('_' * use.arity)})"
    stem = undecorated(name) if undecorated(name) not in unit.scope.sites else name
    sets = [*(sort for sort in unit.scope.sorts if sort != NAT.name), NAT.name]
    if use.role == "atom":
        yield f"Declare `{stem}` as a variable", f"var {stem}"
        yield f"Declare `{name}` as a constant", f"const {name}"
    if use.role in ("atom", "parameter", "exponent"):
        for sort in sets[-1:] if use.role == "exponent" else sets[-5:]:
            yield f"Declare `{stem}` as a parameter in `{sort}`", f"param {stem} in {sort}"
    if use.role in ("applied", "predicate", "function", "condition"):
        kind, keyword = (Kind.OPERATOR, "op") if use.role == "applied" else (Kind(use.role), use.role)
        yield f"Declare `{name}{holes}` as {with_article(kind)}", f"{keyword} {name}{holes}"
    if use.role == "set" and name not in unit.scope.sites:
        yield f"Declare the set `{name}`", f"set {name}"
    if use.role == "relation":
        for index in [f"({sort})" for sort in sets[-5:]] if use.arity else [""]:
            yield f"Declare the relation `{name}{index}`", f"relation {name}{index}"
    if use.role in ("prefix", "infix") and not set(name) & set('"“”#_,'):
        pattern = f'"{name} _" 40' if use.role == "prefix" else f'"_ {name} _" left 10'
        yield (
            f"Declare `{name}` as {'a prefix' if use.role == 'prefix' else 'an infix'} operator",
            f"op {pattern}",
        )


def _declare(declaration: str, user: Placed) -> Edit:
    """Below the last declaration of its kind, or else of any name, that stands above its first use."""
    above = [
        p
        for p in user.file.placed()
        if p.start < user.start and p.declaration.keyword not in ("", "rule", "check")
    ]
    alike = [p for p in above if declaration.startswith(f"{p.declaration.keyword} ")] or above
    if user.declaration.keyword == "param" or not alike:
        return lines_before(user if alike else next(user.file.placed()), [declaration])
    return lines_after(alike[-1], [declaration])
