"""Requests of our own, for the editors' views, and commands that any client can run.

docs/editors.md describes them.
"""

from collections.abc import Callable
from typing import Any

from lsprotocol import types
from pygls.exceptions import JsonRpcInvalidParams

from tss.core.properties import CHECKABLE
from tss.explain.runs import run_of
from tss.explain.steps import Steps, steps_of
from tss.explain.typed_terms import CannotRun
from tss.export.json_reports import Json, all_verdicts_json, steps_json
from tss.export.latex.document import rules_latex
from tss.ide.actions import choose_property
from tss.ide.typed_requests import Typed, for_editors, split_index
from tss.lsp.faults import refused
from tss.lsp.progress import progress
from tss.lsp.replies import Reply
from tss.lsp.session import Buffer, Session
from tss.lsp.verifying import as_message, verification
from tss.syntax.unit import Unit

SHOW_VERDICTS = "tss.showVerdicts"
SHOW_LATEX = "tss.showLatex"
VERIFY_WITH_COQ = "tss.verifyWithCoq"
_MOST_STEPS = 100_000


def _text(params: Any, name: str) -> str:
    """Gives a field of a request of our own, whose types pygls does not know and so cannot check."""
    value = getattr(params, name, None)
    if not isinstance(value, str):
        raise JsonRpcInvalidParams(f"`{name}` must be a string")
    return value


def _progress_token(params: Any) -> types.ProgressToken | None:
    token = getattr(params, "workDoneToken", None)
    if not isinstance(token, int | str | None):
        raise JsonRpcInvalidParams("`workDoneToken` must be a string or an integer")
    return token


def _relation_to_run(unit: Unit, typed: Typed) -> str | None:
    """An index chooses the relation, if only one takes an index."""
    families = [name for name, relation in unit.specification.relations.items() if relation.indices]
    return families[0] if typed.given_index is not None and len(families) == 1 else None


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

    async def running(title: str, work: Callable[[], Json]) -> Json:
        try:
            async with progress(session, title):
                return await session.slow.run(work)
        except CannotRun as error:
            raise refused(for_editors(str(error))) from None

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
        typed = split_index(term, unit.scope)

        def stepped() -> Json:
            source, steps, shortfall = steps_of(unit, typed.term, index=typed.given_index)
            found = Steps(typed.prefix + source, steps, for_editors(shortfall))
            return steps_json(found) | {"prefix": typed.prefix}

        return await running("Stepping", stepped)

    @session.feature("tss/run")
    async def run(params: Any) -> Json:
        unit = opened(_text(params, "uri")).document.unit
        typed = split_index(_text(params, "term"), unit.scope)

        def ran() -> Json:
            found = run_of(
                unit, typed.term, _relation_to_run(unit, typed), typed.given_index, _MOST_STEPS, effort=1
            )
            return {"term": found.term, "notes": list(found.notes), "shortfall": found.shortfall}

        return await running("Running", ran)

    @session.feature("tss/verify")
    async def verify(params: Any) -> Json:
        return await verification(session, opened(_text(params, "uri")), _progress_token(params))

    @session.feature("tss/chooseProperty")
    def choose(params: Any) -> types.WorkspaceEdit:
        buffer, relation = opened(_text(params, "uri")), _text(params, "relation")
        unit = buffer.document.unit
        prop = CHECKABLE.get(_text(params, "property"))
        if prop is None or relation not in unit.specification.relations:
            raise refused("there is no such relation or property")
        return Reply(session, buffer).workspace_edit(choose_property(unit, relation, prop))

    @session.command(SHOW_VERDICTS)
    async def show_verdicts(uri: str) -> str:
        return shown((await verdicts(uri))["table"])

    @session.command(SHOW_LATEX)
    async def show_latex(uri: str, rule: str) -> str:
        return shown(await latex(uri, rule))

    @session.command(VERIFY_WITH_COQ)
    async def verify_with_coq(uri: str) -> str:
        return shown(as_message(await verification(session, opened(uri))))
