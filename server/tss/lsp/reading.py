"""Requests that only look: hover, navigation, colours and the like."""

from collections.abc import Iterable

from lsprotocol import types

from tss.explain.blocks import as_markdown, as_text
from tss.ide import hints, hover, outline, symbols
from tss.lsp.commands import SHOW_VERDICTS, settled_analysis, wait_for_check
from tss.lsp.kinds import SYMBOL_KINDS, TOKEN_TYPES
from tss.lsp.replies import Reply
from tss.lsp.session import Session
from tss.syntax.problems import Span
from tss.syntax.unit import Unit

_TOKEN_TYPES = list(dict.fromkeys(TOKEN_TYPES.values()))
_LEGEND = types.SemanticTokensLegend(_TOKEN_TYPES, ["declaration"])
_MOST_SYMBOLS = 500
_DOCUMENT_SYMBOLS, _WORKSPACE_SYMBOLS = "text_document.document_symbol", "workspace.symbol"


def register(session: Session) -> None:
    _register_hover(session)
    _register_navigation(session)
    _register_decorations(session)


def _register_hover(session: Session) -> None:
    @session.feature(types.TEXT_DOCUMENT_HOVER)
    async def hovered(params: types.HoverParams) -> types.Hover | None:
        buffer = session.buffer(params.text_document.uri)
        subject = buffer and hover.subject_at(buffer.document.unit, session.offset(buffer, params.position))
        if not buffer or not subject:
            return None
        range_ = session.range(subject.location)
        worker = session.slow if subject.relations else session.quick
        analysis = settled_analysis(buffer) if subject.relations else buffer.analysis
        blocks = await worker.run(lambda: hover.hover(analysis, subject))
        markup = session.abilities.hover_format
        text = as_markdown(blocks) if markup is types.MarkupKind.Markdown else as_text(blocks)
        return types.Hover(types.MarkupContent(markup, text), range_) if blocks else None


def _register_navigation(session: Session) -> None:
    @session.feature(types.TEXT_DOCUMENT_DEFINITION)
    def definition(params: types.DefinitionParams) -> types.Location | None:
        buffer = session.buffer(params.text_document.uri)
        found = buffer and symbols.definition(buffer.document.unit, session.offset(buffer, params.position))
        return Reply(session, buffer).location(found) if found else None

    @session.feature(types.TEXT_DOCUMENT_REFERENCES)
    async def references(params: types.ReferenceParams) -> list[types.Location] | None:
        buffer = session.buffer(params.text_document.uri)
        mention = buffer and symbols.mention_at(buffer.document.unit, session.offset(buffer, params.position))
        if not buffer or not mention:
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
        unit, offset, kinds = (
            buffer.document.unit,
            session.offset(buffer, params.position),
            types.DocumentHighlightKind,
        )
        found = await session.quick.run(lambda: symbols.highlights(unit, offset))
        return [
            types.DocumentHighlight(session.range(m.location), kinds.Write if m.declares else kinds.Read)
            for m in found
        ]

    def nested(item: outline.Outlined) -> types.DocumentSymbol:
        ranges = (session.range(item.whole), session.range(item.name_location))
        children = list(map(nested, item.children)) or None
        kind = session.abilities.symbol_kind(SYMBOL_KINDS[item.kind], _DOCUMENT_SYMBOLS)
        return types.DocumentSymbol(item.name, kind, *ranges, item.detail, children=children)

    def flat(items: Iterable[outline.Outlined], reply: Reply, feature: str) -> list[types.SymbolInformation]:
        return [
            types.SymbolInformation(
                reply.location(item.name_location),
                item.name,
                session.abilities.symbol_kind(SYMBOL_KINDS[item.kind], feature),
            )
            for item in items
        ]

    @session.feature(types.TEXT_DOCUMENT_DOCUMENT_SYMBOL)
    def document_symbols(
        params: types.DocumentSymbolParams,
    ) -> list[types.DocumentSymbol] | list[types.SymbolInformation] | None:
        if (buffer := session.buffer(params.text_document.uri)) is None:
            return None
        file = buffer.document.unit.file
        if session.supports(f"{_DOCUMENT_SYMBOLS}.hierarchical_document_symbol_support"):
            return list(map(nested, outline.outline(file)))
        return flat(outline.matching([file], ""), Reply(session, buffer), _DOCUMENT_SYMBOLS)

    @session.feature(types.WORKSPACE_SYMBOL)
    async def workspace_symbols(params: types.WorkspaceSymbolParams) -> list[types.SymbolInformation]:
        units = session.project.units()
        files = (file for unit in units for file in unit.files)
        found = await session.quick.run(lambda: outline.matching(files, params.query)[:_MOST_SYMBOLS])
        return flat(found, Reply(session, None), _WORKSPACE_SYMBOLS)

    @session.feature(types.TEXT_DOCUMENT_FOLDING_RANGE)
    def folding(params: types.FoldingRangeParams) -> list[types.FoldingRange] | None:
        if (buffer := session.buffer(params.text_document.uri)) is None:
            return None
        most = session.supports("text_document.folding_range.range_limit")
        folds = sorted(outline.folds(buffer.document.unit.file))[:most]
        return [
            types.FoldingRange(a, b, kind=types.FoldingRangeKind.Comment if comment else None)
            for a, b, comment in folds
        ]


def _register_decorations(session: Session) -> None:
    async def tokens(uri: str, range_: types.Range | None) -> types.SemanticTokens | None:
        if (buffer := session.buffer(uri)) is None:
            return None
        unit, lines = buffer.document.unit, buffer.lines
        region = session.positions.span(lines, range_) if range_ else Span(0, len(lines.text))
        return types.SemanticTokens(await session.quick.run(lambda: _encoded(session, unit, region)))

    @session.feature(types.TEXT_DOCUMENT_SEMANTIC_TOKENS_FULL, _LEGEND)
    async def all_tokens(params: types.SemanticTokensParams) -> types.SemanticTokens | None:
        return await tokens(params.text_document.uri, None)

    @session.feature(types.TEXT_DOCUMENT_SEMANTIC_TOKENS_RANGE, _LEGEND)
    async def some_tokens(params: types.SemanticTokensRangeParams) -> types.SemanticTokens | None:
        return await tokens(params.text_document.uri, params.range)

    @session.feature(types.TEXT_DOCUMENT_INLAY_HINT)
    async def inlay_hints(params: types.InlayHintParams) -> list[types.InlayHint] | None:
        if (buffer := session.buffer(params.text_document.uri)) is None or not session.settings.inlay_hints:
            return None if buffer is None else []
        analysis, region = buffer.analysis, session.positions.span(buffer.lines, params.range)
        found = await session.quick.run(lambda: list(hints.s_type_hints(analysis, region)))
        return [
            types.InlayHint(session.range(at).end, text, types.InlayHintKind.Type, padding_left=True)
            for at, text in found
        ]

    @session.feature(types.TEXT_DOCUMENT_CODE_LENS)
    async def code_lenses(params: types.CodeLensParams) -> list[types.CodeLens] | None:
        if (buffer := session.buffer(params.text_document.uri)) is None:
            return None
        await wait_for_check(buffer)
        document = buffer.document
        verdicts = document.checked.verdicts if document.checked else []
        found = hints.verdict_lenses(document.unit, verdicts, is_current=document.is_checked)
        return [
            types.CodeLens(session.range(at), types.Command(text, SHOW_VERDICTS, arguments=[buffer.uri]))
            for at, text in found
        ]


def _encoded(session: Session, unit: Unit, region: Span) -> list[int]:
    data: list[int] = []
    text, lines, length = unit.file.text, unit.file.lines, session.positions.length
    last_line = last_start = 0
    for mention in symbols.mentions_within(unit, region):
        start, end = mention.location.span
        line, column = lines.position(start)
        gap = length(text[last_start if line == last_line else start - column : start])
        kind = _TOKEN_TYPES.index(TOKEN_TYPES[mention.symbol.kind])
        data += (line - last_line, gap, length(text[start:end]), kind, int(mention.declares))
        last_line, last_start = line, start
    return data
