"""Compiles modules so that every mutant is in them, and one at a time can be switched on.

While none is on, each place records the mutants that would have changed its value. A mutant then needs only
the tests in which it would have, which is what makes a whole run take minutes and not days.
"""

import ast
import operator
from collections import Counter
from typing import NamedTuple

_SWITCH = "_mutation_switch"
_BOUNDARIES = {ast.Lt: ("lt", "le"), ast.LtE: ("le", "lt"), ast.Gt: ("gt", "ge"), ast.GtE: ("ge", "gt")}
_TAKE_TRUTHS = ("all", "any")
_ACCOUNTING = ("spend", "resume", "checkpoint", "charge", "charge_symbols")
"""Calls that only count steps. Running out of steps concludes nothing, so no verdict can rest on them."""


class Mutant(NamedTuple):
    function: str
    """Such as `verdict/plans:Planner.plan`."""
    change: str
    line: int

    @property
    def name(self):
        return f"{self.function}: {self.change}"


class Switch:
    """What the compiled code calls. Mutants are numbered."""

    def __init__(self):
        self.active = None
        self.reached = set()

    def is_on(self, number):
        self.reached.add(number)
        return number == self.active

    def truth(self, number, value):
        """Mutant `number` makes it true, and the next makes it false."""
        return not value if self.is_on(number + bool(value)) else value

    def flip(self, number, value):
        return not value if self.is_on(number) else value

    def compare(self, number, written, mutated, left, right):
        result = getattr(operator, written)(left, right)
        return (
            not result if getattr(operator, mutated)(left, right) != result and self.is_on(number) else result
        )

    def part(self, number, value):
        """An operand of `+`, `-` or `|`, left out."""
        can_be_empty = type(value) in (int, list, tuple, set, dict)
        return type(value)() if can_be_empty and value and self.is_on(number) else value

    def spread(self, number, items):
        items = list(items)
        return [] if items and self.is_on(number) else items


class Instrumenter(ast.NodeTransformer):
    def __init__(self, module, mutants):
        """Appends to `mutants`."""
        self._module, self._mutants = module, mutants
        self._scopes, self._functions = [], []
        self._seen = Counter()

    def _through_switch(self, method, node, changes, *args):
        number = len(self._mutants)
        function = f"{self._module}:{'.'.join(self._scopes)}"
        for change in changes:
            self._seen[function, change] += 1
            repeat = self._seen[function, change]
            self._mutants.append(
                Mutant(function, change if repeat == 1 else f"{change} #{repeat}", node.lineno)
            )
        target = ast.Attribute(ast.Name(_SWITCH, ast.Load()), method, ast.Load())
        return ast.copy_location(ast.Call(target, [ast.Constant(number), *args], []), node)

    def _condition(self, node):
        """An expression of which only the truth matters."""
        if isinstance(node, ast.BoolOp):
            node.values = [self._condition(value) for value in node.values]
            return node
        if isinstance(node, ast.UnaryOp) and isinstance(node.op, ast.Not):
            node.operand = self._condition(node.operand)
            return node
        if not self._functions:
            return self.visit(node)
        text = _shown(node)
        if isinstance(node, ast.Constant):
            return self._through_switch("flip", node, [f"{text} → {not node.value}"], node)
        return self._through_switch("truth", node, [f"{text} → True", f"{text} → False"], self.visit(node))

    def visit_ClassDef(self, node):
        self._scopes.append(node.name)
        node.body = [self.visit(statement) for statement in node.body]
        self._scopes.pop()
        return node

    def visit_FunctionDef(self, node):
        self._functions.append(node)
        self.visit_ClassDef(node)
        self._functions.pop()
        return node

    def visit_AnnAssign(self, node):
        node.value = node.value and self.visit(node.value)
        return node

    def visit_Assert(self, node):
        return node

    def _branch(self, node):
        test, node.test = node.test, ast.Constant(None)
        test = test if isinstance(test, ast.Constant) else self._condition(test)
        self.generic_visit(node)
        node.test = test
        return node

    visit_If = visit_While = visit_IfExp = _branch

    def visit_comprehension(self, node):
        node.iter, node.ifs = self.visit(node.iter), [self._condition(test) for test in node.ifs]
        return node

    def visit_Return(self, node):
        returns = self._functions[-1].returns
        if node.value and isinstance(returns, ast.Name) and returns.id == "bool":
            node.value = self._condition(node.value)
            return node
        return self.generic_visit(node)

    def visit_BoolOp(self, node):
        is_a_truth = all(
            isinstance(value, ast.Compare | ast.UnaryOp | ast.BoolOp) for value in node.values[-1:]
        )
        return self._condition(node) if is_a_truth else self.generic_visit(node)

    def visit_Call(self, node):
        name = getattr(node.func, "id", None) or getattr(node.func, "attr", None)
        if name in _ACCOUNTING or name == "isinstance":
            return node
        if name == "_require":
            node.args[0] = self._condition(node.args[0])
        elif name in _TAKE_TRUTHS and isinstance(items := node.args[0], ast.GeneratorExp):
            items.elt = self._condition(items.elt)
            items.generators = [self.visit(generator) for generator in items.generators]
        else:
            self.generic_visit(node)
        return node

    def visit_Compare(self, node):
        if not self._functions or len(node.ops) > 1 or type(node.ops[0]) not in _BOUNDARIES:
            return self.generic_visit(node)
        written, mutated = _BOUNDARIES[type(node.ops[0])]
        change = f"{_shown(node)} → its boundary moved"
        operands = (
            ast.Constant(written),
            ast.Constant(mutated),
            *map(self.visit, (node.left, *node.comparators)),
        )
        return self._through_switch("compare", node, [change], *operands)

    def visit_BinOp(self, node):
        if not self._functions or not isinstance(node.op, ast.Add | ast.Sub | ast.BitOr):
            return self.generic_visit(node)
        whole, left, right = map(_shown, (node, node.left, node.right))
        node.left, node.right = self.visit(node.left), self.visit(node.right)
        if not isinstance(node.op, ast.Sub):
            node.left = self._through_switch("part", node, [f"{whole} → {right}"], node.left)
        node.right = self._through_switch("part", node, [f"{whole} → {left}"], node.right)
        return node

    def _display(self, node):
        for item in node.elts if self._functions and len(node.elts) > 1 else ():
            if isinstance(item, ast.Starred) and isinstance(item.ctx, ast.Load):
                change = f"*{_shown(item.value)} → nothing"
                item.value = self._through_switch("spread", item, [change], self.visit(item.value))
        node.elts = [item if isinstance(item, ast.Starred) else self.visit(item) for item in node.elts]
        return node

    visit_Tuple = visit_List = visit_Set = _display

    def _statement(self, node):
        value = node.value
        is_accounting = isinstance(value, ast.Call) and _shown(value.func).endswith(
            (*_ACCOUNTING, "_require")
        )
        if not self._functions or is_accounting or isinstance(value, ast.Constant):
            return self.generic_visit(node)
        is_off = self._through_switch("is_on", node, [f"{_shown(node)} → skipped"])
        return ast.copy_location(ast.If(is_off, [ast.Pass()], [self.generic_visit(node)]), node)

    visit_Expr = visit_AugAssign = _statement


def _shown(node):
    text = ast.unparse(node)
    return text if len(text) <= 70 else f"{text[:44]} … {text[-23:]}"


def instrumented(path, module, mutants):
    """The module's code, which expects the switch among its globals. Appends its mutants to the list."""
    tree = Instrumenter(module, mutants).visit(ast.parse(path.read_text(encoding="utf-8")))
    return compile(ast.fix_missing_locations(tree), str(path), "exec")


def run_with(code, namespace, switch):
    namespace[_SWITCH] = switch
    exec(code, namespace)
