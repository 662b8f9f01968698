import asyncio

import pytest
import pytest_lsp
from lsprotocol import types
from pytest_lsp import ClientServerConfig, LanguageClient, client_capabilities

from tests.support import BIN, thorough

UNITS = {"utf-8": ("utf-8", 1), "utf-16": ("utf-16-le", 2), "utf-32": ("utf-32-le", 4)}


class Editor:
    """Keeps the client's side of each buffer, and counts columns as that client does."""

    def __init__(self, client, folder):
        self.client, self.folder = client, folder
        self.texts, self.versions = {}, {}

    async def start(self, capabilities):
        params = types.InitializeParams(capabilities, root_uri=self.folder.as_uri())
        self.abilities = (await self.client.initialize_session(params)).capabilities
        self.codec, self.unit = UNITS[self.abilities.position_encoding]

    def uri(self, name):
        return name if ":" in name else (self.folder / name).as_uri()

    def document(self, name):
        return types.TextDocumentIdentifier(self.uri(name))

    def position(self, name, offset):
        lines = self.texts[name][:offset].replace("\r\n", "\n").split("\n")
        return types.Position(len(lines) - 1, len(lines[-1].encode(self.codec)) // self.unit)

    def range(self, name, piece, before=""):
        """Of the piece's first occurrence after the given text."""
        start = self.texts[name].index(before + piece) + len(before)
        return types.Range(self.position(name, start), self.position(name, start + len(piece)))

    def at(self, name, piece, before=""):
        return {"text_document": self.document(name), "position": self.range(name, piece, before).start}

    def offset(self, name, position):
        return next(
            n
            for n in range(len(self.texts[name]) + 1)
            if self.position(name, n) == position and self.texts[name][n - 1 : n + 1] != "\r\n"
        )

    def open(self, name, text):
        self.texts[name], self.versions[name] = text, 1
        self.client.diagnostics.pop(self.uri(name), None)
        self.client.text_document_did_open(
            types.DidOpenTextDocumentParams(types.TextDocumentItem(self.uri(name), "tss", 1, text))
        )

    def change(self, name, range_, new):
        start, end = self.offset(name, range_.start), self.offset(name, range_.end)
        self.texts[name] = self.texts[name][:start] + new + self.texts[name][end:]
        self.versions[name] += 1
        self.client.diagnostics.pop(self.uri(name), None)
        document = types.VersionedTextDocumentIdentifier(self.versions[name], self.uri(name))
        change = types.TextDocumentContentChangePartial(range_, new)
        self.client.text_document_did_change(types.DidChangeTextDocumentParams(document, [change]))

    def replace(self, name, piece, new, before=""):
        self.change(name, self.range(name, piece, before), new)

    def apply(self, name, edits):
        for edit in sorted(edits, key=lambda edit: edit.range.start, reverse=True):
            self.change(name, edit.range, edit.new_text)

    def edits_for(self, name, edit):
        if edit.changes:
            return edit.changes[self.uri(name)]
        (change,) = (c for c in edit.document_changes if c.text_document.uri == self.uri(name))
        assert change.text_document.version == self.versions.get(name)
        return change.edits

    def save(self, name):
        self.client.text_document_did_save(types.DidSaveTextDocumentParams(self.document(name)))

    def close(self, name):
        self.client.text_document_did_close(types.DidCloseTextDocumentParams(self.document(name)))

    async def until(self, condition):
        async with asyncio.timeout(60):
            while not condition():
                await asyncio.sleep(0.01)

    async def shows(self, name, *codes):
        """Waits until exactly these diagnostics are shown, and returns them by code."""
        published = self.client.diagnostics

        def is_shown():
            return self.uri(name) in published and sorted(
                d.code for d in published[self.uri(name)]
            ) == sorted(codes)

        try:
            await self.until(is_shown)
        except TimeoutError:
            raise AssertionError(f"expected {codes}, got {published.get(self.uri(name))}") from None
        return {diagnostic.code: diagnostic for diagnostic in published[self.uri(name)]}

    async def actions(self, name, range_, only=None):
        params = types.CodeActionParams(self.document(name), range_, types.CodeActionContext([], only))
        return {action.title: action for action in await self.client.text_document_code_action_async(params)}


@pytest_lsp.fixture(
    params=[thorough("neovim@v0.11.0"), "visual-studio-code"],
    config=ClientServerConfig([str(BIN / "tss"), "lsp", "--stdio"]),
)
async def client(request, lsp_client: LanguageClient, tmp_path):
    lsp_client.feature(types.WORKSPACE_CODE_LENS_REFRESH)(lambda params: None)
    lsp_client.feature(types.WORKSPACE_INLAY_HINT_REFRESH)(lambda params: None)
    lsp_client.feature(types.WORKSPACE_SEMANTIC_TOKENS_REFRESH)(lambda params: None)
    (tmp_path / "my specs").mkdir()
    lsp_client.editor = Editor(lsp_client, tmp_path / "my specs")
    await lsp_client.editor.start(client_capabilities(request.param))
    yield
    await lsp_client.shutdown_session()


@pytest.fixture
def editor(client):
    return client.editor
