"""Calculi with binders."""

LAMBDA = """\
set Var = {main, ...}
param x, y in Var
param n in nat
var e in Exp
sort Exp ::= x | n
  | e1 e2 [left 20]
  | λx.e [level 10, binds x in e]
  | let x = e1 in e2 [level 10, binds x in e2]
  | rec x y := e1 within e2 [level 10, binds x in e1 e2, binds y in e1]
  | mu(x, e) [binds x in e]

judgement e --> e'
"""

BETA = """\
rule Beta: (λx.e) e' --> e[e'/x]
rule Let: let x = n in e --> e[n/x]

rule Left:
  e1 --> e1'
  ---
  e1 e2 --> e1' e2

rule Under:
  e --> e'
  ---
  λx.e --> λx.e'
"""

PI = """\
set Name
set Atom
param a, b, c in Name
param X in Atom
var P, Q in Proc
var F in Abs

sort Proc ::= 0 | X
  | a!b.P [right 30]
  | a!b [level 30]
  | a?b.P [right 30, binds b in P]
  | (νa)P [level 30, binds a in P]
  | μX.P [level 30, binds X in P]
  | P "|" Q [left 20]
sort Abs ::= λa.P [level 10, binds a in P]

judgement P --a--> F

rule In: a?b.P --a--> λb.P

rule Par:
  P --a--> λb.P'
  ---
  P | Q --a--> λb.(P' | Q) where b ♯ Q
"""
