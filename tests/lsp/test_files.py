"""Which files the server finds, and what it calls them."""

import pytest

from tests.lsp.bare import Server, place

BASE = "op f(_)\n"
MAIN = 'import "base.tss"\nrule A: f(0) --> 0\n'
RELATED = {"textDocument": {"publishDiagnostics": {"relatedInformation": True}}}


@pytest.fixture
def real(tmp_path):
    folder = tmp_path / "real"
    (folder / "sub").mkdir(parents=True)
    (folder / "base.tss").write_text(BASE)
    (folder / "main.tss").write_text(MAIN)
    (folder / "sub" / "other.tss").write_text(MAIN.replace("base", "../base"))
    return folder


@pytest.fixture
def link(real):
    real.with_name("link").symlink_to(real)
    return real.with_name("link")


def opened(server, path):
    server.open(path.read_text(), path.as_uri())


def at_f(path):
    return place(path.as_uri(), *((0, 3) if path.name == "base.tss" else (1, 8)))


def renamed_lines(server, path):
    changes = server.result("textDocument/rename", at_f(path) | {"newName": "g"})["changes"]
    return {uri: [edit["range"]["start"]["line"] for edit in edits] for uri, edits in changes.items()}


def all_three(folder):
    lines = {"base.tss": [0], "main.tss": [1], "sub/other.tss": [1]}
    return {(folder / name).as_uri(): found for name, found in lines.items()}


def next_diagnostics(server, path):
    message = server.receive(lambda message: message.get("params", {}).get("uri") == path.as_uri())
    return message["params"]["diagnostics"]


def shows(server, path, *codes):
    while sorted(d["code"] for d in next_diagnostics(server, path)) != sorted(codes):
        pass


@pytest.mark.parametrize("has_root", [True, False])
def test_answers_use_the_clients_spelling(link, has_root):
    with Server(RELATED, rootUri=link.as_uri() if has_root else None) as server:
        opened(server, link / "main.tss")
        assert (
            server.result("textDocument/definition", at_f(link / "main.tss"))["uri"]
            == (link / "base.tss").as_uri()
        )
        assert renamed_lines(server, link / "main.tss") == all_three(link)
        context = {"context": {"includeDeclaration": True}}
        references = server.result("textDocument/references", at_f(link / "main.tss") | context)
        assert sorted(found["uri"] for found in references) == sorted(all_three(link))
        symbols = server.result("workspace/symbol", {"query": ""})
        assert sorted(found["location"]["uri"] for found in symbols) == sorted(all_three(link))
        server.change(MAIN + "const f", uri=(link / "main.tss").as_uri())
        related = [
            r["location"]["uri"] for d in server.diagnostics() for r in d.get("relatedInformation", ())
        ]
        assert related and set(related) <= all_three(link).keys()


def test_a_linked_folder_within_the_workspace(real, tmp_path):
    workspace = tmp_path / "workspace"
    workspace.mkdir()
    (workspace / "lib").symlink_to(real)
    (workspace / "top.tss").write_text(MAIN.replace("base", "lib/base"))
    with Server(rootUri=workspace.as_uri()) as server:
        opened(server, workspace / "top.tss")
        expected = all_three(workspace / "lib") | {(workspace / "top.tss").as_uri(): [1]}
        assert renamed_lines(server, workspace / "top.tss") == expected


@pytest.mark.parametrize("edited", ["real", "link"])
def test_each_buffer_of_one_file_is_renamed_at_its_own_positions(real, link, edited):
    twins = [real / "base.tss", link / "base.tss"]
    with Server(rootUri=link.as_uri()) as server:
        for path in (*twins, link / "main.tss"):
            opened(server, path)
        longer = (real.with_name(edited) / "base.tss").as_uri()
        server.change("# New.\n", (0, 0), uri=longer)
        expected = all_three(link) | {twin.as_uri(): [0] for twin in twins} | {longer: [1]}
        assert renamed_lines(server, link / "main.tss") == expected
        found = server.result("textDocument/definition", at_f(link / "main.tss"))
        assert (found["uri"], found["range"]["start"]["line"]) == (longer, 1)
        server.send("textDocument/didClose", {"textDocument": {"uri": longer}})
        assert (
            server.result("textDocument/definition", at_f(link / "main.tss"))["range"]["start"]["line"] == 0
        )


@pytest.mark.parametrize("link_first", [True, False])
def test_a_file_that_is_a_link_imports_from_its_real_folder(real, tmp_path, link_first):
    alias = tmp_path / "alias.tss"
    alias.symlink_to(real / "main.tss")
    paths = [alias, real / "main.tss"]
    with Server() as server:
        for path in paths if link_first else reversed(paths):
            opened(server, path)
            assert next_diagnostics(server, path) == []


def test_retargeting_a_link_is_noticed(real, link, tmp_path):
    (tmp_path / "empty").mkdir()
    top = tmp_path / "top.tss"
    top.write_text(MAIN.replace("base", "link/base"))
    for path in (top, link / "main.tss"):
        with Server() as server:
            opened(server, path)
            shows(server, path)
            for target, codes in [(tmp_path / "empty", ("import-error", "property-unknown")), (real, ())]:
                link.unlink()
                link.symlink_to(target)
                shows(server, path, *codes)


@pytest.mark.parametrize("root", ["none", "elsewhere"])
def test_rename_finds_importers_beside_a_file_that_is_in_no_workspace(real, tmp_path, root):
    (tmp_path / root).mkdir()
    with Server(rootUri=None if root == "none" else (tmp_path / root).as_uri()) as server:
        opened(server, real / "base.tss")
        assert renamed_lines(server, real / "base.tss") == all_three(real)


def test_the_root_may_be_a_path(real):
    with Server(rootPath=str(real)) as server:
        assert [found["name"] for found in server.result("workspace/symbol", {"query": "f"})] == ["f"]


@pytest.mark.parametrize("where", ["on disk", "in a buffer"])
def test_colours_and_hints_are_refreshed_when_an_import_changes(real, where):
    refresh = {"refreshSupport": True}
    with Server({"workspace": {"semanticTokens": refresh, "inlayHint": refresh}}) as server:
        if where == "in a buffer":
            opened(server, real / "base.tss")
        opened(server, real / "main.tss")
        shows(server, real / "main.tss")
        if where == "in a buffer":
            server.change("var f", uri=(real / "base.tss").as_uri())
        else:
            (real / "base.tss").write_text("var f")
        assert server.sent("workspace/semanticTokens/refresh")["id"]
        assert server.sent("workspace/inlayHint/refresh")["id"]
