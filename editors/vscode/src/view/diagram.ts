// The Hasse diagram of the twelve properties, and the reason for the chosen one.

import { MARKS, type Verdict } from "../protocol";
import { button, code, derivation, element, prose } from "./dom";

const SVG = "http://www.w3.org/2000/svg";
// Strongest first. In this order only one edge has to cross the diagram.
const LAYERS = [
  ["i", "iii", "ii"],
  ["vii", "xii", "x", "ix", "xi", "viii"],
  ["iv", "vi", "v"],
];

function centre(numeral: string): { x: number; y: number } {
  const row = LAYERS.findIndex((layer) => layer.includes(numeral));
  const layer = LAYERS[row] ?? [];
  return { x: (100 * (layer.indexOf(numeral) + 0.5)) / layer.length, y: 12 + 38 * row };
}

export function diagram(
  verdicts: Verdict[],
  implications: [string, string][],
  chosen: Verdict | undefined,
  choose: (verdict: Verdict) => void,
): HTMLElement {
  const centres = new Map(verdicts.map(({ property, numeral }) => [property, centre(numeral)]));
  const edges = document.createElementNS(SVG, "svg");
  for (const pair of implications) {
    const line = document.createElementNS(SVG, "line");
    pair.forEach((property, end) => {
      line.setAttribute(`x${end + 1}`, `${centres.get(property)?.x}%`);
      line.setAttribute(`y${end + 1}`, `${(centres.get(property)?.y ?? 0) + (end ? -9 : 9)}%`);
    });
    edges.append(line);
  }
  const nodes = verdicts.map((verdict) => {
    const name = verdict.property.replace(/-?finite-?/, "");
    const classes = `property ${verdict.verdict}${verdict.checked ? " checked" : ""}`;
    const node = button(classes, () => choose(verdict), element("span", "mark", MARKS[verdict.verdict]), name);
    const { x, y } = centre(verdict.numeral);
    Object.assign(node.style, { left: `${x}%`, top: `${y}%` });
    node.id = verdict.property;
    node.title = node.ariaLabel = `${verdict.property}: ${verdict.verdict}`;
    node.ariaPressed = String(verdict === chosen);
    return node;
  });
  return element("div", "diagram", edges, ...nodes);
}

export function reason(verdict: Verdict): HTMLElement {
  const { witness } = verdict;
  const proof = witness?.proofs[1];
  return element(
    "section",
    "reason",
    element(
      "h2",
      "",
      element("span", `mark ${verdict.verdict}`, MARKS[verdict.verdict]),
      ` ${verdict.property}: ${verdict.verdict}`,
      element("span", "aside", `${verdict.in_format ? "in" : "out of"} format${verdict.checked ? ", checked" : ""}`),
    ),
    prose("p", "", verdict.reason.charAt(0).toUpperCase() + verdict.reason.slice(1)),
    witness ? element("ul", "", ...witness.transitions.map((text) => element("li", "", code(text)))) : prose("div", "argument", verdict.argument),
    proof && derivation(proof),
  );
}
