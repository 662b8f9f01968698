"""Hover, in the markup that the client can take."""

from lsprotocol import types

from tss.explain.blocks import as_markdown, as_text
from tss.ide import hover
from tss.lsp.session import Session


def register(session: Session) -> None:
    @session.feature(types.TEXT_DOCUMENT_HOVER)
    async def hovered(params: types.HoverParams) -> types.Hover | None:
        if (buffer := session.buffer(params.text_document.uri)) is None:
            return None
        subject = hover.subject_at(buffer.document.unit, session.offset(buffer, params.position))
        if subject is None:
            return None
        range_ = session.range(subject.location)
        if subject.relations:
            worker, analysis = session.slow, buffer.slow_analysis
        else:
            worker, analysis = session.quick, buffer.quick_analysis
        blocks = await worker.run(lambda: hover.hover(analysis, subject))
        if not blocks:
            return None
        markup = session.abilities.hover_format
        text = as_markdown(blocks) if markup is types.MarkupKind.Markdown else as_text(blocks)
        return types.Hover(types.MarkupContent(markup, text), range_)
