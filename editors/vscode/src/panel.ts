// The side panel: it fetches verdicts and steps, and its page draws them.

import * as path from "node:path";
import * as vscode from "vscode";
import { createPage } from "./page";
import type { PanelAction, PanelState, Step, Steps, Verdicts } from "./protocol";
import { messageOf, type Server } from "./server";

export class Panel {
  private panel: vscode.WebviewPanel | undefined;
  private state: PanelState = { file: "", trail: [] };
  private refreshes = 0;
  private edits = 0;
  uri: vscode.Uri | undefined;

  constructor(
    private readonly root: vscode.Uri,
    private readonly server: Server,
  ) {}

  async open(uri: vscode.Uri): Promise<void> {
    this.panel ??= this.create();
    this.panel.reveal(undefined, true);
    await this.follow(uri);
  }

  /** Shows this file, if the panel is open. */
  async follow(uri: vscode.Uri): Promise<void> {
    if (!this.panel) {
      return;
    }
    if (uri.toString() !== this.uri?.toString()) {
      this.uri = uri;
      this.state = { file: path.posix.basename(uri.path), trail: [] };
      this.update({});
    }
    const refresh = ++this.refreshes;
    const edits = this.edits;
    const result = await this.server.request<Verdicts>("tss/verdicts", uri).then(
      (verdicts) => ({ verdicts, failure: undefined }),
      (error) => ({ verdicts: undefined, failure: messageOf(error) }),
    );
    if (refresh === this.refreshes) {
      // An edit that was made while the server worked is not in its answer.
      this.update(edits === this.edits || result.failure ? { ...result, stale: undefined } : result);
    }
  }

  markStale(why: string): void {
    this.edits++;
    if (why !== this.state.stale) {
      this.update({ stale: why });
    }
  }

  /** The rules may have changed, so a trail that was walked with the old ones starts again. */
  async refresh(uri: vscode.Uri): Promise<void> {
    if (uri.toString() === this.uri?.toString()) {
      const start = this.state.trail[0]?.steps.source;
      await Promise.all([this.follow(uri), start === undefined ? undefined : this.step(start)]);
    }
  }

  async step(term: string, via?: Step): Promise<void> {
    const { uri, state } = this;
    if (!uri) {
      return;
    }
    const result = await this.server.request<Steps>("tss/step", uri, { term }).then(
      (steps) => ({ trail: [...(via ? state.trail : []), { steps, via }], stepFailure: undefined }),
      (error) => ({ trail: via ? state.trail : [], stepFailure: messageOf(error) }),
    );
    if (uri === this.uri) {
      this.update(result);
    }
  }

  private update(change: Partial<PanelState>): void {
    this.state = { ...this.state, ...change };
    void this.panel?.webview.postMessage(this.state);
  }

  private async act(action: PanelAction): Promise<void> {
    if (action.kind === "start") {
      await this.step(action.term);
    } else if (action.kind === "follow") {
      const last = this.state.trail.at(-1)?.steps;
      const via = last?.steps[action.step];
      await (via && this.step((last.prefix ?? "") + via.target, via));
    } else {
      this.update(action.kind === "back" ? { trail: this.state.trail.slice(0, action.visit + 1) } : {});
    }
  }

  private create(): vscode.WebviewPanel {
    const panel = createPage(this.root, "tss.verdicts", "tss", "dist/view.js");
    panel.webview.onDidReceiveMessage((action: PanelAction) => this.act(action));
    panel.onDidDispose(() => {
      this.panel = this.uri = undefined;
    });
    return panel;
  }
}
