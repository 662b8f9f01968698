// Says in the status bar that the server is off, for as long as it is and a .tss file is in view.

import * as vscode from "vscode";
import { SERVER_OFF } from "./server";

export class OffNotice implements vscode.Disposable {
  private readonly item = vscode.window.createStatusBarItem("tss.off", vscode.StatusBarAlignment.Left);
  private readonly listeners = [
    vscode.window.onDidChangeVisibleTextEditors(() => this.show()),
    // This also fires when a document's language is changed.
    vscode.workspace.onDidOpenTextDocument(() => this.show()),
  ];
  private isOff = false;

  constructor() {
    this.item.name = "tss server";
    this.item.text = "$(debug-disconnect) tss is off: click to start";
    this.item.tooltip = SERVER_OFF;
    this.item.command = "tss.restart";
    this.item.backgroundColor = new vscode.ThemeColor("statusBarItem.warningBackground");
  }

  set(isOff: boolean): void {
    this.isOff = isOff;
    this.show();
  }

  private show(): void {
    if (this.isOff && vscode.window.visibleTextEditors.some(({ document }) => document.languageId === "tss")) {
      this.item.show();
    } else {
      this.item.hide();
    }
  }

  dispose(): void {
    vscode.Disposable.from(this.item, ...this.listeners).dispose();
  }
}
