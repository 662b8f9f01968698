"""Requests of our own, for the editors' views, and commands that any client can run.

docs/editors.md describes them.
"""

from typing import Any

from lsprotocol import types
from pygls.exceptions import JsonRpcInvalidParams

from tss.core.properties import BY_NAME
from tss.explain.steps import steps_of
from tss.explain.typed_terms import CannotRun
from tss.export.json_reports import Json, all_verdicts_json, steps_json
from tss.export.latex.document import rules_latex
from tss.ide.actions import choose_property
from tss.lsp.faults import refused
from tss.lsp.progress import progress
from tss.lsp.replies import Reply
from tss.lsp.session import Buffer, Session

SHOW_VERDICTS = "tss.showVerdicts"
SHOW_LATEX = "tss.showLatex"


def _text(params: Any, name: str) -> str:
    """Gives a field of a request of our own, whose types pygls does not know and so cannot check."""
    value = getattr(params, name, None)
    if not isinstance(value, str):
        raise JsonRpcInvalidParams(f"`{name}` must be a string")
    return value


def register(session: Session) -> None:
    def opened(uri: str) -> Buffer:
        if (buffer := session.buffer(uri)) is None:
            raise refused("that document is not open")
        return buffer

    async def verdicts(uri: str) -> Json:
        buffer = opened(uri)
        await buffer.wait_for_check()
        analysis = buffer.slow_analysis
        async with progress(session, "Deciding all twelve properties"):
            return await session.slow.run(lambda: all_verdicts_json(analysis))

    async def latex(uri: str, name: str) -> str:
        unit = opened(uri).document.unit
        if name not in unit.rules:
            raise refused(f"there is no valid rule `{name}`")
        return await session.quick.run(lambda: rules_latex(unit, [unit.rules[name]]))

    def shown(text: str) -> str:
        session.window_show_message(types.ShowMessageParams(types.MessageType.Info, text))
        return text

    @session.feature("tss/verdicts")
    async def verdicts_request(params: Any) -> Json:
        return await verdicts(_text(params, "uri"))

    @session.feature("tss/latex")
    async def latex_request(params: Any) -> str:
        return await latex(_text(params, "uri"), _text(params, "rule"))

    @session.feature("tss/step")
    async def step(params: Any) -> Json:
        unit, term = opened(_text(params, "uri")).document.unit, _text(params, "term")
        try:
            async with progress(session, "Stepping"):
                return await session.slow.run(lambda: steps_json(steps_of(unit, term)))
        except CannotRun as error:
            raise refused(error) from None

    @session.feature("tss/chooseProperty")
    def choose(params: Any) -> types.WorkspaceEdit:
        buffer, relation = opened(_text(params, "uri")), _text(params, "relation")
        unit = buffer.document.unit
        prop = BY_NAME.get(_text(params, "property"))
        if prop is None or relation not in unit.specification.relations:
            raise refused("there is no such relation or property")
        return Reply(session, buffer).workspace_edit(choose_property(unit, relation, prop))

    @session.command(SHOW_VERDICTS)
    async def show_verdicts(uri: str) -> str:
        return shown((await verdicts(uri))["table"])

    @session.command(SHOW_LATEX)
    async def show_latex(uri: str, rule: str) -> str:
        return shown(await latex(uri, rule))
