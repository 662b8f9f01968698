"""The sorted specifications that the tests of running share."""

from tests.support import valid
from tss.explain.steps import steps_of

NUMBERS = """\
set Name = {coin, tea, ...}
set Side = {p, q}
var x, y
param a in Name
param s in Side
param i, j in nat
param m, n in int
const c, d, yes, no
op f(_), g(_)

define total(0) = 0
define total(i) = n where j = i - 1, n = i + total(j)
define forever(i) = forever(j) where j = i + 1
define start(x) = forever(0)
define spin(x) = spin(x)
define swell(x) = swell(f(x))
define half(i) = j where j = i div 2, i = 2 * j
"""

TYPED = """\
set Id = {u, w, ...}
param x in Id
param n in int
var e in Exp
var T in Type
var G in Env
var r in Values

sort Exp ::= n | x | true | let x = e1 in e2 [level 5] | e1 + e2 [left 10]
sort Type ::= Int | Bool
sort Env = map(Id, Type)
sort Values = map(Id, int)

judgement typing: G ⊢ e : T
judgement small: r ⊢ e ↝ e'

rule T-Int: G ⊢ n : Int
rule T-True: G ⊢ true : Bool
rule T-Var: G ⊢ x : G(x)

rule T-Add:
  G ⊢ e1 : Int, G ⊢ e2 : Int
  ---
  G ⊢ e1 + e2 : Int

rule T-Let:
  G[x ↦ T1] ⊢ e2 : T2, G ⊢ e1 : T1
  ---
  G ⊢ let x = e1 in e2 : T2

rule Var: r ⊢ x ↝ r(x)
rule Add: r ⊢ n1 + n2 ↝ n where n = n1 + n2

rule Left:
  r ⊢ e1 ↝ e1'
  ---
  r ⊢ e1 + e2 ↝ e1' + e2

rule Right:
  r ⊢ e ↝ e'
  ---
  r ⊢ n + e ↝ n + e'
"""

BROADCAST = """\
set Event = {up, down, ...}
param e in Event
var A in Events
var P, Q in Proc
var l in Label

sort Label ::= e | ~e [level 40] | ok
sort Events = finset(Event)
sort Proc ::= stop | run(A) | all(A, P) | none(A, P) | echo(A, P) | deaf(A, P)
  | l.P [right 30] | P + Q [left 10]

judgement P --l--> P'

define co(e) = ~e
define partial(up) = down

rule Prefix: l.P --l--> P
rule Run: run(A) --e--> run(A) where e ∈ A

rule Left:
  P --l--> P'
  ---
  P + Q --l--> P'

rule Right:
  Q --l--> Q'
  ---
  P + Q --l--> Q'

rule All:
  { P --e--> stop for e where e ∈ A }
  ---
  all(A, P) --ok--> stop

rule None:
  { P --e-/-> for e where e ∈ A }
  ---
  none(A, P) --ok--> stop

rule Echo:
  { P --co(e)--> stop for e where e ∈ A }
  ---
  echo(A, P) --ok--> stop

rule Deaf:
  { P --partial(e)-/-> for e where e ∈ A }
  ---
  deaf(A, P) --ok--> stop
"""


def with_numbers(*rules):
    """Each rule is written `premises / conclusion`, or as its conclusion alone."""
    bodies = ("\n  ---\n  ".join(rule.split(" / ")) for rule in rules)
    return NUMBERS + "".join(f"\nrule R{number}:\n  {body}\n" for number, body in enumerate(bodies))


def listed(text, term, *relations, **options):
    """The lines of `step` without their source, and why there may be more."""
    source, steps, shortfall = steps_of(valid(text), term, relations, **options)
    return [step.line.removeprefix(f"{source} ") for step in steps], shortfall
