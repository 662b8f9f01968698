"""Small random specifications. One seed always gives the same one.

Rules are drawn with x, y and z for variables, i, j and k for numbers, m and n for actions and s for a side.
Most specifications then deal those letters out anew, so that the names which tss invents for itself turn up
in every role.
"""

import random
import re
from dataclasses import dataclass

LETTERS = "xyzijkmns"
VARIABLES = ["x", "y", "z"]
FEATURES = [
    "numbers",
    "actions",
    "sides",
    "powers",
    "negation",
    "sets",
    "subscripts",
    "relations",
    "pairs",
    "abstract",
    "mixfix",
    "imports",
]
ARITHMETIC = [
    "j < i",
    "j > i",
    "j = i + 1",
    "i = j + 1",
    "i != j",
    "i >= 1",
    "i < 3",
    "j = 2 * i",
    "i != 1",
    "i = j + k",
]
BOUNDS_ON_K = ["k < i", "k > i", "k < 2", "k != i", "i + k < 4", "k = i + 1", "k < j", "2 * k = i"]
_LETTER = re.compile(rf"(?<![A-Za-z])[{LETTERS}](?![a-z])")


def header(mixfix=False):
    operators = 'op g(_)\nop "~ _" 40\nop "_ + _" left 10' if mixfix else "op g(_), h(_), f(_, _)"
    return f"""\
set Act = {{a, ...}}
set Side = {{p, q}}
var x, y, z
param i, j, k in nat
param m, n in Act
param s in Side
const c, d
{operators}
relation r, fam(Act), at(Side)
predicate ok(_), link(_, _)
condition test(_)
function fun(_)
"""


@dataclass
class Rule:
    premises: list[str]
    conclusion: str
    conditions: list[str]


class Generator:
    """Each specification uses a random few of the language's features, so that they meet often."""

    def __init__(self, seed):
        self.random = random.Random(seed)
        self.features = {feature for feature in FEATURES if self.random.random() < 0.33}
        self.relations = ["default"]
        if "relations" in self.features:
            self.relations += self.random.sample(["r", "fam", "at", "ok"], self.random.choice([1, 1, 2]))

    def chance(self, probability, feature=None):
        return (feature is None or feature in self.features) and self.random.random() < probability

    def parameter(self):
        letters = {"numbers": "ij", "actions": "mn", "sides": "s"}
        return self.random.choice("".join(letters[name] for name in letters if name in self.features) or "c")

    def atom(self, pool):
        if pool and self.chance(0.6):
            return self.random.choice(pool)
        if self.chance(0.12):
            return self.variable()
        if self.chance(0.4):
            return self.parameter()
        return self.random.choice(["c", "c", "c", "d", "a", "0", "1"])

    def variable(self):
        name = self.random.choice(VARIABLES)
        if self.chance(0.3, "subscripts"):
            return f"{self.random.choice('yyx')}_{{{self.random.choice('iijs')}}}"
        return name

    def term(self, pool, depth):
        if depth == 0 or self.chance(0.45):
            return self.atom(pool)
        inner, mixfix = self.term(pool, depth - 1), "mixfix" in self.features
        if self.chance(0.3, "powers"):
            return f"g^{{{self.random.choice(['i', 'i', 'j', 'i+1'])}}}({inner})"
        if self.chance(0.5, "pairs"):
            other = self.term(pool, depth - 1)
            return f"({inner} + {other})" if mixfix else f"f({inner}, {other})"
        if self.chance(0.67):
            return f"g({inner})"
        return f"(~{inner})" if mixfix else f"h({inner})"

    def formula(self, source, label, target):
        """Without a target, a negative premise."""
        relation = self.random.choice(["default", *self.relations])
        if relation == "ok":
            return f"{'' if target else 'not '}ok({source})"
        suffix = {
            "default": "",
            "r": "_r",
            "fam": f"_fam({self.random.choice('mmna')})",
            "at": f"_at({self.random.choice('ssp')})",
        }[relation]
        arrow = "" if relation == "r" else f"--{label}"
        return f"{source} {arrow}-->{suffix} {target}" if target else f"{source} {arrow}-/->{suffix}"

    def condition(self, pool):
        if self.chance(0.6, "abstract"):
            argument = self.term(pool or ["i"], self.random.choice([0, 0, 1]))
            result = self.random.choice([name for name in pool if len(name) == 1] + ["y", "j"])
            return self.random.choice(
                [f"test({argument})", f"not test({argument})", f"{result} = fun({argument})"]
            )
        if self.chance(0.7, "numbers") or self.chance(0.3, "powers"):
            return self.random.choice(ARITHMETIC)
        return f"{self.atom(pool)} {self.random.choice(['!=', '!=', '='])} {self.term(pool, 1)}"

    def premise_set(self, start, label):
        if self.chance(0.25, "sides"):
            target = self.random.choice([None, "y", "y_{s}", "s"])
            where = self.random.choice(["", " where s != p", " where s != x", " where test(s)"])
            return f"{{ {self.formula(start, self.random.choice([label, 's']), target)} for s{where} }}"
        target = self.random.choice([None, "y", "k", "y_{k}", "c"])
        body = self.formula(self.random.choice([start, start, "k"]), self.random.choice([label, "k"]), target)
        bounds = self.random.sample(BOUNDS_ON_K, self.random.choice([0, 1, 1, 1, 2]))
        if self.chance(0.3, "abstract"):
            bounds.append("test(k)")
        others = dict.fromkeys(re.findall(r"\b[ijms]\b", body)) if self.chance(0.3, "subscripts") else ()
        where = f" where {', '.join(bounds)}" if bounds else ""
        return f"{{ {body} for {', '.join(['k', *others])}{where} }}"

    def premise(self, source, pool, label):
        start = source if self.chance(0.25) else self.term(pool, self.random.choice([0, 0, 1, 2]))
        label = label if self.chance(0.7) else self.atom(pool)
        if self.chance(0.45, "sets"):
            return self.premise_set(start, label)
        if self.chance(0.4, "negation"):
            return self.formula(start, label, None)
        target = self.variable() if self.chance(0.75) else self.term(pool, 1)
        pool += names_in(target) * 2 + names_in(label)
        return self.formula(start, label, target)

    def rule(self, premises):
        start = [self.variable() if "subscripts" in self.features else name for name in VARIABLES]
        source = self.term(start[: self.random.choice([0, 1, 1, 2])], 2)
        pool = names_in(source)
        label = self.random.choice(["a", "a", "z", self.atom(pool)]) if premises else self.term(pool, 0)
        above = [self.premise(source, pool, label) for _ in range(premises)]
        conclusion = self.formula(
            source, label if self.chance(0.8) else self.term(pool, 1), self.term(pool, 2)
        )
        conditions = [self.condition(pool) for _ in range(self.random.choice([0, 0, 0, 1, 1, 2]))]
        return Rule(above, conclusion, conditions)

    def rules(self):
        if self.chance(0.4, "sets"):
            return self.rules_about_numbers()
        sizes = [0, 1, 1, 1, 2, 3] if "sets" in self.features else [0, 1, 1, 1, 2]
        counts = [0, *(self.random.choice(sizes) for _ in range(self.random.choice([1, 1, 2, 2, 3])))]
        return [self.rule(count) for count in counts]

    def rules_about_numbers(self):
        """Several sets in one rule, over facts that are true for most of their members.

        Rules drawn blindly seldom have a proof for one infinite set, and almost never for two.
        """
        truths = [*BOUNDS_ON_K, "i + k >= 1", "i < k + 4", "i + k != 2", "k >= 0"]
        facts = ["link(i, k)", "i --k--> c", "i -->_r k"]
        known = {fact: self.random.choice(truths).replace("j", "3") for fact in facts}
        sets = []
        for fact in self.random.sample(facts, self.random.choice([1, 2, 2, 2, 3])):
            bound = self.random.choice([known[fact], known[fact], "", "", self.random.choice(BOUNDS_ON_K)])
            denial = f"not {fact}" if "-" not in fact else re.sub(r"-->(_r)? \w", r"-/->\1", fact)
            premise = denial if self.chance(0.15) else fact
            text = f"{{ {premise} for k{f' where {bound}' if bound else ''} }}"
            sets.append(text if "j" in text else re.sub(r"\bk\b", self.random.choice("jk"), text))
        uses = [
            Rule(["ok(i)"], "c --a--> i", []),
            Rule(["not ok(i)"], "c --i--> c", []),
            Rule(["c --a--> x", f"not ok({self.random.choice('i012')})"], "c --a--> g(x)", []),
            Rule(["c --a--> x", f"ok({self.random.choice('i014')})"], "c --a--> g(x)", []),
            Rule(["{ ok(k) for k where k > i }"], "d --a--> i", []),
        ]
        return [
            *(Rule([], fact, [truth]) for fact, truth in known.items()),
            Rule(sets, "ok(i)", []),
            Rule([], "c --a--> c", []),
            self.random.choice(uses),
        ]


def names_in(term):
    return re.findall(r"[xy]_\{\w\}|\b[xyzijmns]\b", term)


def with_letters(text, letters):
    return _LETTER.sub(lambda found: letters[found[0]], text)


def rendered(rules, first=0):
    lines = []
    for number, rule in enumerate(rules, first):
        where = f" where {', '.join(rule.conditions)}" if rule.conditions else ""
        above = "".join(f"\n  {line}" for line in [*rule.premises, "---\n"]) + " " if rule.premises else ""
        lines.append(f"rule R{number}:{above} {rule.conclusion}{where}\n")
    return "".join(lines)


def _files(generator, rules, rng, *, split):
    """By name. The file to check is `main`."""
    letters = dict(
        zip(LETTERS, rng.sample(LETTERS, len(LETTERS)) if rng.random() < 0.7 else LETTERS, strict=True)
    )
    declarations = header("mixfix" in generator.features)
    if split:
        middle = rng.randrange(len(rules))
        files = {
            "main": f'import "Rules"\nimport "Names"\n{rendered(rules[middle:], middle)}',
            "Rules": f'import "Names"\n{rendered(rules[:middle])}',
            "Names": declarations,
        }
    else:
        files = {"main": declarations + rendered(rules)}
    return {name: with_letters(text, letters) for name, text in files.items()}


def files(seed):
    generator = Generator(seed)
    return _files(generator, generator.rules(), generator.random, split="imports" in generator.features)


def specification(seed):
    """As one text."""
    generator = Generator(seed)
    return _files(generator, generator.rules(), generator.random, split=False)["main"]


def disguised(seed):
    """The same specification, with its variables renamed and its rules, premises and conditions reordered."""
    generator, rng = Generator(seed), random.Random(-seed)
    rules = generator.rules()
    for rule in rules:
        names = {"s": "s"}
        for group in ("xyz", "ijk", "mn"):
            names |= zip(group, rng.sample([*group, f"{group[0]}1", f"{group[1]}'"], len(group)), strict=True)
        rule.premises = rng.sample([with_letters(p, names) for p in rule.premises], len(rule.premises))
        rule.conditions = rng.sample([with_letters(c, names) for c in rule.conditions], len(rule.conditions))
        rule.conclusion = with_letters(rule.conclusion, names)
    return _files(generator, rng.sample(rules, len(rules)), rng, split=rng.random() < 0.2)
