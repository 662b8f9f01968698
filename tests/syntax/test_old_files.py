"""A file that was valid before there were sorts keeps its meaning, whatever names it uses."""

import pytest

from tests.support import PRELUDE, read, valid
from tests.syntax.calculi import rule_in, shape
from tss.core.conditions import Equation, Linear

WORDS = [
    "sort",
    "define",
    "judgement",
    "judgment",
    "Sort",
    "int",
    "or",
    "in",
    "notin",
    "div",
    "mod",
    "dom",
    "union",
]
FILES = [
    "const\nNAME\nrule A:\nNAME --> c\n---\nc --> NAME where x = NAME",
    "var w,\nNAME , u\nrule A: c -->\nNAME",
    "op NAME(_)\nrule A:\nc --> c\nNAME (x) --> y\n---\nNAME(x) --> y where y = NAME(x)",
    'op "NAME _" 1\nrule A:\n  c --> c\nNAME x --> y\n  ---\n  x --> y where x = y,\nNAME x = y',
    'op "_ NAME _" left 1\nrule A: (x\nNAME y) --> x where i = j NAME k, x NAME y != x',
    'op "< _ NAME _ >"\nrule A: x --> x where i = < 1 NAME 2 >',
    "relation\nNAME\nrule\nNAME : c -->_NAME c\ncheck image-finite of\nNAME",
    "set NAME = {e}\nparam w in\nNAME\nrule A: w --> e",
    "param NAME in nat\nrule A: NAME --> i where i = NAME + 1, NAME < 2",
    "predicate NAME(_)\nrule A:\nnot NAME(x)\nNAME (y)\n---\nNAME(x)",
    "function NAME(_)\nrule A: x --> y where y =  NAME(x)",
    "condition NAME(_)\nrule A: x --> y where\nNAME (x), not NAME(y)",
]


def meaning(text, word):
    unit = valid(PRELUDE + text.replace("NAME", word) + "\n")
    rules = [
        (rule.name, rule.premises, rule.conclusion, rule.conditions) for rule in unit.specification.rules
    ]
    return repr((rules, [(check.relation, check.prop) for check in unit.checks]))


@pytest.mark.parametrize("word", WORDS)
@pytest.mark.parametrize("text", FILES)
def test_a_new_word_is_a_name_like_any_other(text, word):
    assert meaning(text, word) == meaning(text, "zzz").replace("zzz", word)


def test_an_old_file_with_a_typo_is_still_read_as_old():
    (error,) = read(PRELUDE + FILES[0].replace("NAME", "sort") + "\nrule B: c --> w").errors
    assert error.problem.message.startswith("`w`")


def test_a_new_file_may_import_an_old_one(tmp_path):
    (tmp_path / "old.tss").write_text(PRELUDE + FILES[2].replace("NAME", "define"))
    unit = read('import "old.tss"\nrule B: c --> c\nsort S ::= c | f(S)', tmp_path / "new.tss")
    assert not unit.errors
    assert (len(unit.rules["A"].premises), list(unit.scope.declared_sorts)) == (2, ["S"])


def test_brackets_and_braces_stay_the_files_own():
    _, rule = rule_in(PRELUDE + 'op "_ [ _ ]" 9, "{ _ }", "□", "_ ∪ _" 1, "- _" 2\n', "{x}[□] --> -1 ∪ y")
    assert shape(rule.conclusion) == "default<_[_]<{_}<x>, □>, ·, _∪_<-_<1>, y>>"


def test_conditions_keep_their_kinds():
    prelude = PRELUDE + 'op "_ + _" left 2, "_ < _" 1, "_ ∈ _" 1, "_ < _ ]" 1\n'
    text = "x --> y where i = j + 1, x = j + 1, x = i < j, (_ i) = j + 1, x ∈ y = z, 1 < 2 ] = x"
    assert [type(each) for each in rule_in(prelude, text)[1].conditions] == [Linear, *[Equation] * 5]


def test_a_marked_group_is_no_wildcard():
    _, rule = rule_in(PRELUDE + 'op "- _" 2, "_ - _" left 1\n', "(_ - x) --> x")
    assert shape(rule.conclusion.args[0]) == "-_<x>"
