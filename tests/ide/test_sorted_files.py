"""The editor's features on grammars, judgements, functions and data. `$0` marks the cursor."""

import random
import re
from contextlib import suppress
from itertools import pairwise
from pathlib import Path

import pytest

from tests.support import at_cursor, calculus, read, sweep, valid
from tss.analysis.verdicts import Analysis
from tss.diagnostics.edits import apply_edits
from tss.explain.blocks import as_markdown
from tss.ide import completion, hints, hover, outline, signature_help, symbols
from tss.ide.formatting import formatted
from tss.ide.rename import Refusal, renamable, rename
from tss.ide.typed_requests import split_index
from tss.syntax.problems import Span
from tss.syntax.reader import Reader

FILES = {
    name: calculus(name) for name in ("ccs-guarded", "contexts", "csp", "imp", "integers", "typed-arithmetic")
}
FILES["lambda"] = Path(__file__).with_name("lambda.tss").read_text(encoding="utf-8")
each_file = pytest.mark.parametrize("name", FILES)
sweep_files = sweep("name", FILES, quick=["ccs-guarded", "contexts"])


def cursor_in(name, piece):
    return at_cursor(FILES[name].replace(piece.replace("$0", ""), piece, 1))


def tidy(text):
    return formatted(Reader("file"), text)


def meaning(unit):
    rules = [(r.name, r.premises, r.conclusion, r.conditions) for r in unit.specification.rules]
    scope = unit.scope
    return (
        rules,
        scope.grammar,
        scope.judgements,
        scope.mixfix,
        [e.equation for e in scope.equations.values()],
    )


def renamed(unit, offset, new):
    edits = rename([unit], offset, new, lambda _, texts: read(texts[unit.file.key]))
    return apply_edits(unit.file.text, edits)


@pytest.mark.parametrize(
    ("name", "piece", "wanted"),
    [
        ("typed-arithmetic", "sort $0Val", "infinite. It includes `Num`. It is included in `Term`."),
        ("typed-arithmetic", "in $0Type", "finite: `Bool` and `Nat`"),
        ("typed-arithmetic", "succ $0nv --> nv", "sort Num ::= 0 | succ nv"),
        ("typed-arithmetic", "pred $0succ nv", "sort Term ::= succ t\nsort Num ::= succ nv"),
        ("ccs-guarded", "P $0+ Q --", "has level 10 and groups to the left"),
        ("ccs-guarded", "α.P $0--α--> P", "| label | `α` | `Act` |"),
        ("ccs-guarded", "--$0co(α)", "define co(a) = ~a\ndefine co(~a) = a"),
        ("ccs-guarded", "  $0body(K) --", "abstract"),
        ("imp", "$0judgement", "| source | `⟨c, s⟩` | `Com`, `Store` |"),
        ("imp", "in $0int", "The integers"),
        ("imp", "= $0map(", "finite maps"),
        ("lambda", "G $0⊢ n", "| index | `G` | `Env` |"),
        ("lambda", "v $0done", "the predicate `final`"),
        ("lambda", "$0dom(G)", "keys"),
        ("lambda", "3 $0or n", "At least one"),
        ("lambda", "(l1 $0++ l2)", "define nil ++ l = l"),
        ("contexts", "$0□", "hole"),
        ("contexts", "check $0deterministic", "deterministic of `reduce`: "),
    ],
)
def test_hover(name, piece, wanted):
    unit, offset = cursor_in(name, piece)
    shown = as_markdown(hover.hover(Analysis(unit), hover.subject_at(unit, offset)))
    assert wanted in re.sub(" +", " ", shown)


def test_hover_says_that_a_sort_is_empty():
    unit, offset = at_cursor("sort $0S ::= f(S)")
    assert "is empty" in as_markdown(hover.hover(Analysis(unit), hover.subject_at(unit, offset)))


def test_lenses_and_hints_where_only_determinism_is_checked():
    unit = valid(FILES["contexts"].replace("check finite-branching", ""))
    analysis = Analysis(unit)
    (lens,) = hints.verdict_lenses(unit, analysis.checked, is_current=True)
    assert lens.location.text == "deterministic"
    assert analysis.checked[0].outcome in lens.text
    assert len(list(hints.s_type_hints(analysis, Span(0, len(unit.file.text))))) == 3


@pytest.mark.parametrize(
    ("typed", "wanted", "unwanted"),
    [
        ("$0", "sort (productions)", "judgment"),
        ("var z in $0", "Exp", "e"),
        ("param z in $0", "int", "Exp"),
        ("sort S ::= a | $0", "Val", "where"),
        ("sort S ::= e ! e [$0", "level", "Val"),
        ("sort S = $0", "finset", "Val"),
        ("sort S = map(Id, $0", "Val", "e"),
        ("judgement j: $0", "e", "pair"),
        ("function h(e) in $0", "Val", "e"),
        ("define h(e) = $0", "sign", "typing"),
        ("define h(n) = m where m = n $0", "div", "for"),
        ("rule R: $0", "typing", "Exp"),
        ("rule R: e --> $0", "dom", "Exp"),
        ("check det$0", "deterministic", "e"),
    ],
)
def test_completion(typed, wanted, unwanted):
    labels = [item.label for item in completion.complete(*at_cursor(FILES["lambda"] + typed)).items]
    assert wanted in labels
    assert unwanted not in labels


def test_a_judgements_name_completes_to_its_notation():
    first = completion.complete(*at_cursor(FILES["lambda"] + "rule R: typ$0")).items[0]
    assert first.snippet == "${1:G} ⊢ ${2:e} : ${3:T}"


@pytest.mark.parametrize(
    ("name", "typed", "label", "argument"),
    [
        ("imp", "define h(a) = value(a, $0", "value(Aexp, Store)", 1),
        ("imp", "rule R-1: ⟨skip, union({acc, count}$0", "union(A, B)", 0),
        ("lambda", "rule R: pair(e, $0", "pair(Exp, Exp)", 1),
        ("ccs-guarded", "rule R: body($0", "body(Const)", 0),
    ],
)
def test_signature_help(name, typed, label, argument):
    heading, number = signature_help.enclosing_call(*at_cursor(FILES[name] + typed))
    assert (heading.label, number) == (label, argument)


@pytest.mark.parametrize(
    ("piece", "target"),
    [
        ("G $0⊢ n", "typing"),
        ("$0pair(-1", "pair"),
        ("$0sign(-3", "sign"),
        ("| λ$0x:T", "x"),
        ("(Id, $0Type", "Type"),
    ],
)
def test_definition(piece, target):
    assert symbols.definition(*cursor_in("lambda", piece)).text == target


def test_a_judgement_is_referred_to_by_its_name_and_its_tokens():
    unit, offset = cursor_in("lambda", "of $0big")
    found = symbols.references([unit], symbols.mention_at(unit, offset).symbol)
    assert sorted(mention.location.text for mention in found) == ["big", "big", "⇓", "⇓"]


def test_outline():
    unit = valid(FILES["lambda"])
    items = {item.name: item for item in outline.outline(unit.file, unit.scope)}
    assert [child.name for child in items["Exp"].children] == ["pair", "λ _ : _ . _", "_ _"]
    assert [child.name for child in items["_ ++ _"].children] == ["nil ++ l", "(e :: l1) ++ l2"]
    assert items["typing"].detail == "G ⊢ e : T"


@pytest.mark.parametrize(
    ("name", "piece", "new", "results"),
    [
        ("lambda", "param $0x", "z", ["| λz:T.e [", "λz:T1.e", "_tick(z)"]),
        ("lambda", "pair($0e1, e2)", "t", ["var t in", "t1 t2 [left", "t --> t'"]),
        ("lambda", "($0λx:_", "fun", ["| fun x:T.e", "(fun x:_.e)"]),
        ("lambda", "in $0Type", "Ty", ["sort Ty ::=", "map(Id, Ty)"]),
        ("lambda", "of $0big", "eval", ["judgement eval: e ⇓ v"]),
        ("lambda", "e $0⇓ _", "⇒", ["big: e ⇒ v", "not e ⇒ _"]),
        ("lambda", "_$0tick(f)", "tock", ["_tock(x)"]),
        ("lambda", "$0sign(-3", "sgn", ["define sgn(n) = -1", "define sgn(n) = m"]),
        ("lambda", "rule $0Beta", "E-Beta", ["rule E-Beta:"]),
        ("contexts", "e1 $0+ e2", "plus", ["E plus e", "n1 plus n2 ↝ n where n = n1 + n2"]),
        ("csp", "P $0⊓ Q", "|", ['P "|" Q [left', "Int-L: P | Q"]),
    ],
)
def test_rename(name, piece, new, results):
    text = renamed(*cursor_in(name, piece), new)
    assert [result for result in results if result not in text] == []


@pytest.mark.parametrize(
    ("piece", "new"),
    [("var $0l", "nil"), ("var $0v", "e"), ("$0sign(-3", "dom"), ("sort $0Val", "Exp"), ("in $0int", "Z")],
)
def test_a_rename_that_would_change_the_meaning_is_refused(piece, new):
    with pytest.raises(Refusal):
        renamed(*cursor_in("lambda", piece), new)


@sweep_files
def test_every_name_can_be_renamed_and_renamed_back(name):
    unit = valid(FILES[name])
    for mention in symbols.mentions_within(unit, Span(0, len(unit.file.text))):
        if mention.declares and re.fullmatch(r"[a-zA-Z]+", mention.location.text):
            start = mention.location.span.start
            there = valid(renamed(unit, start, "fresh"))
            assert renamed(there, there.file.text.index("fresh"), mention.location.text) == unit.file.text


@each_file
def test_formatting_changes_only_the_bars_of_a_tidy_file(name):
    assert re.sub("-{3,}", "---", tidy(FILES[name])) == re.sub("-{3,}", "---", FILES[name])


def test_a_target_stands_apart_from_the_index_before_it():
    assert tidy(FILES["lambda"] + "rule R: e--n-->_tick(f)(e e)").endswith("e --n-->_tick(f) (e e)\n")


def test_formatting_tidies_the_new_declarations():
    head = "param n in int\nvar e in Exp\n"
    messy = """\
sort   Exp::=n|f( e1 ,e2 )|e1 + e2[ left  10 ]   # sums
           |   ~e [level 20]
judgement   big :e⇓n
define   g( e )=~ e+ -1
rule A:
 e⇓n,n>=-1
 ---
 g (e)+e⇓n
"""
    assert (
        tidy(head + messy)
        == head
        + """\
sort Exp ::= n | f(e1, e2) | e1 + e2 [left 10]  # sums
  | ~e [level 20]
judgement big: e ⇓ n
define g(e) = ~e + -1
rule A:
  e ⇓ n, n >= -1
  --------------
  g(e) + e ⇓ n
"""
    )


@each_file
@sweep("seed", range(3), quick=[0])
def test_formatting_keeps_the_specification_however_it_is_spaced(name, seed):
    text, rng = FILES[name], random.Random(seed)
    for _ in range(40):
        at = rng.choice([found.start() for found in re.finditer(r"(?<=\S)(?:[^\w\n']|(?<=\W)\w)", text)])
        respaced = text[:at] + rng.choice(["", " ", " \t"]) + text[at:].removeprefix(" ")
        text = text if read(respaced).errors else respaced
    result = tidy(text)
    before, after = valid(text), valid(result)
    assert meaning(after) == meaning(before)
    assert tidy(result) == result
    assert "\t" not in re.sub('#.*|"[^"]*"', "", result)
    assert re.findall("#.*", result) == re.findall("#.*", text)


def use_features_at(unit, offset):
    replaced = completion.complete(unit, offset).replaced
    assert replaced.start <= offset <= replaced.end
    signature_help.enclosing_call(unit, offset)
    symbols.definition(unit, offset)
    subject = hover.subject_at(unit, offset)
    if subject and not subject.relations:
        # The verdicts and the rule's S-type do not depend on the offset, and are slow.
        as_markdown(hover.hover(Analysis(unit), subject._replace(placed=unit.file.at(unit.file.starts[0]))))
    with suppress(Refusal):
        renamable(unit, offset)


@sweep_files
def test_every_feature_answers_at_every_offset(name):
    unit = valid(FILES[name])
    for offset in range(len(unit.file.text) + 1):
        use_features_at(unit, offset)


@sweep_files
def test_every_feature_answers_on_half_typed_text(name):
    text, reader = FILES[name], Reader("file")
    for cut in range(0, len(text), 17):
        for half in (text[:cut], text[:cut] + text[text.index("\n", cut) :]):
            unit = reader.read(half)
            use_features_at(unit, cut)
            spans = [m.location.span for m in symbols.mentions_within(unit, Span(0, len(half)))]
            assert all(first.end <= second.start for first, second in pairwise(spans))
            for item in outline.outline(unit.file, unit.scope):
                assert item.name
                assert item.whole.span.start <= item.name_location.span.start < item.whole.span.end


@pytest.mark.parametrize(
    ("typed", "term", "index"),
    [
        ("{f |-> Int, g |-> Int} |- f", "f", "{f |-> Int, g |-> Int}"),
        ("f, g ⊢ 1", "1", "(f, g)"),
        ("f", "f", None),
    ],
)
def test_an_index_stands_before_the_turnstile(typed, term, index):
    assert split_index(typed, valid(FILES["lambda"]).scope) == (term, index)
