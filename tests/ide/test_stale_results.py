from tests.support import example
from tss.ide.workspace import Document, run_checks
from tss.syntax.reader import Reader


def test_diagnostics_of_the_last_check_say_when_the_rules_have_changed_since():
    text = example("paper/free-label")
    document = Document("a.tss", text, Reader("a.tss"))
    document.checked = run_checks(document.unit)

    def stale():
        return ["before your edits" in each.full_message for each in document.diagnostics()]

    document.change(f"\n{text}")
    assert stale() == [False, False]
    document.change(text.replace("--y-->", "--x-->"))
    assert stale() == [True]
