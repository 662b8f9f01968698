"""What the client can take. One that announces nothing gets only the first version of the protocol."""

from typing import Any

from lsprotocol import types

_Item = types.CompletionItemKind
_Symbol = types.SymbolKind
_FIRST_ITEM_KINDS = [kind for kind in _Item if kind <= _Item.Reference]
_FIRST_SYMBOL_KINDS = [kind for kind in _Symbol if kind <= _Symbol.Array]
_OLDER_ITEM_KINDS = {
    _Item.EnumMember: _Item.Value,
    _Item.Constant: _Item.Value,
    _Item.TypeParameter: _Item.Variable,
    _Item.Operator: _Item.Function,
}
_OLDER_SYMBOL_KINDS = {
    _Symbol.EnumMember: _Symbol.Constant,
    _Symbol.TypeParameter: _Symbol.Variable,
    _Symbol.Operator: _Symbol.Function,
}


class Abilities:
    """The capabilities that the client announced, with older kinds in place of those that it lacks."""

    def __init__(
        self, capabilities: types.ClientCapabilities | None = None, client: types.ClientInfo | None = None
    ) -> None:
        self._capabilities = capabilities
        self.client_name = client.name if client else ""

    def get(self, capability: str) -> Any:
        """Looks up a dotted path. It is None if the client left any part of it out."""
        part: Any = self._capabilities
        for name in capability.split("."):
            part = getattr(part, name, None)
        return part

    def item_kind(self, kind: _Item) -> _Item:
        known = self.get("text_document.completion.completion_item_kind.value_set") or _FIRST_ITEM_KINDS
        return kind if kind in known else _OLDER_ITEM_KINDS.get(kind, kind)

    def symbol_kind(self, kind: _Symbol, feature: str) -> _Symbol:
        """Document symbols and workspace symbols are separate features, each with its own kinds."""
        known = self.get(f"{feature}.symbol_kind.value_set") or _FIRST_SYMBOL_KINDS
        return kind if kind in known else _OLDER_SYMBOL_KINDS.get(kind, kind)

    @property
    def hover_format(self) -> types.MarkupKind:
        listed = self.get("text_document.hover.content_format") or ()
        known = (kind for kind in listed if isinstance(kind, types.MarkupKind))
        return next(known, types.MarkupKind.PlainText)
