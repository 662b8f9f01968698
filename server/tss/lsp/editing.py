"""Requests that change the text: rename and formatting."""

from lsprotocol import types

from tss.ide import actions
from tss.ide.formatting import formatted
from tss.ide.rename import Refusal, renamable, rename
from tss.lsp.faults import refused
from tss.lsp.replies import Reply
from tss.lsp.session import Session
from tss.lsp.watching import catch_up_with_disk


def register(session: Session) -> None:
    @session.feature(types.TEXT_DOCUMENT_FORMATTING)
    async def formatting(params: types.DocumentFormattingParams) -> list[types.TextEdit] | None:
        if (buffer := session.buffer(params.text_document.uri)) is None:
            return None
        file = buffer.document.unit.file
        text = await session.quick.run(lambda: formatted(session.project.reader(file.key), file.text))
        return [] if text is None else Reply(session, buffer).text_edits(actions.whole_text_edit(file, text))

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
        catch_up_with_disk(session)
        unit, offset = buffer.document.unit, session.offset(buffer, params.position)
        try:
            mention, _ = renamable(unit, offset)
            units = session.project.units_sharing(unit, mention.symbol)
            edits = await session.quick.run(
                lambda: rename(list(units), offset, params.new_name, session.project.reread)
            )
        except Refusal as refusal:
            raise refused(refusal) from None
        return Reply(session, buffer).workspace_edit(edits, in_every_buffer=True)
