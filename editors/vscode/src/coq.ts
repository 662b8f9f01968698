// “Verify with Coq”. Each file has a panel of its own, which stays with it while the user works on others.

import * as path from "node:path";
import * as vscode from "vscode";
import { createPage } from "./page";
import type { CoqAction, CoqState, Verified } from "./protocol";
import { messageOf, type Server } from "./server";

export class CoqPanels {
  private readonly panels = new Map<string, CoqPanel>();

  constructor(
    private readonly root: vscode.Uri,
    private readonly server: Server,
  ) {}

  /** The file of the panel that has the focus, if one has. */
  get activeUri(): vscode.Uri | undefined {
    return [...this.panels.values()].find(({ page }) => page.active)?.uri;
  }

  async verify(uri: vscode.Uri): Promise<void> {
    let panel = this.panels.get(uri.toString());
    if (!panel) {
      panel = new CoqPanel(this.root, this.server, uri);
      this.panels.set(uri.toString(), panel);
      panel.page.onDidDispose(() => this.panels.delete(uri.toString()));
    }
    panel.page.reveal(undefined, true);
    await panel.verify();
  }

  markStale(uri: vscode.Uri): void {
    this.panels.get(uri.toString())?.markStale();
  }
}

class CoqPanel {
  readonly page: vscode.WebviewPanel;
  private state: CoqState;
  private running: vscode.CancellationTokenSource | undefined;

  constructor(
    root: vscode.Uri,
    private readonly server: Server,
    readonly uri: vscode.Uri,
  ) {
    this.state = { file: path.posix.basename(uri.path) };
    this.page = createPage(root, "tss.coq", `Coq: ${this.state.file}`, "dist/coq.js");
    this.page.webview.onDidReceiveMessage((action: CoqAction) => this.act(action));
    this.page.onDidDispose(() => this.stop());
  }

  async verify(): Promise<void> {
    this.stop();
    const run = (this.running = new vscode.CancellationTokenSource());
    this.state = { file: this.state.file };
    const update = (change: Partial<CoqState>) => run === this.running && this.update(change);
    update({ stage: { message: "Starting", percentage: 0 } });
    try {
      const verified = await this.server.longRequest<Verified>("tss/verify", this.uri, run.token, (stage) => update({ stage }));
      update({ stage: undefined, verified });
    } catch (error) {
      update({ stage: undefined, failure: error instanceof vscode.CancellationError ? undefined : messageOf(error) });
    }
  }

  markStale(): void {
    if (!this.state.isStale) {
      this.update({ isStale: true });
    }
  }

  private stop(): void {
    this.running?.cancel();
    this.running = undefined;
  }

  private update(change: Partial<CoqState>): void {
    this.state = { ...this.state, ...change };
    void this.page.webview.postMessage(this.state);
  }

  private async act(action: CoqAction): Promise<void> {
    if (action === "verify") {
      await this.verify();
    } else if (action === "cancel") {
      this.stop();
      this.update({ stage: undefined });
    } else if (action === "open") {
      await this.openFile();
    } else {
      this.update({});
    }
  }

  private async openFile(): Promise<void> {
    // Only another extension can have taught VS Code the language.
    const known = await vscode.languages.getLanguages();
    const language = ["coq", "rocq"].find((name) => known.includes(name)) ?? "plaintext";
    const document = await vscode.workspace.openTextDocument({ language, content: this.state.verified?.text });
    await vscode.window.showTextDocument(document, this.page.viewColumn);
  }
}
