"""How each kind of name appears as a semantic token, a completion item and a symbol."""

from lsprotocol import types

from tss.syntax.declarations import Kind

_Item, _Symbol = types.CompletionItemKind, types.SymbolKind
_KINDS = {
    Kind.SET: ("type", _Item.Enum, _Symbol.Enum),
    Kind.SORT: ("type", _Item.Class, _Symbol.Class),
    Kind.NOTATION: ("operator", _Item.Operator, _Symbol.Operator),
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

TOKEN_TYPES = {kind: token for kind, (token, _, _) in _KINDS.items()}
SYMBOL_KINDS = {kind: symbol for kind, (_, _, symbol) in _KINDS.items()}
ITEM_KINDS = {kind.value: item for kind, (_, item, _) in _KINDS.items()}
ITEM_KINDS |= {"keyword": _Item.Keyword, "snippet": _Item.Snippet, "property": _Item.Property}
