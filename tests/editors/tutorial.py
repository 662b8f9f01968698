import re

from tests.support import ROOT


def tutorial_file():
    """The text that the tutorial asks its reader to type."""
    page = (ROOT / "docs" / "tutorial.md").read_text(encoding="utf-8")
    blocks = re.findall(r"^```tss machine\.tss\n(.*?)^```", page, re.MULTILINE | re.DOTALL)
    assert blocks
    return "".join(blocks)
