"""Writes a random calculus as a file. Every mixfix operator gets parentheses of its own."""

from tests.soundness.calculi.builtins import ARITHMETIC
from tests.soundness.calculi.tree import HOLE, LETTERS, NO_LABEL, SETS, TUPLE, App, Call, Member
from tests.soundness.enumerator import kind

LEVELS = {"~ _": "level 40", "_ + _": "left 10", "_ _": "left 70"}
_CALLS = {
    "look-up": ["{}({})"],
    "update": ["{}[{} ↦ {}]", "{}[{} |-> {}]"],
    "fill": ["{}[{}]"],
    "∪": ["({} ∪ {})", "union({}, {})"],
    "∩": ["({} ∩ {})", "inter({}, {})"],
    "∖": ["({} ∖ {})", "diff({}, {})"],
}
_SIGNS = {"∈": ["{} ∈ {}", "{} in {}"], "∉": ["{} ∉ {}", "{} notin {}"], "⊆": ["{} ⊆ {}", "subset({}, {})"]}


def as_tree(term):
    """Gives the tree of a closed term."""
    args = tuple(map(as_tree, term[2:]))
    if term[0] in ("{map}", "{set}", "{empty}"):
        return Call("↦" if term[0] == "{map}" else "{}", args)
    return Member(term[0], SETS[term[1]]) if term[1] else App(term[0], args)


def applied(symbol, args):
    """Writes an operator round the texts of its arguments."""
    if " " in symbol:
        return symbol.replace("_", "{}").format(*args)
    return f"{'' if symbol == TUPLE else symbol}({', '.join(args)})" if args else symbol


class Printer:
    """`rng` picks among spellings that mean the same. A disguise also renames and reorders."""

    def __init__(self, calculus, rng, *, disguise=False):
        self._calculus, self._rng, self._disguise = calculus, rng, disguise
        self._attributes = dict(LEVELS)

    def _ordered(self, items):
        return self._rng.sample(list(items), len(items)) if self._disguise else list(items)

    def term(self, term):
        if kind(term) == "Var":
            if term.name.startswith("_"):
                return "_"
            name = term.name[0] + {"": "2'", "1": "", "2": "1"}.get(term.name[1:], term.name[1:])
            name = name if self._disguise else term.name
            return name + (f"_{{{self.term(term.subscript)}}}" if term.subscript else "")
        if kind(term) == "Pow":
            return f"{term.symbol}^{{{self.term(term.exponent)}}}({self.term(term.arg)})"
        if kind(term) == "Call":
            return self._call(term)
        if term.symbol is HOLE.symbol:
            return self._rng.choice(["□", "[.]"])
        if term.symbol is NO_LABEL.symbol:
            return ""
        if term.symbol in LEVELS:
            return f"({applied(term.symbol, [self._operand(arg) for arg in term.args])})"
        return applied(term.symbol, [self.term(arg) for arg in term.args])

    def _operand(self, term):
        text = self.term(term)
        return f"({text})" if text.startswith("-") else text

    def _call(self, call):
        if call.symbol in ARITHMETIC:
            *left, right = (f"({self.term(a)})" if _is_sum(a) else self.term(a) for a in call.args)
            return f"{left[0]} {call.symbol} {right}" if left else f"- {right}"
        args = [self.term(arg) for arg in call.args]
        if call.symbol == "↦":
            args = [f"{key} ↦ {value}" for key, value in zip(args[::2], args[1::2], strict=True)]
        if call.symbol in ("↦", "{}"):
            return f"{{{', '.join(args)}}}"
        if call.symbol in _CALLS:
            return self._rng.choice(_CALLS[call.symbol]).format(*args)
        return applied(call.symbol, args)

    def condition(self, condition):
        if kind(condition) == "Either":
            return f"{self.condition(condition.left)} or {self.condition(condition.right)}"
        if kind(condition) == "Test":
            return f"{'' if condition.positive else 'not '}{self.term(condition.call)}"
        spelling = self._rng.choice(_SIGNS.get(condition.sign, [f"{{}} {condition.sign} {{}}"]))
        return spelling.format(self.term(condition.left), self.term(condition.right))

    def _where(self, conditions):
        return f" where {', '.join(map(self.condition, conditions))}" if conditions else ""

    def formula(self, formula, *, positive=True):
        judgement = self._calculus.judgements[formula.symbol]
        return (judgement.notation if positive else judgement.denial).format(
            *map(self._operand, formula.args)
        )

    def _premise(self, premise):
        text = self.formula(premise.formula, positive=premise.positive)
        bound = ", ".join(map(self.term, premise.bound))
        return f"{{ {text} for {bound}{self._where(self._ordered(premise.conditions))} }}" if bound else text

    def _rule(self, rule):
        conditions = self._ordered(rule.conditions)
        above = [self._premise(premise) for premise in self._ordered(rule.premises)]
        if conditions and self._rng.random() < 0.2:
            above.append(self.condition(conditions.pop(0)))
        lines = "".join(f"\n  {line}" for line in [*above, "---\n"]) + " " if above else ""
        return f"rule {rule.name}:{lines} {self.formula(rule.conclusion)}{self._where(conditions)}"

    def _production(self, shape):
        if kind(shape) == "Var":
            is_named = shape.sort.name not in ("term", "int", "nat") and self._rng.random() < 0.3
            return shape.sort.name if is_named else shape.name
        if not shape.args:
            return self.term(shape)
        text = applied(shape.symbol, [self._production(hole) for hole in shape.args])
        attributes = self._attributes.pop(shape.symbol, None)
        return f"{text} [{attributes}]" if attributes else text

    def _sort(self, name, shapes):
        if kind(shapes[0]) == "Collection":
            holes = [hole.sort.name for hole in shapes[0].args]
            return f"sort {name} = {applied('map' if len(holes) == 2 else 'finset', holes)}"
        return f"sort {name} ::= {' | '.join(map(self._production, self._ordered(shapes)))}"

    def _judgement(self, judgement):
        if judgement.heading is not None:
            return (
                f"judgement {judgement.heading}{judgement.notation.format(*map(self.term, judgement.shapes))}"
            )
        return "" if judgement.symbol.name == "default" else f"relation {judgement.symbol.name}"

    def _function(self, name, clauses):
        return "\n".join(
            f"define {self.term(Call(name, c.patterns))} = {self.term(c.result)}{self._where(c.conditions)}"
            for c in clauses
        )

    def _abstract(self, name, argument, result):
        sorts = "" if result.name == "term" else f" in {result.name}"
        return f"function {name}({'_' if argument.name == 'term' else LETTERS[argument.name]}){sorts}"

    def _operators(self):
        """Declares those that no production does."""
        shapes = [shape for own in self._calculus.productions.values() for shape in own]
        shapes += [shape for judgement in self._calculus.judgements.values() for shape in judgement.shapes]
        declared = {TUPLE, HOLE.symbol, *(shape.symbol for shape in shapes if kind(shape) == "App")}
        return [declaration(*item) for item in self._calculus.operators.items() if item[0] not in declared]

    def text(self):
        calculus = self._calculus
        lines = [
            *SET_DECLARATIONS,
            "var x",
            *(f"param {LETTERS[sort.name]} in {sort.name}" for sort in calculus.sets),
            *(f"var {LETTERS[name]} in {name}" for name in calculus.productions),
            *self._operators(),
            *(self._sort(*item) for item in calculus.productions.items()),
            *map(self._judgement, calculus.judgements.values()),
            *(self._abstract(name, *sorts) for name, sorts in calculus.abstract.items()),
            "condition test(_)" if calculus.abstract else "",
            *(self._function(*item) for item in calculus.functions.items()),
            *map(self._rule, calculus.rules),
        ]
        return "".join(f"{line}\n" for line in self._ordered(lines) if line)


SET_DECLARATIONS = ["set Act = {tau, ...}", "set Side = {p, q}"]


def declaration(symbol, arity):
    if " " in symbol:
        return f'op "{symbol}" {LEVELS.get(symbol, "").removeprefix("level ")}'.strip()
    return f"op {applied(symbol, ['_'] * arity)}" if arity else f"const {symbol}"


def _is_sum(term):
    return kind(term) == "Call" and term.symbol in ARITHMETIC
