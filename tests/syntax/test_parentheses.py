"""Groups and tuples beside operators that hold parentheses or commas."""

import random

import pytest

from tests.support import read, sweep, valid
from tss.core.formulas import predication, transition
from tss.core.terms import App, Var, numeral, tuple_of
from tss.ide.formatting import formatted
from tss.syntax.reader import Reader
from tss.syntax.rule_parser import parse_formula, parse_term

NAMES = "var x, y\nconst c, new\nop g(_), f(_, _)\npredicate p(_, _)\n"
WITH_PUNCTUATION = [
    *("( _ ) _", "( _ , _ ) _", "( _ | _ )", "( _ | _ ) _", "( _ | _ , _ )", "( new _ ) _", "( - _ )"),
    *("( _ ) *", "( _ ) . _", "( _ ) ( _ )", "( ( _ ) )", "( _ ) + ( _ )", "( * _ * )", "(| _ |)"),
    *("( c )", "( ) _", "( _ , _ ) *", "( _ , ) _", "_ ( _ )", "_ ( _ , _ )", "_ ( )", "- ( _ )"),
    *("_ ( _ ) . _", "_ . ( _ )", "[ _ ( _ ) ]", "if ( _ ) _", "if ( _ ) _ else _"),
    *("_ ! _ , _", "_ ! _ ,", "< _ , _ >", "_ *, _"),
]
ORDINARY = [
    *("_ + _", "_ - _", "- _", "_ | _", "| _ |", "_ * _", "_ *", "* _", "_ . _", "_ ! _", "_ !"),
    *("_ ! _ . _", "new _", "[ _ ]"),
]


def random_signature(chance):
    patterns = chance.sample(WITH_PUNCTUATION, chance.randint(1, 4)) + chance.sample(ORDINARY, 4)
    return NAMES + "".join(
        f'op "{pattern}" {chance.choice(["left", "right", ""])} {chance.randint(1, 4)}\n'
        for pattern in patterns
    )


def random_term(chance, scope, depth):
    if depth == 0 or chance.random() < 0.15:
        return chance.choice([Var("x"), Var("y'"), App("c"), App("new"), numeral(0)])
    operators = [(symbol, op.arity) for symbol, op in scope.mixfix.items()]
    symbol, arity = chance.choice([*operators, ("g", 1), ("f", 2), (tuple_of(()).symbol, 2)])
    return App(symbol, tuple(random_term(chance, scope, depth - 1) for _ in range(arity)))


@sweep("seed", range(60), quick=range(15))
def test_printed_terms_parse_back_under_random_signatures(seed):
    chance = random.Random(seed)
    unit = valid(random_signature(chance))
    for _ in range(10):
        term, other = (random_term(chance, unit.scope, 3) for _ in range(2))
        assert parse_term(unit.printer.term(term), unit.scope) is term
        for formula in (transition("default", (), term, other, term), predication("p", (term, other))):
            assert parse_formula(unit.printer.formula(formula), unit.scope) is formula


def with_operators(patterns):
    return NAMES + 'op "_ + _" left 10\n' + "".join(f'op "{p}" left 30\n' for p in patterns)


@pytest.mark.parametrize(
    ("patterns", "written", "meant"),
    [
        (["( _ ) _"], "x + (y + x)", "_ + _(x, _ + _(y, x))"),
        (["( _ ) _"], "(x + y) + ((x))", "_ + _(_ + _(x, y), x)"),
        (["( _ ) _"], "(x) (y + x)", "( _ ) _(x, _ + _(y, x))"),
        (["( _ ) _"], "f((x), (x, (y)))", "f(x, ()(x, y))"),
        (["( _ ) _", "| _ |"], "| (x) | + y", "_ + _(| _ |(x), y)"),
        (["( _ , _ ) _"], "(x, y) + (x, y) c", "_ + _(()(x, y), ( _ , _ ) _(x, y, c))"),
        (["( _ ) *", "_ * _"], "(x + y) * c", "_ * _(_ + _(x, y), c)"),
        (["( new _ ) _", "new _"], "(new x) + (new x) y", "_ + _(new _(x), ( new _ ) _(x, y))"),
        (["new _"], "f(new, new new)", "f(new, new _(new))"),
        # Where both readings are whole terms, the pattern has the first claim.
        (["( _ ) _", "+ _"], "(x) + y", "( _ ) _(x, + _(y))"),
        (["( _ ) _", "+ _"], "(_ x) + y", "_ + _(x, y)"),
        (["( _ ) _", "_ ( _ )", "_ !", "_ ! _ + _"], "x ! (y) + c", "_ + _(_ ( _ )(_ !(x), y), c)"),
        (["( _ + _ )"], "(x + y)", "( _ + _ )(x, y)"),
        (["( _ + _ )"], "(_ x + y)", "_ + _(x, y)"),
    ],
)
def test_readings(patterns, written, meant):
    assert repr(parse_term(written, valid(with_operators(patterns)).scope)) == meant


@pytest.mark.parametrize(
    ("patterns", "text"),
    [(["( _ ) _"], "x + (y + x)"), (["( _ + _ )"], "x + (_ y + x) + (x + y)")],
)
def test_a_group_is_marked_only_where_it_must_be(patterns, text):
    source = with_operators(patterns) + f"rule A: c --> {text}\n"
    unit = valid(source)
    assert unit.printer.term(unit.rules["A"].conclusion.args[-1]) == text
    assert formatted(Reader("file"), source.replace("(_ ", "( _   ")) == source


@pytest.mark.parametrize("pattern", ["( _ )", "( _ , _ )"])
def test_a_pattern_cannot_be_a_group_or_tuple(pattern):
    (error,) = read(with_operators([pattern]) + "rule A: (x, y) --> x + (y + x)").errors
    assert "already taken by parentheses and tuples" in error.problem.message


def test_an_error_after_a_group_is_the_one_reported():
    (error,) = read(with_operators(["( _ ) _"]) + "rule A: (x + y) + zzz --> x").errors
    assert error.problem.message == "`zzz` is not declared"


def test_a_group_is_no_use_of_the_pattern():
    (written,) = valid(with_operators(["( _ ) *", "_ * _"]) + "rule A: (x) * y --> c").written.values()
    assert [use.name for use in written.uses] == ["x", "_ * _", "y", "c"]
