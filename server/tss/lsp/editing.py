"""Requests that change the text: code actions, rename and formatting."""

from collections.abc import Iterable

from lsprotocol import types
from pygls.exceptions import JsonRpcContentModified

from tss.ide import actions
from tss.ide.diagnostics.model import Diagnostic
from tss.ide.edits import Edit
from tss.ide.fix_all import WITH_SAFE_FIXES, fix_all
from tss.ide.formatting import formatted
from tss.ide.rename import Refusal, renamable, rename
from tss.lsp.commands import SHOW_LATEX, refused
from tss.lsp.session import Buffer, Session

_Kind = types.CodeActionKind


def register(session: Session) -> None:
    def current(edits: Iterable[Edit]) -> list[Edit]:
        """Edits that were worked out for older text must not be applied to newer."""
        edits = list(edits)
        if not session.is_current(edits):
            raise JsonRpcContentModified("the text has changed")
        return edits

    async def quick_fixes(found: list[Diagnostic]) -> list[types.CodeAction]:
        worker = session.slow if any(d.code == "property-fails" for d in found) else session.quick
        fixes = await worker.run(
            lambda: [(diagnostic, fix) for diagnostic in found for fix in diagnostic.fixes()]
        )
        return [
            types.CodeAction(
                actions.labelled(fix),
                _Kind.QuickFix,
                [session.diagnostic(diagnostic)],
                fix.safe or None,
                edit=session.workspace_edit(current(fix.edits)),
                data={"safe": fix.safe},
            )
            for diagnostic, fix in fixes
        ]

    async def fix_everything(buffer: Buffer) -> list[types.CodeAction]:
        file = buffer.document.unit.file
        text, count = await session.slow.run(lambda: fix_all(session.project.reader(file.key), file.text))
        edit = session.workspace_edit(current(actions.whole_text_edit(file, text)))
        return [types.CodeAction("Apply all safe fixes", _Kind.SourceFixAll, edit=edit)] if count else []

    @session.feature(
        types.TEXT_DOCUMENT_CODE_ACTION,
        types.CodeActionOptions([_Kind.QuickFix, _Kind.SourceFixAll, _Kind.Source]),
    )
    async def code_actions(params: types.CodeActionParams) -> list[types.CodeAction] | None:
        if (buffer := session.buffer(params.text_document.uri)) is None:
            return None
        only = [str(getattr(kind, "value", kind)) for kind in params.context.only or ()]

        def is_wanted(kind: str) -> bool:
            return not only or any(f"{kind}.".startswith(f"{asked}.") for asked in only)

        unit, span = buffer.document.unit, session.positions.span(buffer.lines, params.range)
        diagnostics = buffer.document.diagnostics()
        offered = (
            await quick_fixes(actions.diagnostics_at(diagnostics, unit.file, span)[:50])
            if is_wanted("quickfix")
            else []
        )
        is_invoked = params.context.trigger_kind != types.CodeActionTriggerKind.Automatic
        if is_wanted("source.fixAll.tss") and (
            only or (is_invoked and any(d.code in WITH_SAFE_FIXES for d in diagnostics))
        ):
            offered += await fix_everything(buffer)
        if is_wanted("source.latex") and (rule := actions.rule_at(unit, span.start)):
            title = f"Show the LaTeX of `{rule.name}`"
            offered.append(
                types.CodeAction(
                    title,
                    "source.latex",
                    command=types.Command(title, SHOW_LATEX, arguments=[buffer.uri, rule.name]),
                )
            )
        return offered

    @session.feature(types.TEXT_DOCUMENT_FORMATTING)
    async def formatting(params: types.DocumentFormattingParams) -> list[types.TextEdit] | None:
        if (buffer := session.buffer(params.text_document.uri)) is None:
            return None
        file = buffer.document.unit.file
        text = await session.quick.run(lambda: formatted(session.project.reader(file.key), file.text))
        return (
            [] if text is None else list(map(session.text_edit, current(actions.whole_text_edit(file, text))))
        )

    @session.feature(types.TEXT_DOCUMENT_PREPARE_RENAME)
    def prepare_rename(params: types.PrepareRenameParams) -> types.PrepareRenamePlaceholder | None:
        if (buffer := session.buffer(params.text_document.uri)) is None:
            return None
        try:
            _, stem = renamable(buffer.document.unit, session.offset(buffer, params.position))
        except Refusal:
            return None
        return types.PrepareRenamePlaceholder(session.range(stem), stem.text)

    @session.feature(types.TEXT_DOCUMENT_RENAME)
    async def renamed(params: types.RenameParams) -> types.WorkspaceEdit | None:
        if (buffer := session.buffer(params.text_document.uri)) is None:
            return None
        unit, offset = buffer.document.unit, session.offset(buffer, params.position)
        try:
            units = session.project.units_sharing(unit, renamable(unit, offset)[0].symbol)
            edits = await session.quick.run(
                lambda: rename(list(units), offset, params.new_name, session.project.reread)
            )
        except Refusal as refusal:
            raise refused(refusal) from None
        return session.workspace_edit(current(edits))
