"""Between JSON and lsprotocol's classes, with the leniency that the protocol asks for."""

from enum import Enum
from typing import Any

from cattrs import Converter
from lsprotocol import types
from pygls.protocol import default_converter


def create_converter() -> Converter:
    converter: Converter = default_converter()  # type: ignore[no-untyped-call]
    for kind in vars(types).values():
        if isinstance(kind, type) and issubclass(kind, Enum):
            converter.register_structure_hook(kind, _member_or_value)
    signature_as_json = converter.get_unstructure_hook(types.SignatureInformation)

    def without_nulls(signature: types.SignatureInformation) -> dict[str, Any]:
        """A null `activeParameter` would say that no parameter is active."""
        return {key: value for key, value in signature_as_json(signature).items() if value is not None}

    converter.register_unstructure_hook(types.SignatureInformation, without_nulls)
    return converter


def _member_or_value(value: Any, enumeration: type[Enum]) -> Any:
    """A newer client may send values that we do not know. They are kept, and equal no member."""
    try:
        return enumeration(value)
    except ValueError:
        return value
