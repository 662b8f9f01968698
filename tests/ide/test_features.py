"""`$0` marks the cursor."""

import pytest

from tests.support import at_cursor, example, valid
from tss.analysis.verdicts import Analysis
from tss.diagnostics.edits import apply_edits
from tss.explain.blocks import as_markdown
from tss.ide import completion, hover, outline, signature_help, symbols
from tss.ide.rename import Refusal, rename
from tss.syntax.reader import Reader

FILE = """\
set Chan
# Processes *and* <b>more</b>.
var x, y
param c in Chan
const x9
op pair(_, _), "_ ! _ . _" right 30, "_ ` _" left 5
relation send(Chan)
function value(_)
rule Send: c!x.x1' --x-->_send(c) x1'
rule Tick: x ` y --> pair(x, x9)
check image-finite of send
"""


def cursor_in(piece):
    return at_cursor(FILE.replace(piece.replace("$0", ""), piece, 1))


def hovered(piece):
    unit, offset = cursor_in(piece)
    subject = hover.subject_at(unit, offset)
    return subject and as_markdown(hover.hover(Analysis(unit), subject))


def test_hover_on_a_name_shows_its_declaration_and_comment_as_text():
    assert hovered("c!x.$0x1'").startswith(
        "```tss\nvar x, y\n```\n\n```text\nProcesses *and* <b>more</b>.\n```"
    )


def test_hover_on_a_rule_shows_each_checked_property():
    shown = hovered("rule S$0end")
    assert "(c!x.x1', x) → x1'" in shown
    assert "S-type: `⟨(c!x.x1', x), ∅⟩`, finitely inhabited" in shown


def test_a_backtick_in_a_term_stays_inside_its_code_span():
    assert "`` ⟨x ` y, ∅⟩ ``" in hovered("rule T$0ick")


@pytest.mark.parametrize("piece", ["che$0ck", "relation se$0nd", "-->_s$0end"])
def test_hover_shows_all_twelve(piece):
    checked, _, others = hovered(piece).partition("Not checked")
    assert checked.count("It asks for") + others.count("? ") >= 12
    assert "✗" not in others and "fails" not in others


def test_no_hover_in_a_comment():
    assert hovered("# Pro$0cesses") is None


@pytest.mark.parametrize(
    ("typed", "wanted", "unwanted"),
    [
        ("ru$0", "rule (with premises)", "x"),
        ("check image-f$0", "image-finite", "x"),
        ("check image-finite of $0", "send", "image-finite"),
        ("param d in $0", "Chan", "x"),
        ("rule R: y2 --> pa$0", "pair", "value"),
        ("rule R: y2 --> y$0", "y2", "rule"),
        ("rule R: x --> y_{$0", "c", "x"),
        ("rule R: x -->_$0", "send", "x"),
        ("rule R:\n  x --> y where y = $0", "value", "rule"),
    ],
)
def test_completion(typed, wanted, unwanted):
    labels = [item.label for item in completion.complete(*at_cursor(FILE + typed)).items]
    assert wanted in labels and unwanted not in labels


def completed(typed, label=None):
    """The line after taking the item with that label, or else the first."""
    declared = f'{FILE}const skip_all, skip, Skip, final\nrelation sender\nop "if _ fi"\n'
    unit, offset = at_cursor(declared + typed)
    (start, end), items = completion.complete(unit, offset)
    item = next(item for item in items if label in (None, item.label))
    return unit.file.text[len(declared) : start] + (item.snippet or item.label) + unit.file.text[end:]


@pytest.mark.parametrize(
    ("typed", "label", "result"),
    [
        ("rule R: x --> skip_$0zzz", "skip_all", "rule R: x --> skip_all"),
        ("rule R: x --> $0zzz", "skip", "rule R: x --> skip"),
        ("rule R: sk$0τ'--x--> x", "skip", "rule R: skip--x--> x"),
        ("rule R: x --> pa$0zz", "pair", "rule R: x --> pair($1, $2)"),
        ("rule R: x --> pa$0zz(x, y)", "pair", "rule R: x --> pair(x, y)"),
        ("rule R: x --> pa$0(x, y)", "pair", "rule R: x --> pair(x, y)"),
        ("rule R: x --> i$0g x fi", "if", "rule R: x --> if x fi"),
        ("rule R: x --> $0x_{c}", "y", "rule R: x --> y_{c}"),
        ("rule R: x -->_se$0nt(c) x", "send", "rule R: x -->_send(c) x"),
        ("check finite-b$0undling of send", "finite-branching", "check finite-branching of send"),
        ("check image-finite of se$0nd'", "sender", "check image-finite of sender"),
        ("co$0nts d", "const", "const d"),
    ],
)
def test_completion_replaces_the_whole_word(typed, label, result):
    assert completed(typed, label) == result


@pytest.mark.parametrize(
    "typed",
    [
        "rule R: x --> skip",
        "rule R: x --> Skip",
        "rule R: x --> if x fi",
        "rule R: x1' --> x",
        "rule R: x'' --> x'",
        "check image-finite of send",
        "param d in Chan",
    ],
)
def test_the_first_completion_of_a_complete_word_is_that_word(typed):
    assert completed(f"{typed}$0") == typed


def test_a_complete_word_is_first_among_more_names_than_are_listed():
    longer = ", ".join(f"k{number}" for number in range(2 * completion.MOST_ITEMS))
    assert completion.complete(*at_cursor(f"const {longer}, k\nrule R: 0 --> k$0")).items[0].label == "k"


@pytest.mark.parametrize(
    ("typed", "expected"),
    [
        ("pair((x, y), $0", ("pair(_, _)", 1)),
        ("x -->_send($0", ("send(Chan)", 0)),
        ("pair(x, y) $0", None),
        ("pair(x, # (\n  $0", ("pair(_, _)", 1)),
        ("c!$0", ("_ ! _ . _", 1)),
        ("c!pair(x, y).$0", ("_ ! _ . _", 2)),
        ("pair(c!x.y, $0", ("pair(_, _)", 1)),
        ("c!x.y --> $0", None),
    ],
)
def test_signature_help(typed, expected):
    call = signature_help.enclosing_call(*at_cursor(f"{FILE}rule R: {typed}"))
    assert (call and (call[0].label, call[1])) == expected


def test_definition_of_a_token_and_of_a_decorated_variable():
    assert symbols.definition(*cursor_in("c!x$0.x1'")).text == '"_ ! _ . _"'
    assert symbols.definition(*cursor_in("c!x.x$01'")).span.start == FILE.index("x, y")


def test_highlights_of_a_variable_stay_in_its_rule():
    assert [mention.location.text for mention in symbols.highlights(*cursor_in("c!x.x$01'"))] == [
        "x1'",
        "x1'",
    ]


def renamed(piece, new):
    unit, offset = cursor_in(piece)
    edits = rename([unit], offset, new, lambda _, texts: Reader("file").read(texts[unit.file.key]))
    return apply_edits(FILE, edits)


@pytest.mark.parametrize(
    ("piece", "new", "results"),
    [
        ("c!x.x$01'", "p", ["var p, y", "c!p.p1' --p-->_send(c) p1'", "pair(p, x9)"]),
        ("c$0!x", "?", ['"_ ? _ . _"', "c?x.x1'"]),
        ("c$0!x", "out", ['"_ out _ . _"', "c out x.x1'"]),
        ("-->_se$0nd", "put", ["relation put(Chan)", "-->_put(c)", "of put"]),
        ("set Ch$0an", "Port", ["c in Port", "send(Port)"]),
    ],
)
def test_rename(piece, new, results):
    assert all(result in renamed(piece, new) for result in results)


@pytest.mark.parametrize(
    ("piece", "new"), [("var $0x", "y"), ("const x$09", "x1'"), ("var $0x", "1"), ("var $0x", "where")]
)
def test_a_rename_that_would_change_the_meaning_is_refused(piece, new):
    with pytest.raises(Refusal):
        renamed(piece, new)


def test_outline_and_folds():
    file = valid(example("paper/choice")).file
    assert [item.name for item in outline.outline(file)] == [
        "Act",
        "x",
        "y",
        "a",
        "_ + _",
        "_ . _",
        "Prefix",
        "L",
        "R",
    ]
    assert list(outline.folds(file)) == [(9, 12, False), (14, 17, False)]
