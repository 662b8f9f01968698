// Starts and stops the language server.

import { randomUUID } from "node:crypto";
import * as vscode from "vscode";
import { LanguageClient, type LanguageClientOptions, LSPErrorCodes, ResponseError, State, WorkDoneProgress } from "vscode-languageclient/node";
import { locate, offerToInstall } from "./locate";
import type { Checked, Stage } from "./protocol";

export const SERVER_OFF = "The tss server is off, so nothing is checked. To start or install it, run “tss: Restart the Server”.";

export class Server {
  private client: LanguageClient | undefined;
  private starting: Promise<void> = Promise.resolve();
  private restarts = 0;
  private readonly log = vscode.window.createOutputChannel("tss", { log: true });
  private readonly checked = new vscode.EventEmitter<Checked>();
  readonly onChecked = this.checked.event;
  private readonly switched = new vscode.EventEmitter<boolean>();
  /** Fires with whether the server is on. */
  readonly onSwitched = this.switched.event;

  /** `commands` take the place of the server's own, which could only show a message. */
  constructor(
    private readonly context: vscode.ExtensionContext,
    private readonly commands: Record<string, (...args: string[]) => Promise<void>>,
  ) {}

  async restart(): Promise<void> {
    const restart = ++this.restarts;
    let command = await locate(this.context);
    if (!command && restart === this.restarts) {
      await this.stop();
      this.switched.fire(false);
      // This may wait for an answer that never comes, so later restarts must not queue behind it.
      command = await offerToInstall(this.context, this.log);
    }
    if (restart === this.restarts) {
      const start = () => this.start(command);
      this.starting = this.starting.then(start, start);
      await this.starting;
    }
  }

  private async start(command: string | undefined): Promise<void> {
    await this.stop();
    if (!command) {
      return;
    }
    const options: LanguageClientOptions = {
      documentSelector: ["file", "untitled"].map((scheme) => ({ language: "tss", scheme })),
      synchronize: { configurationSection: "tss" },
      initializationOptions: { verdictNotifications: true },
      outputChannel: this.log,
      middleware: {
        executeCommand: (name, args, next): unknown => this.commands[name]?.(...(args as string[])) ?? next(name, args),
      },
    };
    this.client = new LanguageClient("tss", "tss", { command, args: ["lsp"] }, options);
    this.client.onNotification("tss/checked", (result: Checked) => this.checked.fire(result));
    const { client } = this;
    // A client that is being replaced stops too, which is no news.
    client.onDidChangeState(({ newState }) => {
      if (client === this.client && newState !== State.Starting) {
        this.switched.fire(newState === State.Running);
      }
    });
    await client.start();
  }

  async stop(): Promise<void> {
    const client = this.client;
    this.client = undefined;
    await client?.dispose().catch(() => undefined);
  }

  private async runningClient(): Promise<LanguageClient> {
    await this.starting;
    if (!this.client || this.client.state === State.Stopped) {
      throw new Error(SERVER_OFF);
    }
    return this.client;
  }

  async request<Result>(method: string, uri: vscode.Uri, params: object = {}): Promise<Result> {
    const client = await this.runningClient();
    return client.sendRequest<Result>(method, { uri: uri.toString(), ...params });
  }

  /** The caller shows the progress. Whichever side cancels the request, it throws a `CancellationError`. */
  async longRequest<Result>(method: string, uri: vscode.Uri, token: vscode.CancellationToken, onStage: (stage: Stage) => void): Promise<Result> {
    const client = await this.runningClient();
    const workDoneToken = randomUUID();
    const listener = client.onProgress(WorkDoneProgress.type, workDoneToken, (report) => {
      if (report.kind !== "end") {
        onStage({ message: report.message ?? "", percentage: report.percentage ?? 0 });
      }
    });
    try {
      return await client.sendRequest<Result>(method, { uri: uri.toString(), workDoneToken }, token);
    } catch (error) {
      const isCancelled = error instanceof ResponseError && error.code === LSPErrorCodes.RequestCancelled;
      throw isCancelled ? new vscode.CancellationError() : error;
    } finally {
      listener.dispose();
    }
  }

  async applyEditFrom(method: string, uri: vscode.Uri, params: object): Promise<void> {
    const answer = await this.request<object>(method, uri, params);
    const edit = await this.client?.protocol2CodeConverter.asWorkspaceEdit(answer);
    if (edit) {
      await vscode.workspace.applyEdit(edit);
    }
  }
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}
