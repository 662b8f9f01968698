"""pygls's protocol, less its text buffers, and with the right answer to every request."""

import inspect
from typing import Any

from cattrs import Converter
from lsprotocol import types
from pygls.exceptions import (
    JsonRpcException,
    JsonRpcInvalidParams,
    JsonRpcInvalidRequest,
    JsonRpcMethodNotFound,
    JsonRpcParseError,
)
from pygls.lsp.server import LanguageServer
from pygls.protocol import LanguageServerProtocol

from tss.lsp.faults import log

_SYNCING = (types.TEXT_DOCUMENT_DID_OPEN, types.TEXT_DOCUMENT_DID_CHANGE, types.TEXT_DOCUMENT_DID_CLOSE)

_Id = int | str | None


class Protocol(LanguageServerProtocol):
    """Checks each message before pygls sees it, and refuses one that is malformed or comes out of turn."""

    def __init__(self, server: LanguageServer, converter: Converter) -> None:
        super().__init__(server, converter)
        # pygls also ends lines at form feeds and U+2028, which would put edits in the wrong place.
        for method in _SYNCING:
            del self.fm.builtin_features[method]
        self.fm.builtin_features[types.WORKSPACE_EXECUTE_COMMAND] = self._execute_command

    def structure_message(self, data: dict[str, Any]) -> Any:
        """pygls calls this on every object within a message, so the work is left to `handle_message`."""
        return data

    def handle_message(self, message: Any) -> None:
        try:
            if _is_response(message):
                self._receive_response(message)
            elif _is_call(message):
                self._receive_call(message)
            else:
                refusal = JsonRpcInvalidRequest("this is not a JSON-RPC 2.0 message")
                self._refuse(_id_of(message), refusal)
        except Exception:
            log.exception("a message could not be handled")

    def refuse_unreadable(self, error: Exception) -> None:
        self._refuse(None, JsonRpcParseError(f"the message is not JSON: {error}"))

    def _receive_call(self, data: dict[str, Any]) -> None:
        method = data["method"]
        try:
            self._check_expected(method)
            message = self._structured_call(data)
        except JsonRpcException as refusal:
            if "id" in data:
                self._refuse(data["id"], refusal)
            elif not isinstance(refusal, JsonRpcMethodNotFound):
                log.warning("ignored %s: %s", method, refusal)
            return
        super().handle_message(message)

    def _check_expected(self, method: str) -> None:
        if method == types.EXIT:
            return
        is_initialized = hasattr(self, "server_capabilities")
        if self._shutdown:
            raise JsonRpcInvalidRequest("the server has been shut down")
        if method == types.INITIALIZE and is_initialized:
            raise JsonRpcInvalidRequest("the server is already initialized")
        if method != types.INITIALIZE and not is_initialized:
            raise JsonRpcException("the server is not initialized", types.ErrorCodes.ServerNotInitialized)
        if method != types.CANCEL_REQUEST:
            self._get_handler(method)

    def _structured_call(self, data: dict[str, Any]) -> Any:
        method = data["method"]
        envelope = {"jsonrpc": data["jsonrpc"], "method": method, "params": data.get("params")}
        if "id" in data:
            envelope["id"] = data["id"]
        if method in types.METHOD_TO_TYPES:
            is_request = self.get_result_type(method) is not None
            if is_request != ("id" in data):
                raise JsonRpcInvalidRequest(f"{method} is {'a request' if is_request else 'a notification'}")
        try:
            return super().structure_message(envelope)
        except JsonRpcException:
            raise JsonRpcInvalidParams(f"the parameters of {method} are malformed") from None

    def _receive_response(self, data: dict[str, Any]) -> None:
        identifier = _id_of(data)
        # The client's requests share a table with ours, but only ours have a type of result.
        if identifier is None or identifier not in self._result_types:
            return
        without_empty_error = {key: value for key, value in data.items() if key != "error" or value}
        try:
            response = super().structure_message(without_empty_error)
        except JsonRpcException:
            malformed = JsonRpcInvalidParams("the client's response is malformed")
            self._handle_response(identifier, error=malformed.to_response_error())
        else:
            super().handle_message(response)

    def _refuse(self, identifier: _Id, refusal: JsonRpcException) -> None:
        log.warning("refused a message: %s", refusal)
        error = {"code": refusal.code, "message": refusal.message}
        self._send_data({"jsonrpc": self.VERSION, "id": identifier, "error": error})

    async def _execute_command(self, params: types.ExecuteCommandParams) -> Any:
        """pygls would run the command as a task of its own, which cancelling the request does not stop."""
        if (command := self.fm.commands.get(params.command)) is None:
            raise JsonRpcInvalidParams(f"there is no command `{params.command}`")
        arguments, wanted = params.arguments or (), list(inspect.signature(command).parameters)
        if len(arguments) != len(wanted) or not all(isinstance(argument, str) for argument in arguments):
            raise JsonRpcInvalidParams(f"`{params.command}` takes these strings: {', '.join(wanted)}")
        return await command(*arguments)


def _id_of(message: Any) -> _Id:
    found = message.get("id") if isinstance(message, dict) else None
    return found if isinstance(found, int | str) and not isinstance(found, bool) else None


def _is_json_rpc(message: Any) -> bool:
    return isinstance(message, dict) and message.get("jsonrpc") == Protocol.VERSION


def _is_response(message: Any) -> bool:
    return _is_json_rpc(message) and "id" in message and "method" not in message


def _is_call(message: Any) -> bool:
    """A call is a request, which has an id, or a notification."""
    return (
        _is_json_rpc(message)
        and isinstance(message.get("method"), str)
        and ("id" not in message or _id_of(message) is not None)
    )
