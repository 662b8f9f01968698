"""Small random specifications. One seed always gives the same one."""

import random
import re
from dataclasses import dataclass

HEADER = """\
set Act = {a, ...}
set Side = {p, q}
var x, y, z
param i, j, k in nat
param m, n in Act
param s in Side
const c, d
op g(_), h(_), f(_, _)
relation r, fam(Act)
predicate ok(_)
"""
VARIABLES = ["x", "y", "z"]


@dataclass
class Rule:
    premises: list[str]
    conclusion: str
    conditions: list[str]


class Generator:
    """Each specification uses a random few of the language's features, so that they meet often."""

    def __init__(self, seed):
        self.random = random.Random(seed)
        features = [
            "numbers",
            "actions",
            "sides",
            "powers",
            "negation",
            "sets",
            "subscripts",
            "relations",
            "pairs",
        ]
        self.features = {feature for feature in features if self.random.random() < 0.35}
        self.relations = ["default"]
        if "relations" in self.features:
            self.relations += self.random.sample(["r", "fam", "ok"], self.random.choice([1, 1, 2]))

    def chance(self, probability, feature=None):
        return (feature is None or feature in self.features) and self.random.random() < probability

    def parameter(self):
        options = [*"ij" * ("numbers" in self.features), *"mn" * ("actions" in self.features)]
        return self.random.choice(options + ["s"] * ("sides" in self.features) or ["c"])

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
        return f"y_{{{self.random.choice('ij')}}}" if self.chance(0.3, "subscripts") else name

    def term(self, pool, depth):
        if depth == 0 or self.chance(0.45):
            return self.atom(pool)
        if self.chance(0.3, "powers"):
            return f"g^{{{self.random.choice(['i', 'i', 'j', 'i+1'])}}}({self.term(pool, depth - 1)})"
        if self.chance(0.5, "pairs"):
            return f"f({self.term(pool, depth - 1)}, {self.term(pool, depth - 1)})"
        return f"{self.random.choice('ggh')}({self.term(pool, depth - 1)})"

    def formula(self, source, label, target):
        """Without a target, a negative premise."""
        relation = self.random.choice(["default", *self.relations])
        if relation == "ok":
            return f"{'' if target else 'not '}ok({source})"
        suffix = {"default": "", "r": "_r", "fam": f"_fam({self.random.choice('mmna')})"}[relation]
        arrow = "" if relation == "r" else f"--{label}"
        return f"{source} {arrow}-->{suffix} {target}" if target else f"{source} {arrow}-/->{suffix}"

    def condition(self, pool):
        if self.chance(0.7, "numbers") or self.chance(0.3, "powers"):
            return self.random.choice(
                [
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
            )
        return f"{self.atom(pool)} {self.random.choice(['!=', '!=', '='])} {self.term(pool, 1)}"

    def premise(self, source, pool, label):
        start = source if self.chance(0.25) else self.term(pool, self.random.choice([0, 0, 1, 2]))
        label = label if self.chance(0.7) else self.atom(pool)
        if self.chance(0.3, "sets"):
            target = self.random.choice([None, "y", "k", "y_{k}", "c"])
            body = self.formula(
                self.random.choice([start, start, "k"]), self.random.choice([label, "k"]), target
            )
            where = self.random.choice(["", " where k < i", " where k > i", " where k < 2"])
            others = dict.fromkeys(re.findall(r"\b[ijms]\b", body) if where in ("", " where k < 2") else ())
            bound = ", ".join(["k", *others] if "subscripts" in self.features else ["k"])
            return f"{{ {body} for {bound}{where} }}"
        if self.chance(0.4, "negation"):
            return self.formula(start, label, None)
        target = self.variable() if self.chance(0.75) else self.term(pool, 1)
        pool += names_in(target) * 2 + names_in(label)
        return self.formula(start, label, target)

    def rule(self, premises):
        source = self.term(VARIABLES[: self.random.choice([0, 1, 1, 2])], 2)
        pool = names_in(source)
        label = self.random.choice(["a", "a", "z", self.atom(pool)]) if premises else self.term(pool, 0)
        above = [self.premise(source, pool, label) for _ in range(premises)]
        conclusion = self.formula(
            source, label if self.chance(0.8) else self.term(pool, 1), self.term(pool, 2)
        )
        return Rule(
            above, conclusion, [self.condition(pool) for _ in range(self.random.choice([0, 0, 0, 1, 1, 2]))]
        )

    def rules(self):
        counts = [
            0,
            *(self.random.choice([0, 1, 1, 1, 2]) for _ in range(self.random.choice([1, 1, 2, 2, 3]))),
        ]
        return [self.rule(count) for count in counts]


def names_in(term):
    return re.findall(r"y_\{\w\}|\b[xyzijmns]\b", term)


def rendered(rules):
    lines = [HEADER]
    for number, rule in enumerate(rules):
        where = f" where {', '.join(rule.conditions)}" if rule.conditions else ""
        above = "".join(f"\n  {premise}" for premise in rule.premises) + "\n  ---\n " * bool(rule.premises)
        lines.append(f"rule R{number}:{above} {rule.conclusion}{where}\n")
    return "".join(lines)


def specification(seed):
    return rendered(Generator(seed).rules())


def disguised(seed):
    """The same specification, with its variables renamed and its rules, premises and conditions reordered."""
    rules, rng = Generator(seed).rules(), random.Random(-seed)
    for rule in rules:
        names = {}
        for group in ("xyz", "ijk", "mn"):
            names |= zip(group, rng.sample([*group, f"{group[0]}1", f"{group[1]}'"], len(group)), strict=True)

        def renamed(text, names=names):
            return re.sub(r"\b[xyzijkmn](?![a-z])", lambda found: names[found[0]], text)

        rule.premises = rng.sample([renamed(p) for p in rule.premises], len(rule.premises))
        rule.conditions = rng.sample([renamed(c) for c in rule.conditions], len(rule.conditions))
        rule.conclusion = renamed(rule.conclusion)
    return rendered(rng.sample(rules, len(rules)))
