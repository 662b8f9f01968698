import random
import re

import pytest

from tests.soundness import generator
from tests.support import each_example, valid
from tss.ide.formatting import formatted
from tss.syntax.reader import Reader

MESSY = """

  # heading
  set   Act={a,b,...}   # actions
  var x,y
  param i,j in nat
  op "_+_"left 10,f( _,_ ),g(_)
  relation r( Act )



  rule   A :f( x,y )--a-->x+y where i+1<2*j,x!=y
  rule B:  # why
      x--a-->x',   # first
     {x--j-/->for j where j>i}
      # between
   ---
          g^{i + 1}(x)--a-->_r(b)
      y_{i}
      where i>=-1
  check   image-finite  of r"""
TIDY = """\
# heading
set Act = {a, b, ...}  # actions
var x, y
param i, j in nat
op "_+_" left 10, f(_, _), g(_)
relation r(Act)

rule A: f(x, y) --a--> x + y where i + 1 < 2 * j, x != y
rule B:  # why
  x --a--> x',  # first
  { x --j-/-> for j where j > i }
  # between
  -------------------------------
  g^{i+1}(x) --a-->_r(b)
  y_{i}
  where i >= -1
check image-finite of r
"""


def tidy(text):
    return formatted(Reader("file"), text)


def meaning(text):
    return [
        (rule.name, rule.premises, rule.conclusion, rule.conditions)
        for rule in valid(text).specification.rules
    ]


@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r"])
def test_layout(line_end):
    assert tidy(MESSY.replace("\n", line_end)) == TIDY.replace("\n", line_end)


@each_example
def test_spacing_does_not_matter(path):
    text, rng = path.read_text(encoding="utf-8"), random.Random(0)
    expected = tidy(text)
    loose = re.sub(
        r'#.*|"[^"]*"|(?<=\S) ', lambda found: found[0].strip() or rng.choice(["  ", "\t", "\xa0"]), text
    )
    assert tidy(re.sub("-{5,}", "---", loose)) == expected == tidy(expected)
    assert meaning(expected) == meaning(text)
    assert re.findall("#.*", expected) == re.findall("#.*", text)


@pytest.mark.parametrize("seed", range(40))
def test_random_specifications_keep_their_meaning(seed):
    text = generator.specification(seed)
    assert meaning(tidy(text)) == meaning(text)
    assert tidy(tidy(text)) == tidy(text)


def test_symbols_that_would_merge_stay_apart():
    text = 'var x\nop "! _" 1, "!! _" 1, "- _" 1\nrule A: ! ! x -- - x --> x\n'
    assert meaning(tidy(text)) == meaning(text)


def test_a_file_with_errors_is_left_alone():
    assert tidy("rule A:   c --> c") is None
