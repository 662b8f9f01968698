// Starts an unsaved file from a working calculus.

import * as vscode from "vscode";
import { messageOf, type Server } from "./server";

interface Template {
  name: string;
  about: string;
  text: string;
}

export async function newFile(server: Server): Promise<void> {
  try {
    const items = (await templatesOf(server)).map(({ name, about, text }) => ({ label: name, description: about, text }));
    const choice = await vscode.window.showQuickPick(items, { title: "Which calculus should the file start from?" });
    if (choice) {
      const document = await vscode.workspace.openTextDocument({ language: "tss", content: choice.text });
      await vscode.window.showTextDocument(document);
    }
  } catch (error) {
    void vscode.window.showErrorMessage(messageOf(error));
  }
}

async function templatesOf(server: Server): Promise<Template[]> {
  const ask = () => server.request<Template[]>("tss/templates", vscode.Uri.parse("untitled:new"));
  try {
    return await ask();
  } catch {
    // This command may be what woke the extension, and then the server has yet to start.
    await server.restart();
    return ask();
  }
}
