import json
import re

from tests.support import ROOT
from tss.syntax.lexical import KEYWORDS


def test_both_editors_line_up_every_keyword():
    rules = json.loads((ROOT / "editors/vscode/language-configuration.json").read_text(encoding="utf-8"))
    pattern = rules["indentationRules"]["decreaseIndentPattern"]["pattern"]
    assert tuple(re.search(r"\(([a-z|]+)\)", pattern)[1].split("|")) == KEYWORDS
    lua = (ROOT / "editors/neovim/lua/tss/indent.lua").read_text(encoding="utf-8")
    assert tuple(re.findall(r"\w+", re.search(r"M\.keywords =\s*\{([^}]*)\}", lua)[1])) == KEYWORDS
