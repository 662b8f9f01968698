"""A real server process, under the profiles of both editors."""

import pytest
from lsprotocol import types
from pygls.exceptions import JsonRpcException

from tests.support import example

FILE = """\
# 𝒶 comment\fwith \u2028 odd breaks
var 𝑥, 𝑦
op f(_), g(_)
rule Any: f(𝑥) --𝑦--> f(𝑥)
rule Also: g(𝑥) --𝑥--> 𝑥
check finite-branching
""".replace("\n", "\r\n")
BROKEN = ("source-dependence", "property-fails")


@pytest.mark.parametrize("client", ["neovim@v0.11.0", "visual-studio-code"], indirect=True)
async def test_open_edit_save_hover_close(editor):
    editor.open("a.tss", FILE)
    found = (await editor.shows("a.tss", *BROKEN))["source-dependence"]
    assert (found.range, found.severity) == (editor.range("a.tss", "𝑦", "--"), types.DiagnosticSeverity.Error)
    assert found.related_information[0].location.range == editor.range("a.tss", "f(𝑥)")

    # Format diagnostics move with the text, and errors come at once.
    editor.replace("a.tss", "op f", "const 𝑐\r\nrule New: 𝑐 --𝑐--> 𝑑\r\nop f")
    moved = await editor.shows("a.tss", *BROKEN, "undeclared-name")
    assert moved["source-dependence"].range == editor.range("a.tss", "𝑦", "--")
    assert moved["undeclared-name"].range == editor.range("a.tss", "𝑑")
    editor.replace("a.tss", "𝑑", "𝑐")

    # Those of an edited rule go, and hover follows the unsaved text.
    editor.replace("a.tss", "𝑦", "g(𝑥)", before="--")
    await editor.shows("a.tss", "property-fails")
    hover = await editor.client.text_document_hover_async(types.HoverParams(**editor.at("a.tss", "Any")))
    assert "f(𝑥) → (g(𝑥), f(𝑥))" in hover.contents.value
    assert "⟨f(𝑥), ∅⟩`, finitely inhabited" in hover.contents.value

    editor.save("a.tss")
    await editor.shows("a.tss")
    editor.replace("a.tss", "g(𝑥)", "𝑦", before="--")
    editor.save("a.tss")
    await editor.shows("a.tss", *BROKEN)
    editor.close("a.tss")
    await editor.shows("a.tss")


async def test_quick_fix_and_code_lens(editor):
    async def lens():
        (found,) = await editor.client.text_document_code_lens_async(
            types.CodeLensParams(editor.document("a.tss"))
        )
        return found.command.title

    editor.open("a.tss", FILE)
    await editor.shows("a.tss", *BROKEN)
    assert await lens() == "✗ fails"
    offered = await editor.actions("a.tss", editor.range("a.tss", "𝑦", "--"))
    assert next(iter(offered)) == "Replace `𝑦` with `𝑥`"
    editor.apply("a.tss", editor.edits_for("a.tss", offered["Replace `𝑦` with `𝑥`"].edit))
    assert "--𝑥-->" in editor.texts["a.tss"]
    assert await lens() == "✗ fails (before your edits)"
    editor.save("a.tss")
    await editor.shows("a.tss")
    assert await lens() == "✓ holds"


async def test_fix_all_and_formatting(editor):
    editor.open("a.tss", "var x,y\r\nop f(_)\r\nRule A: f(x)-->x\r\nrule B: f(y) --> f(y)\r\n")
    (action,) = (await editor.actions("a.tss", editor.range("a.tss", "var"), ["source.fixAll"])).values()
    editor.apply("a.tss", editor.edits_for("a.tss", action.edit))
    params = types.DocumentFormattingParams(editor.document("a.tss"), types.FormattingOptions(2, True))
    editor.apply("a.tss", await editor.client.text_document_formatting_async(params))
    assert editor.texts["a.tss"] == "var x, y\r\nop f(_)\r\nrule A: f(x) --> x\r\nrule B: f(x) --> f(x)\r\n"


async def test_imports_follow_buffers_and_the_disk(editor):
    base = editor.folder / "base.tss"
    editor.open("main.tss", 'import "base.tss"\nrule C: c --> c\n')
    await editor.shows("main.tss", "import-error", "property-unknown")
    base.write_text("const c\n")
    await editor.shows("main.tss")
    editor.open("base.tss", "const c\n")
    editor.replace("base.tss", "const", "var")
    editor.replace("base.tss", "var c", "var c\nrule Any: 0 --> c")
    await editor.shows("main.tss", "source-dependence", "property-fails")
    editor.close("base.tss")
    await editor.shows("main.tss")


async def test_navigation_and_rename_across_files(editor):
    editor.texts |= {"base.tss": "var 𝑥\nop f(_)\n", "other.tss": 'import "base.tss"\nrule B: f(𝑥) --> 𝑥\n'}
    for name, text in editor.texts.items():
        (editor.folder / name).write_text(text, encoding="utf-8")
    editor.open("main.tss", "import \"base.tss\"\nrule A: f(𝑥') --> f(𝑥')\n")
    client, at = editor.client, editor.at("main.tss", "𝑥'")
    definition = await client.text_document_definition_async(types.DefinitionParams(**at))
    assert definition == types.Location(editor.uri("base.tss"), editor.range("base.tss", "𝑥"))
    references = await client.text_document_references_async(
        types.ReferenceParams(types.ReferenceContext(False), **at)
    )
    assert len(references) == 4
    assert len(await client.text_document_document_highlight_async(types.DocumentHighlightParams(**at))) == 2
    edit = await client.text_document_rename_async(types.RenameParams(new_name="p", **at))
    assert [len(editor.edits_for(name, edit)) for name in ("base.tss", "other.tss", "main.tss")] == [1, 2, 2]
    with pytest.raises(JsonRpcException, match="cannot be used"):
        await client.text_document_rename_async(types.RenameParams(new_name="f", **at))
    symbols = await client.workspace_symbol_async(types.WorkspaceSymbolParams("b"))
    assert [(symbol.name, symbol.location.uri) for symbol in symbols] == [("B", editor.uri("other.tss"))]


async def test_reading_features(editor):
    client, document = editor.client, editor.document("a.tss")
    editor.open("a.tss", "var 𝑥\nparam i in nat\nop f(_, _)\nrule A:\n  f(𝑥, i) --> 𝑥\n")
    data = (await client.text_document_semantic_tokens_full_async(types.SemanticTokensParams(document))).data
    names = editor.abilities.semantic_tokens_provider.legend.token_types
    assert [names[kind] for kind in data[3::5]][-4:] == ["function", "variable", "parameter", "variable"]
    assert data[-14] + data[-9] + 2 == editor.range("a.tss", "i", "𝑥, ").start.character
    completions = await client.text_document_completion_async(
        types.CompletionParams(**editor.at("a.tss", "i)"))
    )
    assert {"𝑥", "i", "f"} <= {item.label for item in completions.items}
    help_ = await client.text_document_signature_help_async(
        types.SignatureHelpParams(**editor.at("a.tss", "i)"))
    )
    assert (help_.signatures[0].label, help_.active_parameter) == ("f(_, _)", 1)
    symbols = await client.text_document_document_symbol_async(types.DocumentSymbolParams(document))
    assert [symbol.name for symbol in symbols] == ["𝑥", "i", "f", "A"]
    (fold,) = await client.text_document_folding_range_async(types.FoldingRangeParams(document))
    assert (fold.start_line, fold.end_line) == (3, 4)


async def test_settings(editor):
    editor.open("a.tss", FILE)
    await editor.shows("a.tss", *BROKEN)
    hints = types.InlayHintParams(editor.document("a.tss"), editor.range("a.tss", "rule Also"))
    assert not await editor.client.text_document_inlay_hint_async(hints)
    settings = {"tss": {"checkOnType": True, "inlayHints": True}}
    editor.client.workspace_did_change_configuration(types.DidChangeConfigurationParams(settings))
    editor.replace("a.tss", "𝑦", "𝑥", before="--")
    await editor.shows("a.tss")
    assert [hint.label for hint in await editor.client.text_document_inlay_hint_async(hints)] == ["⟨g(𝑥), ∅⟩"]


async def test_untitled_buffers_and_windows_uris(editor):
    editor.open("untitled:Untitled-1", FILE)
    await editor.shows("untitled:Untitled-1", *BROKEN)
    editor.open("file:///C:/My%20Specs/base.tss", "const c")
    editor.open("file:///c%3A/My%20Specs/main.tss", 'import "base.tss"\nrule C: c --> c')
    await editor.shows("file:///c%3A/My%20Specs/main.tss")
    at = editor.at("file:///c%3A/My%20Specs/main.tss", "c", ": ") | {
        "text_document": editor.document("file:///C:/My%20Specs/main.tss")
    }
    definition = await editor.client.text_document_definition_async(types.DefinitionParams(**at))
    assert definition.uri == "file:///C:/My%20Specs/base.tss"


async def test_stepping_and_running_under_an_index(editor):
    text = """\
set Id = {a, b}
param x in Id
var s in Env
sort Env = map(Id, Id)
judgement alias: s ⊢ x ↝ x'
rule Look: s ⊢ x ↝ s(x)
"""
    editor.open("alias.tss", text)
    uri, send = editor.uri("alias.tss"), editor.client.protocol.send_request_async
    steps = await send("tss/step", {"uri": uri, "term": "{a ↦ b} |- a"})
    assert (steps.prefix, [step.target for step in steps.steps]) == ("{a ↦ b} ⊢ ", ["b"])
    assert (await send("tss/run", {"uri": uri, "term": "{a ↦ b} ⊢ a"})).term == "b"
    with pytest.raises(JsonRpcException, match="index ⊢ term"):
        await send("tss/run", {"uri": uri, "term": "a"})


async def test_requests_of_our_own(editor):
    editor.open("ccs.tss", example("unsorted/ccs"))
    uri, send = editor.uri("ccs.tss"), editor.client.protocol.send_request_async
    verdicts = await send("tss/verdicts", {"uri": uri})
    assert (len(verdicts.verdicts), len(verdicts.implications)) == (12, 12)
    steps = await send("tss/step", {"uri": uri, "term": "coin.0 | ~coin.0"})
    assert [step.proof.rule for step in steps.steps] == ["ParL", "ParR", "CommL"]
    with pytest.raises(JsonRpcException, match="must be closed"):
        await send("tss/step", {"uri": uri, "term": "x"})
    assert "Show the LaTeX of `Prefix`" in await editor.actions("ccs.tss", editor.range("ccs.tss", "Prefix"))
    command = types.ExecuteCommandParams("tss.showLatex", [uri, "Prefix"])
    assert r"\inferrule*[lab={\tssRulePrefix}]" in await editor.client.workspace_execute_command_async(
        command
    )
