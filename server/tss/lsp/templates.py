"""The request for the calculi that a new file can start from."""

from typing import Any

from tss.lsp.session import Session
from tss.templates import TEMPLATES, template


def register(session: Session) -> None:
    @session.feature("tss/templates")
    def templates(params: Any) -> list[dict[str, str]]:
        return [{"name": name, "about": about, "text": template(name)} for name, about in TEMPLATES.items()]
