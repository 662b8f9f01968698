"""Completion, with the kinds and snippets that the client can take."""

from lsprotocol import types

from tss.ide import completion
from tss.lsp.kinds import ITEM_KINDS
from tss.lsp.session import Session


def register(session: Session) -> None:
    @session.feature(types.TEXT_DOCUMENT_COMPLETION, types.CompletionOptions(trigger_characters=["_"]))
    def complete(params: types.CompletionParams) -> types.CompletionList | None:
        if (buffer := session.buffer(params.text_document.uri)) is None:
            return None
        offset = session.offset(buffer, params.position)
        replaced, found = completion.complete(buffer.document.unit, offset)
        range_ = session.positions.range(buffer.lines, replaced)
        # Neovim ignores the end of the range, so its plugin is told what to remove after the cursor.
        tail = buffer.lines.text[offset : replaced.end]
        takes_snippets = session.supports("text_document.completion.completion_item.snippet_support")
        items = []
        for place, item in enumerate(found):
            if item.kind == "snippet" and not takes_snippets:
                continue
            snippet = item.snippet if takes_snippets else None
            items.append(
                types.CompletionItem(
                    item.label,
                    kind=session.abilities.item_kind(ITEM_KINDS[item.kind]),
                    detail=item.detail or None,
                    sort_text=f"{place:03}",
                    text_edit=types.TextEdit(range_, snippet or item.label),
                    insert_text_format=types.InsertTextFormat.Snippet if snippet else None,
                    data={"tail": tail} if tail else None,
                )
            )
        return types.CompletionList(is_incomplete=len(found) >= completion.MOST_ITEMS, items=items)
