"""What the editor draws over the text: colours, inlay hints and code lenses."""

from lsprotocol import types

from tss.ide import hints, symbols
from tss.ide.binders import binding_positions
from tss.lsp.commands import SHOW_VERDICTS
from tss.lsp.kinds import TOKEN_TYPES
from tss.lsp.positions import Positions
from tss.lsp.session import Session
from tss.syntax.problems import Span
from tss.syntax.unit import Unit

_TOKEN_TYPES = list(dict.fromkeys(TOKEN_TYPES.values()))
_LEGEND = types.SemanticTokensLegend(token_types=_TOKEN_TYPES, token_modifiers=["declaration"])
_DECLARATION_BIT = 1


def register(session: Session) -> None:
    async def tokens(uri: str, range_: types.Range | None) -> types.SemanticTokens | None:
        if (buffer := session.buffer(uri)) is None:
            return None
        unit, lines, positions = buffer.document.unit, buffer.lines, session.positions
        region = positions.span(lines, range_) if range_ else Span(0, len(lines.text))
        return types.SemanticTokens(await session.quick.run(lambda: _encoded(positions, unit, region)))

    @session.feature(types.TEXT_DOCUMENT_SEMANTIC_TOKENS_FULL, _LEGEND)
    async def all_tokens(params: types.SemanticTokensParams) -> types.SemanticTokens | None:
        return await tokens(params.text_document.uri, None)

    @session.feature(types.TEXT_DOCUMENT_SEMANTIC_TOKENS_RANGE, _LEGEND)
    async def some_tokens(params: types.SemanticTokensRangeParams) -> types.SemanticTokens | None:
        return await tokens(params.text_document.uri, params.range)

    @session.feature(types.TEXT_DOCUMENT_INLAY_HINT)
    async def inlay_hints(params: types.InlayHintParams) -> list[types.InlayHint] | None:
        if (buffer := session.buffer(params.text_document.uri)) is None:
            return None
        if not session.settings.inlay_hints:
            return []
        analysis, region = buffer.quick_analysis, session.positions.span(buffer.lines, params.range)
        found = await session.quick.run(lambda: list(hints.s_type_hints(analysis, region)))
        return [
            types.InlayHint(session.range(at).end, text, types.InlayHintKind.Type, padding_left=True)
            for at, text in found
        ]

    @session.feature(types.TEXT_DOCUMENT_CODE_LENS)
    async def code_lenses(params: types.CodeLensParams) -> list[types.CodeLens] | None:
        if (buffer := session.buffer(params.text_document.uri)) is None:
            return None
        # A client that will not be told to ask again must have all the verdicts now.
        if session.settings.verdict_notifications or session.supports("workspace.code_lens.refresh_support"):
            await buffer.wait_for_first_results()
        else:
            await buffer.wait_for_check()
        document = buffer.document
        verdicts = document.checked.verdicts if document.checked else []
        found = hints.verdict_lenses(
            document.unit, verdicts, is_current=document.is_checked, is_under_way=buffer.is_being_checked
        )
        return [
            types.CodeLens(session.range(at), types.Command(text, SHOW_VERDICTS, arguments=[buffer.uri]))
            for at, text in found
        ]


def _encoded(positions: Positions, unit: Unit, region: Span) -> list[int]:
    """Gives the protocol's five numbers for each token, which place it relative to the one before."""
    data: list[int] = []
    text, lines = unit.file.text, unit.file.lines
    binding = {
        placed.locate(span).span
        for placed in unit.file.placed()
        for span in binding_positions(unit, placed.declaration)
    }
    last_line = last_start = 0
    for mention in symbols.mentions_within(unit, region):
        start, end = mention.location.span
        line, column = lines.position(start)
        counted_from = last_start if line == last_line else start - column
        gap, length = positions.length(text[counted_from:start]), positions.length(text[start:end])
        kind = _TOKEN_TYPES.index(TOKEN_TYPES[mention.symbol.kind])
        modifiers = _DECLARATION_BIT if mention.declares or mention.location.span in binding else 0
        data += (line - last_line, gap, length, kind, modifiers)
        last_line, last_start = line, start
    return data
