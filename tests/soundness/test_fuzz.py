from tests.soundness.fuzz import CALCULI, exercise, fuzzer
from tests.support import each_example

test_mangled_examples = fuzzer(0, 150)
test_mangled_calculi = fuzzer(0, 25, texts=CALCULI)


@each_example
def test_every_prefix(path):
    text = path.read_text(encoding="utf-8")
    for length in range(len(text)):
        exercise(text[:length], length, thoroughly=False)
