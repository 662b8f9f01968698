"""Generated inputs. `operators` is the main one: every premise there unifies with every source."""

_HEADER = """\
set Act
var x, y
param a, b in Act
const tau
op "_ . _" right 30

rule Prefix: a.x --a--> x
"""
_OPERATOR = """
op f{k}(_, _)

rule Left{k}:
  x --a--> x'
  ---------------------------
  f{k}(x, y) --a--> f{k}(x', y)

rule Right{k}:
  y --a--> y', x --a-/->
  ---------------------------
  f{k}(x, y) --a--> f{previous}(x, y')

rule Sync{k}:
  x --a--> x', y --b--> y'
  ---------------------------
  f{k}(x, y) --tau--> f{k}(x', y')
  where a != b

rule Drop{k}: f{k}(a.x, y) --a--> y
"""
_SORTED_HEADER = """\
set Act
var x, y in Proc
var l in Label
param a, b in Act

sort Label ::= tau | a
sort Proc ::= 0
  | a.x [right 30]
{productions}
judgement x --l--> x'

rule Prefix: a.x --a--> x
"""
_OTT_HEADER = """\
metavar a, b ::=
grammar
l :: 'L_' ::=
  | a :: :: act
  | tau :: :: tau
x, y :: 'P_' ::=
  | a . x :: :: prefix
{productions}defns
J :: '' ::=
defn
x == l ==> y :: :: step :: '' by

---- :: Prefix
a . x == a ==> x
"""
_OTT_OPERATOR = """
x == a ==> x'
---- :: Left{k}
f{k} ( x , y ) == a ==> f{k} ( x' , y )

y == a ==> y'
---- :: Right{k}
f{k} ( x , y ) == a ==> f{previous} ( x , y' )

x == a ==> x'
y == b ==> y'
---- :: Sync{k}
f{k} ( x , y ) == tau ==> f{k} ( x' , y' )

---- :: Drop{k}
f{k} ( a . x , y ) == a ==> y
"""


def _repeated(template: str, rules: int) -> str:
    return "".join(template.format(k=k, previous=max(k - 1, 0)) for k in range(rules // 4))


def operators(rules: int) -> str:
    return _HEADER + _repeated(_OPERATOR, rules)


def sorted_operators(rules: int) -> str:
    """The same rules, with a grammar and a judgement in place of the `op` declarations."""
    productions = "".join(f"  | f{k}(x, y)\n" for k in range(rules // 4))
    template = _OPERATOR.replace("\nop f{k}(_, _)\n", "")
    return _SORTED_HEADER.format(productions=productions) + _repeated(template, rules)


def operators_for_ott(rules: int) -> str:
    """The same rules, less negative premises and side conditions."""
    productions = "".join(f"  | f{k} ( x , y ) :: :: f{k}\n" for k in range(rules // 4))
    return _OTT_HEADER.format(productions=productions) + _repeated(_OTT_OPERATOR, rules)


def premises(count: int) -> str:
    above = "".join(f"  x{n} --a{n}--> y{n}\n" for n in range(count))
    holes, sources, targets = (
        ", ".join(part.format(n) for n in range(count)) for part in ("_", "x{}", "y{}")
    )
    return f"{_HEADER}op all({holes})\nrule All:\n{above}  ---\n  all({sources}) --tau--> all({targets})\n"


def relations(count: int) -> str:
    link = "relation r{n}\nrule R{n}:\n  x --a-->{below} y\n  ---\n  x --a-->_r{n} y\n"
    return _HEADER + "".join(link.format(n=n, below=f"_r{n - 1}" * bool(n)) for n in range(count))


def mixfix(count: int) -> str:
    rule = "op \"_ {s} _\" left 10\nrule R{n}:\n  x --a--> x'\n  ---\n  x {s} y --a--> x' {s} y\n"
    signs = (f"<{str(n).translate(str.maketrans('0123456789', '+*/%&@$!?~'))}>" for n in range(count))
    return _HEADER + "".join(rule.format(n=n, s=sign) for n, sign in enumerate(signs))


def long_sum(terms: int) -> str:
    choice = "".join(f"rule S{v}:\n  {v} --a--> {v}'\n  ---\n  x + y --a--> {v}'\n" for v in "xy")
    total = " + ".join(f"Act({n}).Big" for n in range(terms))
    return (
        f'{_HEADER}op "_ + _" left 10\nconst Big\n{choice}rule Big:\n  '
        f"{total} --a--> x\n  ---\n  Big --a--> x\n"
    )


def errors(rules: int) -> str:
    return operators(rules).replace("--> f", "--> ff").replace("--a--> y\n", "--a--> -->\n")


SHAPES = (
    ("premises in one rule", premises, 30),
    ("relations in a chain", relations, 1_000),
    ("mixfix operators", mixfix, 1_000),
    ("terms in a sum", long_sum, 90),
    ("rules, each with an error", errors, 1_000),
)


COUNTING_UP = """\
var x
param i, j in nat
op f(_)
rule Here: f(i) --> i
rule Next:
  f(j) --> x
  ---
  f(i) --> x where j = i + 1
"""
