"""What the tests of the export share."""

import subprocess

from tests.support import needs, valid
from tss.analysis.verdicts import Analysis
from tss.coq.document import Document
from tss.coq.verify import verify
from tss.coq.writer import INTERNAL_ERROR

needs_coq = needs("coqc")


def text_for(text):
    return Document(Analysis(valid(text))).text()


def is_a_fault(result):
    return result.is_rejected or result.obstacle == INTERNAL_ERROR


def certified(text, *, everything=False):
    """The theorems that Coq accepts. It must reject none."""
    results = verify(Document(Analysis(valid(text)), everything=everything))
    rejected = [result.summary for result in results if is_a_fault(result)]
    assert not rejected, rejected
    return [result.entry.theorem for result in results if result.is_certified]


def coq_errors(source, folder, name="Sample.v"):
    (folder / name).write_text(source, encoding="utf-8")
    done = subprocess.run(["coqc", "-q", name], cwd=folder, capture_output=True, text=True, timeout=300)
    return done.stderr if done.returncode else ""
