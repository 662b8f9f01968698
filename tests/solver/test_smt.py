"""The limits on what is asked of z3."""

from itertools import pairwise

import pytest

from tss.core.budget import OutOfSteps
from tss.solver import smt


def test_a_number_of_thousands_of_digits_is_a_limit_and_not_a_fault():
    names = [f"n{k}" for k in range(45)]
    script = "".join(f"(declare-const {name} Int)" for name in names) + "(assert (= n0 1))"
    script += "".join(f"(assert (= {b} (* {10**99} {a})))" for a, b in pairwise(names))
    with pytest.raises(OutOfSteps):
        smt.solve(script)
    with pytest.raises(OutOfSteps):
        smt.integer(10**5000)
