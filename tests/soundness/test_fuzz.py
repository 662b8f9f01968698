import random

import pytest

from tests.soundness.fuzz import CALCULI, exercise, fuzzer
from tests.support import sweep_examples

_CUTS = 80

test_mangled_examples = pytest.mark.thorough(fuzzer(0, 150))
test_a_few_mangled_examples = fuzzer(1, 20)
test_mangled_calculi = fuzzer(0, 25, texts=CALCULI)


@sweep_examples("calculi/lambda", "paper/choice", "unsorted/priority")
def test_prefixes(path):
    """A short file is cut at every place, and a longer one at places that are spread over it."""
    text = path.read_text(encoding="utf-8")
    for length in sorted(random.Random(0).sample(range(len(text)), min(len(text), _CUTS))):
        exercise(text[:length], length, thoroughly=False)
