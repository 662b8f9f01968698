from tests.guards.cases import each, provers_of, refutations_of

# With abstract parts, a property need only be false for some meaning of them.
FALSE = {
    "a label that a premise hands up from an unknown source": (
        "f(i) --i--> d",
        "f(i) --j--> d / c --j--> d where test(i)",
    ),
}

TRUE = {
    "two sets, of which one may be empty": (
        "link(i, j) where i < j + 10",
        "i -->_r k where i + k < 10",
        "{ link(i, j) for j }, { i -->_r k for k where i + k < 10 } / c --> i",
    ),
}


@each(FALSE)
def test_no_method_proves_what_is_false(lines):
    assert provers_of(lines) == []


@each(TRUE)
def test_no_search_refutes_what_is_true(lines):
    assert refutations_of(lines) == []
