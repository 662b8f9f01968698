// The verdict of the active file, in the status bar.

import * as vscode from "vscode";
import { type Checked, MARKS } from "./protocol";

const ICONS = { holds: "$(pass)", fails: "$(error)", unknown: "$(question)" };
const WORST_FIRST = ["fails", "unknown", "holds"] as const;

export class Status implements vscode.Disposable {
  private readonly item = vscode.window.createStatusBarItem("tss.verdict", vscode.StatusBarAlignment.Left);
  private readonly results = new Map<string, { checked: Checked; isStale: boolean }>();
  private document = vscode.window.activeTextEditor?.document;
  private readonly listeners = [
    vscode.window.onDidChangeActiveTextEditor((editor) => {
      // No editor is active while the panel has the focus; its file's verdict should stay.
      const isVisible = vscode.window.visibleTextEditors.some(({ document }) => document === this.document);
      this.document = editor?.document ?? (isVisible ? this.document : undefined);
      this.show();
    }),
    vscode.workspace.onDidCloseTextDocument((document) => this.results.delete(document.uri.toString())),
    vscode.workspace.onDidChangeTextDocument(({ document, contentChanges }) => {
      const result = this.results.get(document.uri.toString());
      if (result && contentChanges.length > 0) {
        result.isStale = true;
        this.show();
      }
    }),
  ];

  constructor() {
    this.item.name = "tss verdict";
    this.item.command = "tss.openVerdicts";
  }

  record(checked: Checked): void {
    this.results.set(vscode.Uri.parse(checked.uri).toString(), { checked, isStale: false });
    this.show();
  }

  /** A server that is off cannot vouch for its last verdicts. */
  forget(): void {
    this.results.clear();
    this.show();
  }

  private show(): void {
    const result = this.results.get(this.document?.uri.toString() ?? "");
    const verdicts = result?.checked.verdicts ?? [];
    const worst = WORST_FIRST.find((outcome) => verdicts.some(({ verdict }) => verdict === outcome));
    if (!result || !worst) {
      this.item.hide();
      return;
    }
    const properties = new Set(verdicts.filter(({ verdict }) => verdict === worst).map(({ property }) => property));
    const subject = properties.size === 1 ? [...properties].join() : `${properties.size} properties`;
    const outcome = properties.size === 1 ? worst : worst.replace(/s$/, "");
    const { pending } = result.checked;
    // That a property holds cannot be said until it has been decided for every relation.
    const soFar = worst === "holds" ? `${verdicts.length} decided` : `${subject} ${outcome}`;
    const text = pending ? `$(sync~spin) ${soFar}, ${pending} to go` : `${ICONS[worst]} ${subject} ${outcome}`;
    this.item.text = result.isStale ? "$(edit) tss: save to check" : text;
    this.item.tooltip = verdicts.map((v) => `${MARKS[v.verdict]} ${v.property} of ${v.relation}`).join("\n");
    const isAlarming = worst === "fails" && !result.isStale;
    this.item.backgroundColor = isAlarming ? new vscode.ThemeColor("statusBarItem.errorBackground") : undefined;
    this.item.show();
  }

  dispose(): void {
    vscode.Disposable.from(this.item, ...this.listeners).dispose();
  }
}
