"""Quick fixes and source actions. A client that takes no literal actions is offered commands."""

import uuid
from typing import NamedTuple

from lsprotocol import types

from tss.diagnostics.edits import Edit
from tss.diagnostics.model import Diagnostic
from tss.ide import actions
from tss.ide.fix_all import WITH_SAFE_FIXES, fix_all
from tss.lsp.commands import SHOW_LATEX, VERIFY_WITH_COQ
from tss.lsp.faults import refused
from tss.lsp.replies import Reply
from tss.lsp.session import Buffer, Session
from tss.syntax.unit import Unit

APPLY_FIX = "tss.applyFix"
_MOST_DIAGNOSTICS = 50
_ABILITIES = "text_document.code_action"

_Kind = types.CodeActionKind


class _Offer(NamedTuple):
    """An action, before it is put into the form that the client takes."""

    title: str
    kind: str
    edits: tuple[Edit, ...] = ()
    command: types.Command | None = None
    diagnostic: Diagnostic | None = None
    safe: bool = False
    preferred: bool = False


def register(session: Session) -> None:
    # The edits behind the commands that were offered last, by the token that each command carries.
    last_offered: dict[str, tuple[Buffer, _Offer]] = {}

    @session.feature(
        types.TEXT_DOCUMENT_CODE_ACTION,
        types.CodeActionOptions([_Kind.QuickFix, _Kind.SourceFixAll, _Kind.Source]),
    )
    async def code_actions(
        params: types.CodeActionParams,
    ) -> list[types.CodeAction] | list[types.Command] | None:
        if (buffer := session.buffer(params.text_document.uri)) is None:
            return None
        offers = await _offers(session, buffer, params)
        if session.supports(f"{_ABILITIES}.code_action_literal_support"):
            reply = Reply(session, buffer)
            return [_literal(session, reply, offer) for offer in offers]
        last_offered.clear()
        commands = []
        for offer in offers:
            if offer.command:
                commands.append(offer.command)
            elif session.supports("workspace.apply_edit"):
                token = str(uuid.uuid4())
                last_offered[token] = (buffer, offer)
                commands.append(types.Command(offer.title, APPLY_FIX, arguments=[token]))
        return commands

    @session.command(APPLY_FIX)
    async def apply_fix(token: str) -> None:
        if token not in last_offered:
            raise refused("that fix is no longer on offer")
        buffer, offer = last_offered.pop(token)
        edit = Reply(session, buffer).workspace_edit(offer.edits)
        result = await session.workspace_apply_edit_async(types.ApplyWorkspaceEditParams(edit, offer.title))
        if not result.applied:
            raise refused(result.failure_reason or "the editor did not apply the fix")


def _literal(session: Session, reply: Reply, offer: _Offer) -> types.CodeAction:
    action = types.CodeAction(offer.title, offer.kind, command=offer.command)
    if offer.edits:
        action.edit = reply.workspace_edit(offer.edits)
    if offer.diagnostic:
        action.diagnostics = [reply.diagnostic(offer.diagnostic)]
        if offer.preferred and session.supports(f"{_ABILITIES}.is_preferred_support"):
            action.is_preferred = True
        if session.supports(f"{_ABILITIES}.data_support"):
            action.data = {"safe": offer.safe}
    return action


async def _offers(session: Session, buffer: Buffer, params: types.CodeActionParams) -> list[_Offer]:
    only = [str(getattr(kind, "value", kind)) for kind in params.context.only or ()]

    def is_wanted(kind: str) -> bool:
        """Kinds form a tree, so asking for `source` asks for `source.latex` too."""
        return not only or any(f"{kind}.".startswith(f"{asked}.") for asked in only)

    unit, span = buffer.document.unit, session.positions.span(buffer.lines, params.range)
    diagnostics = buffer.document.diagnostics()
    offers = []
    if is_wanted("quickfix"):
        near = actions.diagnostics_at(diagnostics, unit.file, span)
        offers += await _quick_fixes(session, near[:_MOST_DIAGNOSTICS])
    # Looking for every safe fix takes a whole check, so it is not done each time the cursor moves.
    is_invoked = params.context.trigger_kind != types.CodeActionTriggerKind.Automatic
    may_have_safe_fix = any(diagnostic.code in WITH_SAFE_FIXES for diagnostic in diagnostics)
    if is_wanted("source.fixAll.tss") and (only or (is_invoked and may_have_safe_fix)):
        offers += await _all_safe_fixes(session, buffer)
    if is_wanted("source.latex") and (rule := actions.rule_at(unit, span.start)):
        title = f"Show the LaTeX of `{rule.name}`"
        command = types.Command(title, SHOW_LATEX, arguments=[buffer.uri, rule.name])
        offers.append(_Offer(title, "source.latex", command=command))
    if is_wanted("source.coq") and _is_check_line(session, unit, params.range.start.line):
        command = types.Command("Verify with Coq", VERIFY_WITH_COQ, arguments=[buffer.uri])
        offers.append(_Offer(command.title, "source.coq", command=command))
    return offers


def _is_check_line(session: Session, unit: Unit, line: int) -> bool:
    places = {check.location for check in unit.checks if check.location and check.location.file is unit.file}
    return any(session.range(place).start.line == line for place in places)


async def _quick_fixes(session: Session, found: list[Diagnostic]) -> list[_Offer]:
    # The fixes of a failed property ask for more verdicts, from an analysis that the slow worker owns.
    needs_verdicts = any(diagnostic.code == "property-fails" for diagnostic in found)
    worker = session.slow if needs_verdicts else session.quick
    fixes = await worker.run(lambda: actions.quick_fixes(found))
    # A safe renaming must not be put before the repair of a slip.
    has_repair = any(fix.preferred for _, fix in fixes)
    return [
        _Offer(
            actions.labelled(fix),
            _Kind.QuickFix,
            fix.edits,
            diagnostic=diagnostic,
            safe=fix.safe,
            preferred=fix.preferred if has_repair else fix.safe,
        )
        for diagnostic, fix in fixes
    ]


async def _all_safe_fixes(session: Session, buffer: Buffer) -> list[_Offer]:
    file = buffer.document.unit.file
    text, count = await session.slow.run(lambda: fix_all(session.project.reader(file.key), file.text))
    edits = tuple(actions.whole_text_edit(file, text))
    return [_Offer("Apply all safe fixes", _Kind.SourceFixAll, edits)] if count else []
