import * as vscode from "vscode";
import { CoqPanels } from "./coq";
import { newFile } from "./newFile";
import { OffNotice } from "./off";
import { Panel } from "./panel";
import { MARKS, type Ran, type Verdicts } from "./protocol";
import { messageOf, Server, SERVER_OFF } from "./server";
import { Status } from "./status";

let running: Server | undefined;

export function activate(context: vscode.ExtensionContext): void {
  const server: Server = new Server(context, {
    "tss.showVerdicts": (uri) => panel.open(vscode.Uri.parse(uri)),
    "tss.verifyWithCoq": (uri) => coq.verify(vscode.Uri.parse(uri)),
    "tss.showLatex": async (uri, rule) => {
      const content = await server.request<string>("tss/latex", vscode.Uri.parse(uri), { rule });
      const document = await vscode.workspace.openTextDocument({ language: "latex", content });
      await vscode.window.showTextDocument(document, vscode.ViewColumn.Beside);
    },
  });
  const panel = new Panel(context.extensionUri, server);
  const coq = new CoqPanels(context.extensionUri, server);
  const status = new Status();
  const offNotice = new OffNotice();

  function command(name: string, action: (uri: vscode.Uri) => Promise<void>): vscode.Disposable {
    return vscode.commands.registerCommand(name, async () => {
      const uri = activeEditor()?.document.uri ?? coq.activeUri ?? panel.uri;
      try {
        await (uri ? action(uri) : vscode.window.showInformationMessage("Open a .tss file first."));
      } catch (error) {
        void vscode.window.showErrorMessage(messageOf(error));
      }
    });
  }

  context.subscriptions.push(
    status,
    server.onChecked((checked) => {
      status.record(checked);
      if (!checked.pending) {
        void panel.refresh(vscode.Uri.parse(checked.uri));
      }
    }),
    offNotice,
    server.onSwitched((isOn) => {
      offNotice.set(!isOn);
      if (!isOn) {
        status.forget();
        panel.markStale(SERVER_OFF);
      }
    }),
    vscode.workspace.onDidChangeTextDocument(({ document, contentChanges }) => {
      if (contentChanges.length === 0) {
        return;
      }
      coq.markStale(document.uri);
      if (document.uri.toString() === panel.uri?.toString()) {
        panel.markStale("These verdicts are from before your edits. Save to check again.");
      }
    }),
    vscode.window.onDidChangeActiveTextEditor(() => {
      const editor = activeEditor();
      void (editor && panel.follow(editor.document.uri));
    }),
    vscode.workspace.onDidChangeConfiguration((change) => change.affectsConfiguration("tss.path") && server.restart()),
    vscode.commands.registerCommand("tss.restart", () => server.restart()),
    vscode.commands.registerCommand("tss.newFile", () => newFile(server)),
    command("tss.openVerdicts", (uri) => panel.open(uri)),
    command("tss.chooseProperty", (uri) => chooseProperty(server, uri)),
    command("tss.step", async (uri) => {
      const term = await askForTerm();
      if (term) {
        await Promise.all([panel.open(uri), panel.step(term)]);
      }
    }),
    command("tss.run", (uri) => run(server, uri)),
    command("tss.verify", (uri) => coq.verify(uri)),
  );
  running = server;
  void server.restart();
}

export async function deactivate(): Promise<void> {
  await running?.stop();
}

function activeEditor(): vscode.TextEditor | undefined {
  const editor = vscode.window.activeTextEditor;
  return editor?.document.languageId === "tss" ? editor : undefined;
}

async function askForTerm(): Promise<string | undefined> {
  const editor = activeEditor();
  const prompt = "A closed term, or an index and a term as in G |- e";
  return editor?.document.getText(editor.selection) || (await vscode.window.showInputBox({ prompt }));
}

async function run(server: Server, uri: vscode.Uri): Promise<void> {
  const term = await askForTerm();
  if (term) {
    const ran = await server.request<Ran>("tss/run", uri, { term });
    const remarks = ran.shortfall ? [...ran.notes, `cut short; ${ran.shortfall}`] : ran.notes;
    // A notification would read `[a](b)` in a term as a link.
    const content = [ran.term, ...remarks.map((remark) => `# ${remark}`), ""].join("\n");
    const document = await vscode.workspace.openTextDocument({ language: "plaintext", content });
    await vscode.window.showTextDocument(document, vscode.ViewColumn.Beside);
  }
}

async function chooseProperty(server: Server, uri: vscode.Uri): Promise<void> {
  const { verdicts } = await server.request<Verdicts>("tss/verdicts", uri);
  const relations = [...new Set(verdicts.map(({ relation }) => relation))];
  const relation = relations.length === 1 ? relations[0] : await vscode.window.showQuickPick(relations, { title: "Which relation?" });
  if (relation === undefined) {
    return;
  }
  const items = verdicts
    .filter((verdict) => verdict.relation === relation)
    .map(({ property, verdict, checked, meaning }) => ({
      label: property,
      description: `${MARKS[verdict]} ${verdict}${checked ? ", checked now" : ""}`,
      detail: meaning,
    }));
  const choice = await vscode.window.showQuickPick(items, { title: "Which property should be checked?" });
  if (choice) {
    await server.applyEditFrom("tss/chooseProperty", uri, { relation, property: choice.label });
  }
}
