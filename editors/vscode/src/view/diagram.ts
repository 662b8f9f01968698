// The Hasse diagram of the twelve properties.

import type { Verdict } from "../protocol";
import { button, element } from "./dom";
import { ANSWERS, markOf } from "./verdict";

const SVG = "http://www.w3.org/2000/svg";
// Strongest first. In this order only one edge has to cross the diagram.
const LAYERS = [
  ["i", "iii", "ii"],
  ["vii", "xii", "x", "ix", "xi", "viii"],
  ["iv", "vi", "v"],
];

/** Tells the paper's twelve properties from `deterministic`, which has no format and no place in the diagram. */
export function isOfThePaper({ numeral }: Verdict): boolean {
  return LAYERS.flat().includes(numeral);
}

function propertyButton(verdict: Verdict, choose: (verdict: Verdict) => void): HTMLElement {
  const name = verdict.property.replace(/-?finite-?/, "");
  const classes = `property ${verdict.verdict} ${verdict.checked ? "checked" : "unchecked"}`;
  const node = button(classes, () => choose(verdict), element("span", "mark", markOf(verdict)), name);
  node.id = verdict.property;
  node.title = node.ariaLabel = `${verdict.property}: ${verdict.meaning ?? ""}? ${ANSWERS[verdict.verdict]}`;
  return node;
}

function centre(numeral: string): { x: number; y: number } {
  const row = LAYERS.findIndex((layer) => layer.includes(numeral));
  const layer = LAYERS[row] ?? [];
  return { x: (100 * (layer.indexOf(numeral) + 0.5)) / layer.length, y: 12 + 38 * row };
}

export function diagram(verdicts: Verdict[], implications: [string, string][], choose: (verdict: Verdict) => void): HTMLElement {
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
    const node = propertyButton(verdict, choose);
    const { x, y } = centre(verdict.numeral);
    Object.assign(node.style, { left: `${x}%`, top: `${y}%` });
    return node;
  });
  return element("div", "diagram", edges, ...nodes);
}
