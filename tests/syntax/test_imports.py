from tests.support import diagnostics, read
from tests.syntax.calculi import LAMBDA, LAMBDA_RULES


def write(folder, **texts):
    for name, text in texts.items():
        (folder / f"{name}.tss").write_text(text, encoding="utf-8")
    return folder / "main.tss"


def test_a_file_reached_twice_counts_once_and_brings_no_checks(tmp_path):
    (tmp_path / "sub").mkdir()
    write(tmp_path / "sub", left='import "../base.tss"')
    main = write(tmp_path, base="const c\nrule C: c --> c\ncheck image-finite")
    unit = read('import "sub/left.tss"\nimport "base.tss"\nrule D: 0 --> c', main)
    assert (unit.errors, sorted(unit.rules), len(unit.files)) == ([], ["C", "D"], 3)
    assert [check.prop.name for check in unit.checks] == ["finite-branching"]


def test_a_cycle_is_an_error(tmp_path):
    main = write(tmp_path, main='import "other.tss"', other='import "main.tss"')
    error = diagnostics(main.read_text(), main)[0]
    assert (error.code, error.location.text) == ("import-error", '"other.tss"')
    assert "cycle" in error.message


def test_what_is_wrong_in_an_import_is_shown_on_its_line(tmp_path):
    main = write(tmp_path, base="var x\nrule Any: 0 --> x")
    found = next(d for d in diagnostics('import "base.tss"', main) if d.code == "source-dependence")
    assert (found.location.text, found.related[0].location.text) == ('"base.tss"', "x")
    assert found.message.startswith("in base.tss, line 2:")


def test_a_device_is_not_read(tmp_path):
    assert "not a regular file" in read('import "/dev/zero"', tmp_path / "main.tss").errors[0].problem.message


def test_a_predicate_that_a_missing_file_may_define_makes_no_rule_junk():
    text = 'import "missing.tss"\nvar x\npredicate p(_), q(_)\nrule B:\n  p(x)\n  ---\n  q(x)\n'
    codes = {found.code for found in diagnostics(text)}
    assert "import-error" in codes and "junk-rule" not in codes


def test_sorts_judgements_and_functions_are_imported(tmp_path):
    (tmp_path / "base.tss").write_text(LAMBDA, encoding="utf-8")
    unit = read(f'import "base.tss"\n{LAMBDA_RULES}', tmp_path / "main.tss")
    assert not unit.errors
    assert len(unit.rules) == len(unit.written) > 0


def test_the_equations_of_a_function_stand_in_one_file(tmp_path):
    (tmp_path / "base.tss").write_text(LAMBDA, encoding="utf-8")
    unit = read('import "base.tss"\ndefine size(x) = 0\ndefine size(n) = 0', tmp_path / "main.tss")
    (error,) = unit.errors
    assert (error.placed.file, error.other.text) == (unit.file, "size(e1 e2)")
    assert unit.specification.incomplete
