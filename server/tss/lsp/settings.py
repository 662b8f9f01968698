"""Takes the settings that the client sends, or asks for them."""

from collections.abc import Mapping
from typing import Any

from lsprotocol import types
from pygls.exceptions import JsonRpcException

from tss.lsp.faults import log
from tss.lsp.session import Session


def configure(session: Session, settings: Any) -> bool:
    """Takes the `tss` section, or settings that hold it. Returns whether any was a user's setting."""
    section = settings.get("tss", settings) if isinstance(settings, Mapping) else None
    if not isinstance(section, Mapping):
        return False
    current, had_hints = session.settings, session.settings.inlay_hints
    current.check_on_type = section.get("checkOnType", current.check_on_type) is True
    current.inlay_hints = section.get("inlayHints", current.inlay_hints) is True
    if section.get("verdictNotifications") is True:
        current.verdict_notifications = True
    if (
        had_hints != current.inlay_hints
        and session.buffers
        and session.supports("workspace.inlay_hint.refresh_support")
    ):
        session.workspace_inlay_hint_refresh(None)
    return "checkOnType" in section or "inlayHints" in section


async def ask_for_settings(session: Session) -> None:
    if not session.supports("workspace.configuration"):
        return
    params = types.ConfigurationParams([types.ConfigurationItem(section="tss")])
    try:
        sections = await session.workspace_configuration_async(params)
    except JsonRpcException as refusal:
        log.warning("the client will not give its settings: %s", refusal)
        return
    for section in sections or ():
        configure(session, section)
