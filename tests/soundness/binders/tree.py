"""The tree of a random specification with binders, and its text.

A pattern is a term in which variables and calls may stand, and in which a binder has names or parameters in
its binding positions. A condition is `(sign, left, right)`.
"""

from typing import NamedTuple

from tests.soundness.binders.terms import Var, is_compound

LETTERS = {"Name": "xyz", "Chan": "ab", "Exp": "e", "Val": "v", "Lab": "l", "Names": "A", "Store": "s"}
"""The variables of each sort are these letters and their decorated forms."""
BUILT_IN = ("subst", "fn", "union", "diff", "dom", "update", "lookup", "{}")
DEFINED = ("one", "duo")
SIGNS = ("=", "!=", "∈", "∉", "♯", "⊆")
RELATIONS = {"default": "", "r": "_r"}

_SPELLINGS = {"subst": "{}[{}/{}]", "update": "{}[{} ↦ {}]", "lookup": "{}({})", "↦": "{} ↦ {}"}
_DECLARATIONS = """\
set Name = {k, ...}
set Chan
param x, y, z in Name
param a, b in Chan
var e in Exp
var v in Val
var l in Lab
sort Lab ::= tau | out(x) | on(a) | val(e)
sort Val ::= c | lam(x, e)
judgement e --l--> e'
judgement e --l-->_r e'
"""
_COLLECTIONS = "var A in Names\nvar s in Store\nsort Names = finset(Name)\nsort Store = map(Name, Exp)\n"
_PRODUCTIONS = {
    "at": "at(x, e)",
    "ch": "ch(a)",
    "nu": "nu(a, e) [binds a in e]",
    "let": "let(x, e1, e2) [binds x in e2]",
    "both": "both(x, e1, e2) [binds x in e1 e2]",
    "two": "two(x, y, e) [binds x in e, binds y in e]",
    "mix": "mix(x, a, e1, e2) [binds x in e1 e2, binds a in e2]",
    "bag": "bag(A)",
    "env": "env(s)",
}


class Formula(NamedTuple):
    """Without a target it is a negative premise."""

    relation: str
    source: object
    label: object
    target: object = None

    @property
    def terms(self):
        return self[1:] if self.target else self[1:3]


class Rule(NamedTuple):
    name: str
    premises: tuple
    conclusion: Formula
    conditions: tuple = ()


class Equation(NamedTuple):
    call: tuple
    result: object
    conditions: tuple = ()


class Specification(NamedTuple):
    operators: tuple
    """These are the ones that `Exp` has besides `c`, `d`, `g`, `f` and `lam`."""
    equations: tuple
    rules: tuple


def variable(name):
    return Var(name, next(sort for sort, letters in LETTERS.items() if name[0] in letters))


def shown(pattern):
    if not is_compound(pattern):
        return pattern.name if type(pattern) is Var else str(pattern)
    operator, args = pattern[0], [shown(arg) for arg in pattern[1:]]
    if operator in _SPELLINGS:
        return _SPELLINGS[operator].format(*args)
    if operator in SIGNS:
        return f" {operator} ".join(args)
    if operator == "{}":
        return f"{{{', '.join(args)}}}"
    return f"{operator}({', '.join(args)})" if args else operator


def shown_formula(formula):
    start, suffix = f"{shown(formula.source)} --{shown(formula.label)}", RELATIONS[formula.relation]
    return f"{start}-->{suffix} {shown(formula.target)}" if formula.target else f"{start}-/->{suffix}"


def _where(conditions):
    return f" where {', '.join(map(shown, conditions))}" if conditions else ""


def _shown_rule(rule):
    above = "".join(f"\n  {shown_formula(premise)}" for premise in rule.premises)
    bar = "\n  ---\n " if above else ""
    return f"rule {rule.name}:{above}{bar} {shown_formula(rule.conclusion)}{_where(rule.conditions)}"


def text(specification):
    more = "".join(f"\n  | {_PRODUCTIONS[operator]}" for operator in specification.operators)
    lines = [
        _DECLARATIONS + _COLLECTIONS * ("bag" in specification.operators),
        f"sort Exp ::= c | d | x | g(e) | f(e1, e2) | lam(x, e) [binds x in e]{more}",
        *(
            f"define {shown(e.call)} = {shown(e.result)}{_where(e.conditions)}"
            for e in specification.equations
        ),
        *map(_shown_rule, specification.rules),
    ]
    return "\n".join(lines) + "\n"
