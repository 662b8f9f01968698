"""Binders and `check deterministic`, through a real server process."""

from lsprotocol import types

from tests.syntax.binding_calculi import BETA, LAMBDA


async def lenses(editor):
    found = await editor.client.text_document_code_lens_async(types.CodeLensParams(editor.document("a.tss")))
    return [lens.command.title for lens in found]


async def verdicts(editor, name):
    return await editor.client.protocol.send_request_async("tss/verdicts", {"uri": editor.uri(name)})


async def test_an_escaping_name_is_underlined_and_mended(editor):
    editor.open("a.tss", LAMBDA + "rule Eta: λx.e x --> e\ncheck finite-branching\n")
    found = (await editor.shows("a.tss", "source-dependence", "property-fails"))["source-dependence"]
    assert found.range == editor.range("a.tss", "x", before="Eta: λ")
    assert "the bound name `x` can escape" in found.message
    offered = await editor.actions("a.tss", found.range)
    (fix,) = (action for title, action in offered.items() if "x ∉ fn(e)" in title)
    editor.apply("a.tss", editor.edits_for("a.tss", fix.edit))
    assert "λx.e x --> e where x ∉ fn(e)\n" in editor.texts["a.tss"]
    editor.save("a.tss")
    await editor.shows("a.tss")
    assert await lenses(editor) == ["✓ holds"]


async def test_a_binding_position_is_coloured_as_a_declaration(editor):
    editor.open("a.tss", LAMBDA + "rule R: λx.x --> 0")
    params = types.SemanticTokensParams(editor.document("a.tss"))
    data = (await editor.client.text_document_semantic_tokens_full_async(params)).data
    modifiers = list(data[4::5])
    assert modifiers[-4:] == [0, 1, 0, 0]


async def test_determinism_has_no_format_and_comes_with_its_evidence(editor):
    editor.open("a.tss", LAMBDA + "rule Beta: (λx.e) e' --> e[e'/x]\ncheck deterministic\n")
    await editor.shows("a.tss")
    assert await lenses(editor) == ["✓ holds"]
    assert "✓ deterministic: holds" in (await verdicts(editor, "a.tss")).table

    editor.open("b.tss", LAMBDA + BETA + "rule Stay: e --> e\ncheck deterministic\n")
    found = await verdicts(editor, "b.tss")
    last = found.verdicts[-1]
    assert (last.property, last.verdict, len(last.witness.proofs)) == ("deterministic", "fails", 2)
    assert all(proof.conclusion in found.table for proof in last.witness.proofs)
