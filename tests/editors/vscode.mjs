// Run by test_vscode.py, where only loopback exists. Screenshots go to build/screenshots.
import assert from "node:assert/strict";
import { execFileSync, spawn } from "node:child_process";
import { existsSync, mkdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { setTimeout as sleep } from "node:timers/promises";

const [root, scratch, chromiumPath, bin] = process.argv.slice(2);
const installed = `${root}/build/code-server`;
const { chromium } = createRequire(`${installed}/`)("playwright-core");
const address = "127.0.0.1:8731";
const folder = `${scratch}/my examples`;
const coqFolder = `${scratch}/coq`;
const tutorial = readFileSync(`${scratch}/tutorial.txt`, "utf8");
const codeServer = [
  `${installed}/node_modules/code-server/out/node/entry.js`,
  ...["--config", `${scratch}/config.yaml`, "--user-data-dir", `${scratch}/data`, "--extensions-dir", `${scratch}/extensions`],
];

async function until(what, condition) {
  for (let tries = 0; tries < 240; tries++) {
    if (await Promise.resolve().then(condition).catch(() => false)) return;
    await sleep(250);
  }
  assert.fail(`timed out waiting for ${what}`);
}

writeFileSync(`${folder}/markup.tss`, 'var x\nop "<b> _ </b>"\nrule Bold: <b> 0 </b> --> x\n');
writeFileSync(`${folder}/verified.tss`, readFileSync(`${folder}/paper/free-label.tss`));
writeFileSync(`${folder}/typed.tss`, "# To be replaced.\n");
writeFileSync(`${folder}/swallowed.tss`, tutorial.replace(/^rule Right[^]*/m, (rest) => rest.replace(/^(?=.)/gm, "  ")));
execFileSync("node", [...codeServer, "--install-extension", `${root}/dist/tss.vsix`]);
const switches = ["--disable-telemetry", "--disable-update-check", "--disable-workspace-trust", "--disable-proxy"];
spawn("node", [...codeServer, "--auth", "none", "--bind-addr", address, ...switches], { stdio: "ignore" });
await until("code-server", async () => (await fetch(`http://${address}/healthz`)).ok);

const browser = await chromium.launch({ executablePath: chromiumPath });
const page = await browser.newPage({ viewport: { width: 1280, height: 760 } });
page.setDefaultTimeout(90_000);
const photograph = (name) => page.screenshot({ path: `${root}/build/screenshots/${name}.png`, animations: "disabled" });
const status = (text) => page.locator(".statusbar-item", { hasText: text }).waitFor();
const panel = page.frameLocator("iframe.webview").frameLocator("#active-frame");

/** Types into the open quick pick, and takes the entry with the given text. */
async function pick(typed, entry, options = {}) {
  await page.locator(".quick-input-box input").fill(typed, options);
  await page.locator(".quick-input-list .monaco-list-row", { hasText: entry }).first().click(options);
}

/** The panel may take the focus late, which closes the quick pick. It is then opened again. */
async function go(typed, entry, triesLeft = 3) {
  await until("the quick pick", async () => {
    await page.keyboard.press("F1");
    await sleep(300);
    return page.locator(".quick-input-box input").isVisible();
  });
  await pick(typed, entry, { timeout: 15_000 }).catch((error) => (triesLeft ? go(typed, entry, triesLeft - 1) : Promise.reject(error)));
}

const run = (command) => go(`>${command}`, command);

async function open(file) {
  await run("View: Focus First Editor Group");
  await go(file, file);
  await page.locator(".tab.active", { hasText: file }).waitFor();
}

async function moveTo(line, column) {
  await page.keyboard.press("Control+g");
  await page.locator(".quick-input-box input").fill(`:${line}:${column}`);
  await page.keyboard.press("Enter");
}

async function hover(line, column, text) {
  await moveTo(line, column);
  await run("Show or Focus Hover");
  await page.locator(".monaco-hover", { hasText: text }).waitFor();
}

async function chooseAction(text) {
  await page.locator(".action-widget .monaco-list-row", { hasText: text }).waitFor();
  await until(text, async () => {
    if (await page.locator(".action-widget .monaco-list-row.focused", { hasText: text }).isVisible()) return true;
    await page.keyboard.press("ArrowDown");
  });
  await page.keyboard.press("Enter");
}

let suggested = 0;

/** Types key by key. Before Enter it pauses as a person does, and so lets the suggestions appear. */
async function type(text) {
  for (const piece of text.split(/(\n)/)) {
    if (piece === "\n") {
      await page.locator(".suggest-widget.visible").waitFor({ timeout: 1000 }).then(() => suggested++, () => {});
      await sleep(200);
      await page.keyboard.press("Enter");
    } else {
      await page.keyboard.type(piece, { delay: 40 });
    }
  }
}

/** Empties the scratch file, does the typing, and returns what is then saved. */
async function written(typing) {
  const file = `${folder}/typed.tss`;
  // A tab is shown before its editor takes keys.
  await until("an empty file", async () => {
    await page.keyboard.press("Control+a");
    await page.keyboard.press("Delete");
    await sleep(300);
    return (await page.locator(".editor-instance .view-lines").innerText()).trim() === "";
  });
  await typing();
  await page.locator(".tab.active.dirty").waitFor();
  await page.keyboard.press("Control+s");
  await page.locator(".tab.active.dirty").waitFor({ state: "detached" });
  return readFileSync(file, "utf8");
}

const unindented = (text) => text.replace(/^ +/gm, "");

/** Photographs the window in a light theme too. */
async function photographBoth(name) {
  for (const [theme, kind, suffix] of [["Light Modern", "vs", "-light"], ["Dark Modern", "vs-dark", ""]]) {
    await run("Preferences: Color Theme");
    await page.locator(".quick-input-list .monaco-list-row", { hasText: "Modern" }).first().waitFor();
    await pick(theme, theme);
    await page.locator(`.monaco-workbench.${kind}`).waitFor();
    await page.mouse.move(25, 500);
    await sleep(1000);
    await photograph(name + suffix);
  }
}

/** A correct file has nothing red, though most of the twelve properties are false of it. */
async function testCalm() {
  await open("microchocs.tss");
  await panel.locator(".card.holds", { hasText: "image-finite of subst" }).waitFor();
  assert.equal(await panel.locator(".card").count(), 4);
  assert.ok((await panel.locator(".property.fails").count()) > 0);
  const colours = await panel.locator(".property.fails .mark").evaluateAll((marks) => marks.map((mark) => getComputedStyle(mark).color));
  const quiet = await panel.locator(".quiet").evaluate((heading) => getComputedStyle(heading).color);
  assert.deepEqual([...new Set(colours)], [quiet]);
  await photograph("calm");

  await open("lambda-calculus.tss");
  await run("View: Close Other Editors in Group");
  await panel.locator("h1", { hasText: "lambda-calculus.tss" }).waitFor();
  await panel.locator(".card.holds").first().waitFor();
  await photographBoth("lambda");

  await open("sorted-ccs.tss");
  await panel.locator("h1", { hasText: "sorted-ccs.tss" }).waitFor();
  await panel.locator(".card.holds").waitFor();
  await photograph("sorted");
  await panel.locator(".card summary").click();
  await panel.locator(".card .words", { hasText: "S-type" }).waitFor();
  await panel.locator(".card pre", { hasText: "Sum-L" }).waitFor();
  await photographBoth("argument");
}

/** Types a sorted calculus with three slips into an empty file, and takes the first fix for each. */
async function testSlips() {
  const [withSlips, mended] = ["three-slips", "three-slips-mended"].map((name) => readFileSync(`${root}/tests/editors/${name}.txt`, "utf8"));
  const saved = () => readFileSync(`${folder}/typed.tss`, "utf8");
  assert.equal(await written(() => type(unindented(withSlips))), withSlips);
  for (const [number, [before, slip]] of [["--> P ", "if"], ["P + ", "Q"], ["Q'\n  ---\n  P + Q --a--> ", "P'"]].entries()) {
    const text = saved();
    const lines = text.slice(0, text.indexOf(before + slip) + before.length).split("\n");
    if (number === 2) await status("finite-branching fails");
    await moveTo(lines.length, lines.at(-1).length + 1);
    await until("a fix", async () => {
      await page.keyboard.press("Escape");
      await page.keyboard.press("Control+.");
      await page.locator(".action-widget", { hasText: "Quick Fix" }).waitFor({ timeout: 4000 });
      return true;
    });
    await photograph(`slip-${number + 1}`);
    await page.keyboard.press("Enter");
    await page.locator(".tab.active.dirty").waitFor();
    await page.keyboard.press("Control+s");
    await until("the fix", () => saved() !== text);
  }
  assert.equal(saved(), mended);
  await status("finite-branching holds");
  await photographBoth("mended");
}

/** The server's PATH is one folder, where Coq is first missing, then a script that never ends, and then real. */
async function testCoq() {
  const processFile = `${coqFolder}/process`;
  const install = (script) => writeFileSync(`${coqFolder}/coqc`, `#!/bin/sh\nPATH='${process.env.PATH}'\n${script}\n`, { mode: 0o755 });
  const press = (name) => panel.getByRole("button", { name }).click();

  /** Starts the script, and then expects the action to end it. */
  async function stopsCoq(action) {
    rmSync(processFile, { force: true });
    await press("Verify again");
    await panel.locator("p", { hasText: "Coq is checking the proofs…50%" }).waitFor();
    const entry = `/proc/${readFileSync(processFile, "utf8").trim()}`;
    assert.ok(existsSync(entry));
    await action();
    await until("the end of Coq", () => !existsSync(entry));
  }

  mkdirSync(coqFolder);
  await open("verified.tss");
  await run("tss: Verify with Coq");
  await panel.locator(".notice", { hasText: "Coq is not installed" }).waitFor();
  await photograph("coq-missing");

  install(`echo $$ > '${processFile}'\necho "Chars 0 - $(($(wc -c < Verdicts.v) / 2 + 1)) [Qed.]"\nexec sleep 120`);
  await stopsCoq(async () => {
    await photograph("coq-progress");
    await press("Cancel");
    await panel.locator("p", { hasText: "Cancelled." }).waitFor();
  });
  await stopsCoq(() => run("View: Close All Editors"));

  install('exec coqc "$@"');
  await open("verified.tss");
  await moveTo(7, 1);
  await run("Source Action...");
  await chooseAction("Verify with Coq");
  await panel.locator(".tally", { hasText: "Coq certified 2 of 2 verdicts." }).waitFor();
  await panel.locator(".card.certified", { hasText: "default_not_finite_branching" }).waitFor();
  await photographBoth("coq");
  await run("View: Focus First Editor Group");
  await moveTo(1, 2);
  await type("#");
  await panel.locator(".stale .card.certified").first().waitFor();
  await photograph("coq-stale");
  await run("File: Revert File");
  await press("Open the Coq file");
  await page.locator(".view-line", { hasText: /Require.Import/ }).first().waitFor();
  await photograph("coq-file");
  await run("View: Revert and Close Editor");
  await run("View: Close All Editors");

  await open("lambda-calculus.tss");
  await run("tss: Verify with Coq");
  await panel.locator(".card.uncertified", { hasText: "binders" }).first().waitFor();
  await photograph("coq-uncertified");
  await run("View: Close All Editors");
}

async function testWriting() {
  await open("typed.tss");
  await testSlips();

  // One person leaves the indentation to the editor.
  const typed = await written(() => type(unindented(tutorial)));
  await photograph("tutorial");
  assert.equal(typed, tutorial);
  assert.ok(suggested >= 3, "no suggestions were showing when Enter was pressed");
  await status("finite-branching fails");

  // Another also types the spaces that the page shows. Every declaration must still begin its line.
  const spaced = await written(() => type(tutorial));
  assert.equal(spaced.replace(/^ +$/gm, "").replace(/^ +/gm, "  "), tutorial);

  // Lines end in a prefix of a longer name, of a snippet or of a keyword, and in a name that is not declared yet.
  const awkward = [
    "set Act = {go, gone}",
    "set Action",
    "const skip, skip_all, c",
    "var x, op, f",
    "param a in Act",
    "relation r, run",
    'op "( _ ]", "{ _ |", pair(_, _)',
    "# A comment (with a sort",
    "rule Short: x --go--> skip",
    "rule Early: x --go--> sk",
    "rule Axiom:",
    "  pair(x, c) --a--> x",
    "rule Keyword:",
    "  op --a--> x'",
    "  x -/->_r",
    "  ---",
    "  pair(op, x) --a--> x'",
    "# No blank line comes before this.",
    "rule Last:",
    "  c --a--> c",
    "  where a != go",
    'op "_ +"',
    "check image-finite of r",
    "const sk",
    "",
  ].join("\n");
  assert.equal(await written(() => type(unindented(awkward))), awkward);

  // Tab takes a suggestion, in place of the whole word.
  const completed = await written(async () => {
    await type("const skip_all\nrule R: 0 --> skip_zzz");
    for (const key of ["Escape", "ArrowLeft", "ArrowLeft", "ArrowLeft", "Control+Space"]) await page.keyboard.press(key);
    await page.locator(".suggest-widget.visible", { hasText: "skip_all" }).waitFor();
    await page.keyboard.press("Tab");
  });
  assert.equal(completed, "const skip_all\nrule R: 0 --> skip_all");

  await written(async () => {
    await type("var x\nop pair(_, _)\nrule R: pair(x, ");
    await page.locator(".parameter-hints-widget .parameter.active").waitFor();
    await photograph("signature");
    await page.keyboard.press("Escape");
  });

  await open("swallowed.tss");
  await hover(tutorial.split("\n").indexOf("rule Right:") + 1, 4, "indented deeper");
  await photograph("swallowed");
  await page.keyboard.press("Escape");
  await page.keyboard.press("Control+.");
  await chooseAction("up with the declaration above");
  await page.locator(".tab.active.dirty").waitFor();
  await page.keyboard.press("Control+s");
  await until("the fix", () => readFileSync(`${folder}/swallowed.tss`, "utf8").trim() === tutorial.trim());
}

try {
  await page.goto(`http://${address}/?folder=${encodeURIComponent(folder)}`);
  await page.locator(".explorer-item").first().waitFor();
  await run("View: Close Primary Side Bar");
  await open("free-label.tss");

  // There is no tss on PATH, so the bundled one is offered. The status bar offers it again once that has gone.
  await page.locator(".notification-toast .monaco-button", { hasText: "Install" }).waitFor();
  await run("Notifications: Clear All Notifications");
  await status("tss is off");
  await photograph("off");
  await page.locator(".statusbar-item", { hasText: "tss is off" }).click();
  await page.locator(".notification-toast .monaco-button", { hasText: "Install" }).click();
  await page.locator(".squiggly-error").first().waitFor({ timeout: 300_000 });
  await status("finite-branching fails");
  await page.locator(".statusbar-item", { hasText: "tss is off" }).waitFor({ state: "hidden" });
  await page.locator(".codelens-decoration", { hasText: "✗ fails" }).waitFor();
  await hover(5, 7, "⟨f(x), ∅⟩");
  await photograph("hover");
  await page.keyboard.press("Escape");
  await hover(7, 10, "consequents-finite");
  await photograph("verdict-hover");
  await page.keyboard.press("Escape");

  await run("tss: Show Verdicts");
  await panel.locator("#finite-branching.fails").waitFor();
  assert.equal(await panel.locator(".property").count(), 12);
  await panel.locator(".card.holds .reason", { hasText: "rule-format theorem" }).waitFor();
  await panel.locator("#heads-finite").click();
  await panel.locator(".row[open]", { hasText: "finitely many sources for each label" }).waitFor();

  await open("free-label.tss");
  await moveTo(5, 18);
  await page.keyboard.press("Control+.");
  await page.locator(".action-widget").first().waitFor();
  await photograph("quick-fix");
  await chooseAction("Replace `y` with `x`");
  await status("save to check");
  await panel.locator(".stale .card.fails").waitFor();
  await page.locator(".codelens-decoration", { hasText: "before your edits" }).first().waitFor();
  await photograph("stale");
  await page.keyboard.press("Control+s");
  await status("2 properties hold");
  await page.locator(".squiggly-error").first().waitFor({ state: "detached" });
  await panel.locator("#finite-branching.holds").waitFor();
  assert.equal(await panel.locator(".stale, .notice").count(), 0);
  assert.match(readFileSync(`${folder}/paper/free-label.tss`, "utf8"), /f\(x\) --x--> f\(x\)/);

  await open("markup.tss");
  await panel.locator(".card", { hasText: "<b> 0 </b> --> 1" }).waitFor();
  assert.equal(await panel.locator(".card b").count(), 0);

  await open("replication.tss");
  await panel.locator(".card .derivation", { hasText: "Bang" }).first().waitFor();
  await hover(16, 7, "S-type");
  await photograph("panel");
  await page.keyboard.press("Escape");

  await run("tss: Choose the Checked Property");
  await page.locator(".quick-input-title", { hasText: "Which property" }).waitFor();
  await pick("initials", "initials-finite");
  await page.locator(".view-line", { hasText: /check.initials-finite/ }).waitFor();
  await page.keyboard.press("Control+s");
  await status("initials-finite holds");

  await open("ccs.tss");
  await run("tss: Step a Term");
  await page.locator(".quick-input-message", { hasText: "A closed term" }).waitFor();
  await page.locator(".quick-input-box input").fill("coin.tea.0 | ~coin.0");
  await page.keyboard.press("Enter");
  await panel.locator(".target", { hasText: /^tea\.0 \| 0$/ }).click();
  await panel.locator(".steps > .derivation", { hasText: "CommL" }).waitFor();
  await panel.locator(".target", { hasText: "0 | 0" }).waitFor();
  await photograph("steps");

  await testCalm();

  // A tss on PATH wins over the private one.
  const marker = `${scratch}/used-path`;
  writeFileSync(`${scratch}/bin/tss`, `#!/bin/sh\n[ "$1" = lsp ] && touch '${marker}'\nPATH='${coqFolder}' PYTHONPATH='${root}/server' exec '${bin}/tss' "$@"\n`, { mode: 0o755 });
  await run("tss: Restart the Server");
  await until("the restart", () => existsSync(marker));
  await open("acp.tss");
  await status("finite-branching holds");
  await moveTo(13, 7);
  await run("Source Action...");
  await chooseAction("Show the LaTeX");
  await page.locator(".view-line", { hasText: "inferrule" }).waitFor();

  await run("View: Revert and Close Editor");
  await run("View: Close All Editors");
  await testCoq();
  await testWriting();
  console.log("all steps passed");
} catch (error) {
  console.error(error);
  process.exitCode = 1;
  await photograph("failure");
}
await browser.close();
process.exit();
