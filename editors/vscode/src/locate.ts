// Finds the tss command, or installs the bundled one.

import { execFile } from "node:child_process";
import { constants } from "node:fs";
import { access, readdir, rm, stat } from "node:fs/promises";
import { homedir } from "node:os";
import * as path from "node:path";
import { promisify } from "node:util";
import * as vscode from "vscode";

const run = promisify(execFile);
const WINDOWS = process.platform === "win32";
const PYTHONS = ["python3", "python", "py", "python3.14", "python3.13", "python3.12", "python3.11"];

async function isExecutable(file: string): Promise<boolean> {
  try {
    await access(file, constants.X_OK);
    return (await stat(file)).isFile();
  } catch {
    return false;
  }
}

/** Absolute entries only: a relative one would let the open folder supply the program. */
async function onPath(name: string): Promise<string[]> {
  const folders = (process.env.PATH ?? "").split(path.delimiter).filter((folder) => path.isAbsolute(folder));
  const files = folders.map((folder) => path.join(folder, WINDOWS ? `${name}.exe` : name));
  const usable = await Promise.all(files.map(isExecutable));
  return files.filter((_, n) => usable[n]);
}

/** Another project also has a command named tss. */
async function isOurs(command: string): Promise<boolean> {
  try {
    return /^tss \d/.test((await run(command, ["--version"], { timeout: 20_000 })).stdout);
  } catch {
    return false;
  }
}

function configuredPath(): string {
  const configuration = vscode.workspace.getConfiguration("tss");
  const value = vscode.workspace.isTrusted ? configuration.get<string>("path") : configuration.inspect<string>("path")?.globalValue;
  const expanded = (value ?? "").trim().replace(/^~(?=[/\\])/, homedir());
  const folder = vscode.workspace.isTrusted ? vscode.workspace.workspaceFolders?.[0]?.uri.fsPath : undefined;
  if (!/[/\\]/.test(expanded)) {
    return expanded;
  }
  return path.resolve(folder ?? homedir(), expanded.replace("${workspaceFolder}", "."));
}

function environment(context: vscode.ExtensionContext): string {
  const { version } = context.extension.packageJSON as { version: string };
  return path.join(context.globalStorageUri.fsPath, `environment-${version}`);
}

function inEnvironment(folder: string, name: string): string {
  return WINDOWS ? path.join(folder, "Scripts", `${name}.exe`) : path.join(folder, "bin", name);
}

async function findPython(): Promise<string | undefined> {
  for (const name of PYTHONS) {
    for (const python of await onPath(name)) {
      try {
        await run(python, ["-I", "-c", "import sys; sys.exit(sys.version_info < (3, 11))"], { timeout: 20_000 });
        return python;
      } catch {
        continue;
      }
    }
  }
  return undefined;
}

async function install(context: vscode.ExtensionContext, log: vscode.OutputChannel): Promise<string | undefined> {
  const python = await findPython();
  if (!python) {
    void vscode.window.showErrorMessage(
      "tss needs Python 3.11 or later, and none was found on PATH. Install Python, then run “tss: Restart the Server”.",
    );
    return undefined;
  }
  const folder = environment(context);
  const bundle = context.asAbsolutePath("dist");
  const wheels = (await readdir(bundle)).filter((name) => name.endsWith(".whl")).map((name) => path.join(bundle, name));
  try {
    await vscode.window.withProgress({ location: vscode.ProgressLocation.Notification, title: "Installing tss…" }, async () => {
      await run(python, ["-I", "-m", "venv", "--clear", folder]);
      await run(inEnvironment(folder, "python"), ["-I", "-m", "pip", "install", "--quiet", ...wheels]);
    });
    return inEnvironment(folder, "tss");
  } catch (error) {
    log.appendLine(String(error));
    log.show(true);
    await rm(folder, { recursive: true, force: true });
    void vscode.window.showErrorMessage("tss could not be installed. The output panel says why.");
    return undefined;
  }
}

export async function locate(context: vscode.ExtensionContext): Promise<string | undefined> {
  const configured = configuredPath();
  const candidates = path.isAbsolute(configured) ? [configured] : await onPath(configured || "tss");
  for (const command of configured ? candidates : [...candidates, inEnvironment(environment(context), "tss")]) {
    if (await isOurs(command)) {
      return command;
    }
  }
  return undefined;
}

/** Says that no command was found, and gives the bundled one if the user has it installed. */
export async function offerToInstall(context: vscode.ExtensionContext, log: vscode.OutputChannel): Promise<string | undefined> {
  const choice = configuredPath()
    ? await vscode.window.showErrorMessage("The setting tss.path does not name a working tss command.", "Open Settings")
    : await vscode.window.showInformationMessage(
        "The tss command was not found. Install the bundled copy into a private Python environment? Its dependencies are downloaded.",
        "Install",
        "Open Settings",
      );
  if (choice === "Open Settings") {
    await vscode.commands.executeCommand("workbench.action.openSettings", "tss.path");
  }
  return choice === "Install" ? install(context, log) : undefined;
}
