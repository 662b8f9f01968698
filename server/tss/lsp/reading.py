"""Requests that only look: hover, completion, navigation and the like."""

from collections.abc import Iterable

from lsprotocol import types

from tss.ide import completion, hints, hover, outline, signature_help, symbols
from tss.ide.prose import as_markdown, as_text
from tss.lsp.commands import SHOW_VERDICTS, settled_analysis, wait_for_check
from tss.lsp.session import Session
from tss.syntax.declarations import Kind
from tss.syntax.problems import Span
from tss.syntax.unit import Unit

_Item, _Symbol = types.CompletionItemKind, types.SymbolKind
_KINDS = {
    Kind.SET: ("type", _Item.Enum, _Symbol.Enum),
    Kind.MEMBER: ("enumMember", _Item.EnumMember, _Symbol.EnumMember),
    Kind.VARIABLE: ("variable", _Item.Variable, _Symbol.Variable),
    Kind.PARAMETER: ("parameter", _Item.TypeParameter, _Symbol.TypeParameter),
    Kind.CONSTANT: ("enumMember", _Item.Constant, _Symbol.Constant),
    Kind.OPERATOR: ("function", _Item.Function, _Symbol.Function),
    Kind.MIXFIX: ("operator", _Item.Operator, _Symbol.Operator),
    Kind.RELATION: ("interface", _Item.Interface, _Symbol.Interface),
    Kind.PREDICATE: ("method", _Item.Method, _Symbol.Boolean),
    Kind.FUNCTION: ("macro", _Item.Function, _Symbol.Function),
    Kind.CONDITION: ("macro", _Item.Function, _Symbol.Boolean),
    Kind.RULE: ("class", _Item.Reference, _Symbol.Method),
}
_ITEMS = {kind.value: row[1] for kind, row in _KINDS.items()}
_ITEMS |= {"keyword": _Item.Keyword, "snippet": _Item.Snippet, "property": _Item.Property}
_TOKEN_TYPES = list(dict.fromkeys(row[0] for row in _KINDS.values()))
_LEGEND = types.SemanticTokensLegend(_TOKEN_TYPES, ["declaration"])
_MOST_SYMBOLS = 500


def register(session: Session) -> None:
    _register_help(session)
    _register_navigation(session)
    _register_decorations(session)


def _register_help(session: Session) -> None:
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
        if types.MarkupKind.Markdown in (
            session.supports("text_document.hover.content_format") or [types.MarkupKind.Markdown]
        ):
            content = types.MarkupContent(types.MarkupKind.Markdown, as_markdown(blocks))
        else:
            content = types.MarkupContent(types.MarkupKind.PlainText, as_text(blocks))
        return types.Hover(content, range_) if blocks else None

    @session.feature(types.TEXT_DOCUMENT_COMPLETION, types.CompletionOptions(trigger_characters=["_"]))
    def complete(params: types.CompletionParams) -> types.CompletionList | None:
        if (buffer := session.buffer(params.text_document.uri)) is None:
            return None
        replaced, found = completion.complete(buffer.document.unit, session.offset(buffer, params.position))
        range_ = session.positions.range(buffer.lines, replaced)
        snippets = session.supports("text_document.completion.completion_item.snippet_support")
        items = [
            types.CompletionItem(
                item.label,
                kind=_ITEMS[item.kind],
                detail=item.detail or None,
                text_edit=types.TextEdit(range_, (snippets and item.snippet) or item.label),
                insert_text_format=types.InsertTextFormat.Snippet if snippets and item.snippet else None,
            )
            for item in found
            if snippets or item.kind != "snippet"
        ]
        return types.CompletionList(len(found) >= completion.MOST_ITEMS, items)

    @session.feature(types.TEXT_DOCUMENT_SIGNATURE_HELP, types.SignatureHelpOptions(["(", ","]))
    def signatures(params: types.SignatureHelpParams) -> types.SignatureHelp | None:
        buffer = session.buffer(params.text_document.uri)
        call = buffer and signature_help.enclosing_call(
            buffer.document.unit, session.offset(buffer, params.position)
        )
        if not call:
            return None
        (label, spans, kind), argument = call
        length = session.positions.length
        parameters = [
            types.ParameterInformation((length(label[:start]), length(label[:end]))) for start, end in spans
        ]
        return types.SignatureHelp([types.SignatureInformation(label, kind.value, parameters)], 0, argument)


def _register_navigation(session: Session) -> None:
    @session.feature(types.TEXT_DOCUMENT_DEFINITION)
    def definition(params: types.DefinitionParams) -> types.Location | None:
        buffer = session.buffer(params.text_document.uri)
        found = buffer and symbols.definition(buffer.document.unit, session.offset(buffer, params.position))
        return session.location(found) if found else None

    @session.feature(types.TEXT_DOCUMENT_REFERENCES)
    async def references(params: types.ReferenceParams) -> list[types.Location] | None:
        buffer = session.buffer(params.text_document.uri)
        mention = buffer and symbols.mention_at(buffer.document.unit, session.offset(buffer, params.position))
        if not buffer or not mention:
            return None
        units = session.project.units_sharing(buffer.document.unit, mention.symbol)
        found = await session.quick.run(lambda: symbols.references(list(units), mention.symbol))
        return [
            session.location(m.location)
            for m in found
            if params.context.include_declaration or not m.declares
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
        return types.DocumentSymbol(item.name, _KINDS[item.kind][2], *ranges, item.detail, children=children)

    def flat(items: Iterable[outline.Outlined]) -> list[types.SymbolInformation]:
        return [
            types.SymbolInformation(session.location(i.name_location), i.name, _KINDS[i.kind][2])
            for i in items
        ]

    @session.feature(types.TEXT_DOCUMENT_DOCUMENT_SYMBOL)
    def document_symbols(
        params: types.DocumentSymbolParams,
    ) -> list[types.DocumentSymbol] | list[types.SymbolInformation] | None:
        if (buffer := session.buffer(params.text_document.uri)) is None:
            return None
        file = buffer.document.unit.file
        if session.supports("text_document.document_symbol.hierarchical_document_symbol_support"):
            return list(map(nested, outline.outline(file)))
        return flat(outline.matching([file], ""))

    @session.feature(types.WORKSPACE_SYMBOL)
    async def workspace_symbols(params: types.WorkspaceSymbolParams) -> list[types.SymbolInformation]:
        units = session.project.units()
        files = (file for unit in units for file in unit.files)
        return flat(await session.quick.run(lambda: outline.matching(files, params.query)[:_MOST_SYMBOLS]))

    @session.feature(types.TEXT_DOCUMENT_FOLDING_RANGE)
    def folding(params: types.FoldingRangeParams) -> list[types.FoldingRange] | None:
        if (buffer := session.buffer(params.text_document.uri)) is None:
            return None
        folds = outline.folds(buffer.document.unit.file)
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
        kind = _TOKEN_TYPES.index(_KINDS[mention.symbol.kind][0])
        data += (line - last_line, gap, length(text[start:end]), kind, int(mention.declares))
        last_line, last_start = line, start
    return data
