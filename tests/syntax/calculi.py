"""Calculi with sorts, and ways to look at how their text was read."""

from tests.support import valid
from tss.core.conditions import as_written
from tss.core.terms import Var
from tss.syntax.printer import variable_name

LAMBDA = """\
set Id = {f, g, ...}
param x, y in Id
param n, m in int
var e in Exp
var v in Val
var T in Type
var E in Ctx
var Γ in Env
var s in Store
var A, B in Ids

sort Exp ::= x | n | () | e1 e2 [left 70] | e1 + e2 [left 50] | λx:T.e [level 10]
  | let x = e1 in e2 [level 10] | rec x y := e [level 10] | pair(e1, e2) | (e1, e2)
sort Val ::= n | () | λx:T.e | pair(v1, v2)
sort Type ::= Int | Unit | T1 → T2 [right 20]
sort Ctx ::= □ | E e | v E | E + e | v + E | pair(E, e)
sort Env = map(Id, Type)
sort Store = map(Id, Val)
sort Ids = finset(Id)

judgement e --> e'
judgement big: ⟨e, s⟩ ⇓ v
judgement typing: Γ ⊢ e : T
judgement final: e done

function "_ ++ _" right 20
function guess(e) in Val
condition fine(_)
define size(e1 e2) = n where n = size(e1) + size(e2)
define size(e) = 1
define free(x) = {x}
define free(λx:T.e) = free(e) ∖ {x}
define free(e1 e2) = free(e1) ∪ free(e2)
define () ++ e = e
"""

LAMBDA_RULES = """\
rule E-Add: n1 + n2 --> n where n = n1 + n2

rule E-Ctx:
  e --> e', not e done
  ---
  E[e] --> E[e']

rule B-Var: ⟨x, s⟩ ⇓ s(x) where x ∈ dom(s) or size(x) > -1

rule T-Abs:
  Γ[x ↦ T1] ⊢ e : T2
  x ∉ free(e ++ e)
  ---
  Γ ⊢ λx:T1.e : T1 → T2

rule 13:
  not ⟨e, {}⟩ ⇓ _
  ---
  pair(e, _) done

check deterministic of default, typing
"""

CCS = """\
set Name = {coin, tea, ...}
param a in Name
var α in Act
var P, Q in Proc
sort Act ::= tau | a | ~a [level 40]
sort Proc ::= 0 | α.P | P "|" Q [left 20] | P + Q [left 10]
judgement P --α--> P'
"""


def shape(term):
    """The term with every operator before its arguments, which shows how it was grouped."""
    if isinstance(term, Var):
        return shape(term.stands_for) if term.stands_for else variable_name(term)
    name = term.name.replace(" ", "")
    return f"{name}<{', '.join(map(shape, term.children))}>" if term.children else name


def rule_in(prelude, text):
    """The unit and the rule, which is written `premises / conclusion`."""
    above, _, below = text.rpartition(" / ")
    unit = valid(prelude + (f"rule R:\n  {above}\n  ---\n  {below}\n" if above else f"rule R: {below}\n"))
    return unit, unit.rules["R"]


def printed(unit, rule):
    printer = unit.printer
    above = ", ".join(map(printer.premise, rule.premises))
    where = f" where {printer.conditions(rule.conditions)}" if as_written(rule.conditions) else ""
    return (f"{above} / " if above else "") + printer.formula(rule.conclusion) + where
