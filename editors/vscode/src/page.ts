// A panel beside the editor, whose page is drawn by one of our scripts.

import { randomUUID } from "node:crypto";
import * as vscode from "vscode";

export function createPage(root: vscode.Uri, viewType: string, title: string, script: string): vscode.WebviewPanel {
  const panel = vscode.window.createWebviewPanel(
    viewType,
    title,
    { viewColumn: vscode.ViewColumn.Beside, preserveFocus: true },
    { enableScripts: true, localResourceRoots: ["dist", "media"].map((folder) => vscode.Uri.joinPath(root, folder)) },
  );
  const address = (file: string) => panel.webview.asWebviewUri(vscode.Uri.joinPath(root, file)).toString();
  const nonce = randomUUID();
  // No text of the user's is ever part of this HTML: the page sets it as text nodes.
  panel.webview.html = `<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="UTF-8">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; base-uri 'none'; form-action 'none'; style-src ${panel.webview.cspSource}; script-src 'nonce-${nonce}'">
<link rel="stylesheet" href="${address("media/view.css")}">
<title>tss</title>
</head>
<body><script nonce="${nonce}" src="${address(script)}"></script></body>
</html>`;
  return panel;
}
