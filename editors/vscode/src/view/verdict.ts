// One verdict with its meaning and its argument. Only one that is checked has colour, or is said to fail.

import { MARKS, type Outcome, type Proof, type Verdict } from "../protocol";
import { derivation, element, prose } from "./dom";

export const ANSWERS: Record<Outcome, string> = { holds: "yes", fails: "no", unknown: "unknown" };
const INDENT = "    ";

/** What the user has opened or closed stays so when the page is drawn again. */
const folds = new Map<string, boolean>();

export function forgetFolds(): void {
  folds.clear();
}

export function markOf({ checked, verdict }: Verdict): string {
  return (checked ? MARKS : ANSWERS)[verdict];
}

export function keyOf({ property, relation }: Verdict): string {
  return `${property}-of-${relation}`;
}

/** Reads one block of the server's text, which is a drawing, a list or a paragraph. */
function block(text: string, proofs: Proof[]): HTMLElement {
  const lines = text.split("\n");
  if (lines.every((line) => line.startsWith(INDENT))) {
    const proof = proofs.find(({ conclusion, rule }) => lines[0] === `${INDENT}${conclusion}   [${rule}]`);
    return proof ? derivation(proof) : element("pre", "", lines.map((line) => line.slice(INDENT.length)).join("\n"));
  }
  if (lines.every((line) => line.startsWith("- "))) {
    return element("ul", "", ...lines.map((line) => prose("li", "", line.slice(2))));
  }
  return lines.length > 1 ? element("pre", "", text) : prose("p", "", text);
}

function argument({ argument, witness }: Verdict): HTMLElement[] {
  const blocks = argument.split("\n\n").filter(Boolean);
  return blocks.map((text) => block(text, witness?.proofs ?? []));
}

function reason({ reason }: Verdict): HTMLElement {
  return prose("p", "reason", reason.charAt(0).toUpperCase() + reason.slice(1) + (/…`?$/.test(reason) ? "" : "."));
}

function glossary({ words = [] }: Verdict): HTMLElement {
  return element("dl", "words", ...words.flatMap(([word, sense]) => [element("dt", "", word), element("dd", "", sense)]));
}

function fold(verdict: Verdict, className: string, summary: HTMLElement, body: HTMLElement[]): HTMLElement {
  const node = element("details", className, summary, element("div", "argument", ...body));
  const key = `${keyOf(verdict)} ${verdict.verdict}`;
  const startsOpen = verdict.checked && verdict.verdict !== "holds";
  node.id = keyOf(verdict);
  node.open = folds.get(key) ?? startsOpen;
  node.addEventListener("toggle", () => (node.open === startsOpen ? folds.delete(key) : folds.set(key, node.open)));
  return node;
}

export function checkedCard(verdict: Verdict): HTMLElement {
  const mark = MARKS[verdict.verdict];
  const title = prose("h2", "", verdict.headline?.slice(mark.length) ?? ` ${verdict.property}: ${verdict.verdict}`);
  title.prepend(element("span", "mark", mark));
  const whole = verdict.verdict === "fails" ? "The counterexample" : "The whole argument";
  const summary = element("summary", "", verdict.argument ? whole : "What the words mean");
  return element(
    "section",
    `card ${verdict.verdict}`,
    title,
    verdict.meaning && element("p", "aside", `It asks for ${verdict.meaning}.`),
    reason(verdict),
    Boolean(verdict.argument || verdict.words?.length) && fold(verdict, "", summary, [...argument(verdict), glossary(verdict)]),
  );
}

export function uncheckedRow(verdict: Verdict): HTMLElement {
  const answer = element("b", "", ANSWERS[verdict.verdict]);
  const summary = element("summary", "", element("b", "", verdict.property), `: ${verdict.meaning ?? ""}? `, answer);
  return fold(verdict, "row", summary, [reason(verdict), ...argument(verdict), glossary(verdict)]);
}
