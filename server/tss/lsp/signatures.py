"""Signature help, in a form in which the client will mark the right argument."""

from lsprotocol import types

from tss.ide import signature_help
from tss.ide.headings import Heading, with_distinct_holes
from tss.lsp.session import Session


def register(session: Session) -> None:
    @session.feature(
        types.TEXT_DOCUMENT_SIGNATURE_HELP, types.SignatureHelpOptions(trigger_characters=["(", ","])
    )
    def signatures(params: types.SignatureHelpParams) -> types.SignatureHelp | None:
        if (buffer := session.buffer(params.text_document.uri)) is None:
            return None
        call = signature_help.enclosing_call(buffer.document.unit, session.offset(buffer, params.position))
        if not call:
            return None
        heading, argument = call
        signature = _by_offsets(session, heading) if _takes_offsets(session, heading) else _by_text(heading)
        if session.supports("text_document.signature_help.signature_information.active_parameter_support"):
            signature.active_parameter = argument
        return types.SignatureHelp([signature], active_signature=0, active_parameter=argument)


def _takes_offsets(session: Session, heading: Heading) -> bool:
    """Neovim counts offsets in the encoding of positions, but Zed and Helix always count in UTF-16."""
    parameters = "text_document.signature_help.signature_information.parameter_information"
    is_counted_alike = heading.label.isascii() or session.positions.encoding == "utf-16"
    return bool(session.supports(f"{parameters}.label_offset_support")) and (
        is_counted_alike or session.abilities.client_name == "Neovim"
    )


def _by_offsets(session: Session, heading: Heading) -> types.SignatureInformation:
    label, length = heading.label, session.positions.length
    parameters = [
        types.ParameterInformation((length(label[:start]), length(label[:end])))
        for start, end in heading.holes
    ]
    return types.SignatureInformation(label, heading.kind.value, parameters)


def _by_text(heading: Heading) -> types.SignatureInformation:
    """The client searches the label for each parameter's text, which must therefore lead to one place."""
    label, holes, kind = with_distinct_holes(heading)
    parameters = [types.ParameterInformation(label[start:end]) for start, end in holes]
    return types.SignatureInformation(label, kind.value, parameters)
