"""Finding one's way: definitions, references, symbols and folds."""

from collections.abc import Iterable

from lsprotocol import types

from tss.ide import outline, symbols
from tss.lsp.kinds import SYMBOL_KINDS
from tss.lsp.replies import Reply
from tss.lsp.session import Buffer, Session

_MOST_SYMBOLS = 500
_DOCUMENT_SYMBOLS, _WORKSPACE_SYMBOLS = "text_document.document_symbol", "workspace.symbol"


def register(session: Session) -> None:
    @session.feature(types.TEXT_DOCUMENT_DEFINITION)
    def definition(params: types.DefinitionParams) -> types.Location | None:
        if (buffer := session.buffer(params.text_document.uri)) is None:
            return None
        found = symbols.definition(buffer.document.unit, session.offset(buffer, params.position))
        return Reply(session, buffer).location(found) if found else None

    @session.feature(types.TEXT_DOCUMENT_REFERENCES)
    async def references(params: types.ReferenceParams) -> list[types.Location] | None:
        if (buffer := session.buffer(params.text_document.uri)) is None:
            return None
        mention = symbols.mention_at(buffer.document.unit, session.offset(buffer, params.position))
        if mention is None:
            return None
        units = session.project.units_sharing(buffer.document.unit, mention.symbol)
        found = await session.quick.run(lambda: symbols.references(list(units), mention.symbol))
        reply = Reply(session, buffer)
        return [
            reply.location(m.location) for m in found if params.context.include_declaration or not m.declares
        ]

    @session.feature(types.TEXT_DOCUMENT_DOCUMENT_HIGHLIGHT)
    async def highlights(params: types.DocumentHighlightParams) -> list[types.DocumentHighlight] | None:
        if (buffer := session.buffer(params.text_document.uri)) is None:
            return None
        unit, offset = buffer.document.unit, session.offset(buffer, params.position)
        found = await session.quick.run(lambda: symbols.highlights(unit, offset))
        kinds = types.DocumentHighlightKind
        return [
            types.DocumentHighlight(session.range(m.location), kinds.Write if m.declares else kinds.Read)
            for m in found
        ]

    @session.feature(types.TEXT_DOCUMENT_DOCUMENT_SYMBOL)
    def document_symbols(
        params: types.DocumentSymbolParams,
    ) -> list[types.DocumentSymbol] | list[types.SymbolInformation] | None:
        if (buffer := session.buffer(params.text_document.uri)) is None:
            return None
        file, scope = buffer.document.unit.file, buffer.document.unit.scope
        if session.supports(f"{_DOCUMENT_SYMBOLS}.hierarchical_document_symbol_support"):
            return [_nested(session, item) for item in outline.outline(file, scope)]
        return _flat(session, outline.matching([(file, scope)], ""), asker=buffer, feature=_DOCUMENT_SYMBOLS)

    @session.feature(types.WORKSPACE_SYMBOL)
    async def workspace_symbols(params: types.WorkspaceSymbolParams) -> list[types.SymbolInformation]:
        # This reads the open buffers now. The worker reads the other files as it comes to them.
        units = session.project.units()
        files = ((file, unit.scope) for unit in units for file in unit.files)
        found = await session.quick.run(lambda: outline.matching(files, params.query)[:_MOST_SYMBOLS])
        return _flat(session, found, asker=None, feature=_WORKSPACE_SYMBOLS)

    @session.feature(types.TEXT_DOCUMENT_FOLDING_RANGE)
    def folding(params: types.FoldingRangeParams) -> list[types.FoldingRange] | None:
        if (buffer := session.buffer(params.text_document.uri)) is None:
            return None
        most = session.supports("text_document.folding_range.range_limit")
        folds = sorted(outline.folds(buffer.document.unit.file))[:most]
        return [
            types.FoldingRange(first, last, kind=types.FoldingRangeKind.Comment if is_comment else None)
            for first, last, is_comment in folds
        ]


def _nested(session: Session, item: outline.Outlined) -> types.DocumentSymbol:
    return types.DocumentSymbol(
        name=item.name,
        kind=session.abilities.symbol_kind(SYMBOL_KINDS[item.kind], _DOCUMENT_SYMBOLS),
        range=session.range(item.whole),
        selection_range=session.range(item.name_location),
        detail=item.detail,
        children=[_nested(session, child) for child in item.children] or None,
    )


def _flat(
    session: Session, items: Iterable[outline.Outlined], *, asker: Buffer | None, feature: str
) -> list[types.SymbolInformation]:
    reply = Reply(session, asker)
    return [
        types.SymbolInformation(
            location=reply.location(item.name_location),
            name=item.name,
            kind=session.abilities.symbol_kind(SYMBOL_KINDS[item.kind], feature),
        )
        for item in items
    ]
