import random
import re

import pytest

from tests.support import each_example, read
from tss.syntax import lexical
from tss.syntax.grammar import declaration_parser
from tss.syntax.names import NAME
from tss.syntax.scanner import LeafKind
from tss.syntax.tree import Node, NodeKind, SyntaxTree

PIECES = [*'(){}[],:#"“_^->→↛\n\r\t x1\udce9', " where ", " for ", "--", "-->", "-/->", "\n---\n"]
RULE = """\
rule Pick:  # a comment, with (
  x --a-->_r(c) y, { g(x) --j-/-> for j, k where j > 1, k < 2 }
  done([x, y])
  ---
  f(x,
    y) -->
  y
  where x != y, ok(x)"""


def parsed_leaves(node):
    return [
        leaf
        for child in node.children
        for leaf in (parsed_leaves(child) if isinstance(child, Node) else [child])
    ]


def assert_lossless(text):
    tree = SyntaxTree(text)
    assert "".join(leaf.text for leaf in tree.leaves) == text
    assert all(text[leaf.start : leaf.end] == leaf.text for leaf in tree.leaves)
    unparsed = (LeafKind.SPACE, LeafKind.COMMENT)
    assert parsed_leaves(tree.root) == [leaf for leaf in tree.leaves if leaf.kind not in unparsed]


def texts(text, *path):
    """Gives the texts of the nodes that are reached through those kinds."""
    nodes = [SyntaxTree(text).root]
    for kind in path:
        nodes = [inner for node in nodes for inner in node.outermost(NodeKind(kind))]
    return [text[node.start : node.end].strip() for node in nodes]


@each_example
def test_every_character_is_kept_even_in_mangled_text(path):
    rng = random.Random(0)
    for declaration in read(path.read_text(encoding="utf-8")).file.declarations:
        text = declaration.text
        assert_lossless(text)
        for _ in range(5):
            at = rng.randrange(len(text) + 1)
            text = text[:at] + rng.choice(PIECES) + text[at + rng.randrange(3) :]
            assert_lossless(text)


@each_example
def test_the_tree_agrees_with_the_parser(path):
    unit = read(path.read_text(encoding="utf-8"))
    for declaration, written in unit.written.items():
        tree = declaration.tree
        bar = tree.first(LeafKind.BAR)
        assert (bar and bar.span) == declaration.bar
        assert texts(tree.text, "name") == [written.rule.name]
        formulas = [node.span for node in tree.root.outermost(NodeKind.FORMULA)]
        above = {span for span in written.conditions if span < written.conclusion.span}
        expected = sorted([*above, *(place.span for place in (*written.premises, written.conclusion))])
        # The tree cannot know that a pattern such as `⟨c, s⟩` takes a comma.
        if not unit.scope.rivals_commas or not unit.scope.is_calculus:
            assert formulas == expected


@pytest.mark.parametrize("opening", ["", "op ", "rule ", "rule A:"])
def test_any_text_has_a_tree(opening):
    rng = random.Random(0)
    for _ in range(1_000):
        assert_lossless(opening + "".join(rng.choices(PIECES, k=rng.randrange(12))))


def test_every_prefix_has_a_tree():
    for length in range(len(RULE)):
        assert_lossless(RULE[:length])


@pytest.mark.parametrize(
    ("path", "expected"),
    [
        ("name", ["Pick"]),
        (
            "premises formula",
            ["x --a-->_r(c) y", "{ g(x) --j-/-> for j, k where j > 1, k < 2 }", "done([x, y])"],
        ),
        ("arrow", ["--a-->_r", "--j-/->", "-->"]),
        ("label", ["a", "j"]),
        ("premise_set conditions item", ["j > 1", "k < 2"]),
        ("binder", ["for j, k where j > 1, k < 2"]),
        ("brackets item", ["x", "y"]),
        ("conclusion formula", ["f(x,\n    y) -->\n  y"]),
        ("conclusion formula parentheses item", ["x", "y"]),
        ("conclusion conditions item", ["x != y", "ok(x)"]),
    ],
)
def test_the_parts_of_a_rule(path, expected):
    assert texts(RULE, *path.split()) == expected


@pytest.mark.parametrize("header", ["rule A:", "rule A", "rule :", "Rule A:"])
@pytest.mark.parametrize(
    "premise", ["f(x --> y", "x) --> y]", "{ x --j--> y for", "x --a y", "x --> y where"]
)
def test_an_error_above_the_bar_leaves_the_conclusion_whole(header, premise):
    text = f"{header}\n  {premise}\n  ---\n  g(x, y) --> y"
    assert texts(text, "premises") == [premise]
    assert texts(text, "conclusion", "item") == ["x", "y"]


def test_an_open_brace_ends_with_its_parentheses():
    assert texts("rule A: f({x) --> g(y)", "parentheses") == ["({x)", "(y)"]


def test_open_parentheses():
    text = "rule A: f(g(x), h(y, "
    assert [text[group.start :] for group in SyntaxTree(text).open_parentheses()] == ["(g(x), h(y, ", "(y, "]


def test_depth_takes_no_recursion():
    assert len(SyntaxTree("rule A: " + "(" * 70_000).open_parentheses()) == 70_000


def test_the_grammar_spells_as_the_code_does():
    spelt = {terminal.name: terminal.pattern.value for terminal in declaration_parser().terminals}
    assert spelt["COMMENT"] == unescaped(lexical.COMMENT)
    assert spelt["STRING"] == unescaped(lexical.QUOTED)
    assert spelt["BAR"] == unescaped(f"{lexical.BAR}(?={lexical.END_OF_CODE})")
    assert spelt["NAME"] == unescaped(NAME)


def unescaped(pattern):
    """Lark replaces the escapes of single characters."""
    return re.sub(r"\\[rn]|\\u\w{4}", lambda found: found[0].encode().decode("unicode_escape"), pattern)
