"""Chooses the proof for each verdict, and lays out the file."""

import logging
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from typing import assert_never

from tss.analysis.verdicts import Analysis, Verdict
from tss.coq.proofs import theorems
from tss.coq.proofs.claims import Claims
from tss.coq.proofs.goal import Goal
from tss.coq.proofs.negation import antitone
from tss.coq.proofs.search import Search
from tss.coq.proofs.shelf import is_a_letter, library, made_local, words_in
from tss.coq.proofs.workbench import OWN_WORDS, Workbench
from tss.coq.statement import definitions
from tss.coq.statement.logic import Unsupported
from tss.coq.statement.names import Names, comment
from tss.coq.statement.properties import Statement
from tss.coq.statement.theory import Theory
from tss.core.budget import Budget, OutOfSteps
from tss.evidence.determinism import ByOverlaps, OpenOverlap, TwoTargets
from tss.evidence.in_format import InFormat
from tss.evidence.verdicts import Blocked, ByDependencies, ByNewNames, ByShapesAndNames, Implied, Incomplete
from tss.evidence.witnesses import Witness

_log = logging.getLogger(__name__)

INTERNAL_ERROR = "tss met an internal error, which `tss --debug coq` shows; please report it"
_STEPS = 60_000
_STEPS_PER_RULE = 400
_EXCLUDED_MIDDLE = "Classical_Prop.classic"
PREAMBLE = """\
Set Warnings "-unknown-warning,-deprecated,-register-all". (* This is for Rocq 9. *)
From Coq Require Import List NArith ZArith Lia.
Import ListNotations.
Local Open Scope N_scope."""
_DEFINED_WORDS = """
    term Num Tuple Empty Entry Element formula derivable certain certainly possible least_stable_model J code
    earlier before Abstract
"""
_TACTICS = """
    apply assert auto change clear context destruct discriminate do easy enough exact first fresh generalize
    induction intro now of pose repeat revert rewrite solve specialize split try type unfold
"""
"""No name of a term hides these."""


@dataclass(frozen=True, eq=False)
class Entry:
    """A verdict has a theorem, or else an obstacle."""

    verdict: Verdict
    theorem: str | None = None
    """This is its name."""
    source: str = ""
    """This is the theorem as the file has it."""
    obstacle: str | None = None

    @property
    def title(self) -> str:
        return f"{self.verdict.prop.name} of {self.verdict.relation.name}"

    @property
    def text(self) -> str:
        return self.source or comment(f"Not certified: {self.title}, because {self.obstacle}.")


def free_names() -> Names:
    """A user's name must not hide one that the fixed text relies on."""
    fixed = " ".join([*library(), definitions.ORDER, definitions.MODEL, OWN_WORDS])
    words = {word for word in words_in(fixed) if not is_a_letter(word)} - set(_TACTICS.split())
    return Names(words | set(_DEFINED_WORDS.split()))


def _uses_excluded_middle(lemmas: Sequence[str]) -> bool:
    return any(_EXCLUDED_MIDDLE in lemma for lemma in lemmas)


class Writer:
    def __init__(self, analysis: Analysis, names: Names, effort: int) -> None:
        """It raises `Unsupported` if the specification cannot be translated."""
        theory = Theory(analysis.unit, names)
        self._analysis, self._theory, self._bench = analysis, theory, Workbench(theory)
        self.search = Search(self._bench, effort)
        self._claims = Claims(self.search)
        self._steps = effort * (_STEPS + _STEPS_PER_RULE * len(theory.specification.rules))

    def prove(self, verdict: Verdict, name: str | None) -> Entry:
        statement = Statement.of(self._theory, verdict.relation, verdict.prop)
        try:
            script = self._script(verdict, statement)
        except Unsupported as obstacle:
            return Entry(verdict, obstacle=str(obstacle))
        except Exception:
            # The other verdicts can still have their theorems.
            _log.exception("the proof of %s failed", name)
            return Entry(verdict, obstacle=INTERNAL_ERROR)
        text = statement.text(self._theory.printer)
        text = f"~ ({text})" if verdict.outcome == "fails" else text
        lemma = self._bench.put_lemma(f"{name}_proof", text, list(script.lines()))
        lines = [f"Theorem {name} :", definitions.wrapped(f"  {text}."), f"Proof. exact {lemma}. Qed."]
        if _uses_excluded_middle(self._bench.shelf.needed_by([lemma])):
            lines.insert(0, comment("The proof of this uses the excluded middle."))
        return Entry(verdict, name, "\n".join(lines))

    def _script(self, verdict: Verdict, statement: Statement) -> Goal:
        evidence, search = verdict.evidence, self.search
        match evidence:
            case InFormat() | Implied() | ByDependencies():
                return self._finitely_many(verdict, statement)
            case Witness():
                with self._attempt():
                    return theorems.infinitely_many(search, statement, evidence.family)
            case ByOverlaps():
                with self._attempt():
                    return theorems.one_target(search, evidence)
            case TwoTargets():
                with self._attempt():
                    return theorems.two_targets(search, statement, evidence)
            case ByShapesAndNames() | ByNewNames():
                raise Unsupported("it is about binders")
            case Blocked() | Incomplete() | OpenOverlap():
                raise Unsupported("tss has not decided it")
            case _:
                assert_never(evidence)

    @contextmanager
    def _attempt(self) -> Iterator[None]:
        self.search.budget = Budget(self._steps)
        try:
            yield
        except (OutOfSteps, RecursionError):
            raise Unsupported("the search for its proof in Coq ran out of steps") from None

    def _finitely_many(self, verdict: Verdict, statement: Statement) -> Goal:
        """The format's theorem is not formalised, so a verdict in format is proved by dependencies too."""
        obstacles = []
        for evidence in self._analysis.by_dependencies(verdict):
            try:
                with self._attempt():
                    return theorems.finitely_many(self.search, self._claims, statement, evidence)
            except Unsupported as obstacle:
                obstacles.append(obstacle)
        raise obstacles[0] if obstacles else Unsupported("it has no proof by dependencies")

    def stock(self) -> None:
        if self._theory.assumed:
            self._bench.shelf.put(antitone(self._bench), "antitone")
        self._bench.stock()

    def parts(self, theorem_texts: Sequence[str]) -> Iterator[str]:
        theory = self._theory
        theorem_texts = [*([definitions.STABILITY] if theory.assumed else []), *theorem_texts]
        lemmas = self._bench.shelf.needed_by(theorem_texts)
        yield PREAMBLE
        if _uses_excluded_middle(lemmas):
            yield f"{comment('Some proofs use the excluded middle.')}\nFrom Coq Require Classical_Prop."
        yield from definitions.syntax(theory)
        if variables := definitions.abstract_variables(theory):
            remark = comment("Everything below holds whatever these mean.")
            yield "\n".join([remark, "Section Abstract.", *variables])
        yield from definitions.predicates(theory)
        yield definitions.heading("Lemmas")
        yield comment(
            "Coq checks these. To trust the theorems, read only what is above, and their statements."
        )
        yield 'Local Set Warnings "-all".'
        yield from map(made_local, lemmas)
        yield definitions.heading("Theorems")
        yield from theorem_texts
        if variables:
            yield "End Abstract."
