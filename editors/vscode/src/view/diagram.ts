// The Hasse diagram of the twelve properties, any other that is checked, and the reason for the chosen one.

import { MARKS, type Verdict } from "../protocol";
import { button, code, derivation, element, prose } from "./dom";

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

function propertyButton(verdict: Verdict, chosen: Verdict | undefined, choose: (verdict: Verdict) => void): HTMLElement {
  const name = verdict.property.replace(/-?finite-?/, "");
  const classes = `property ${verdict.verdict}${verdict.checked ? " checked" : ""}`;
  const node = button(classes, () => choose(verdict), element("span", "mark", MARKS[verdict.verdict]), name);
  node.id = verdict.property;
  node.title = node.ariaLabel = `${verdict.property}: ${verdict.verdict}`;
  node.ariaPressed = String(verdict === chosen);
  return node;
}

export function otherProperties(verdicts: Verdict[], chosen: Verdict, choose: (verdict: Verdict) => void): HTMLElement {
  return element("div", "others", ...verdicts.map((verdict) => propertyButton(verdict, chosen, choose)));
}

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
    const node = propertyButton(verdict, chosen, choose);
    const { x, y } = centre(verdict.numeral);
    Object.assign(node.style, { left: `${x}%`, top: `${y}%` });
    return node;
  });
  return element("div", "diagram", edges, ...nodes);
}

export function reason(verdict: Verdict): HTMLElement {
  const { witness } = verdict;
  // One member stands for an infinite family, but two targets need both their derivations.
  const proofs = (isOfThePaper(verdict) ? witness?.proofs.slice(1, 2) : witness?.proofs) ?? [];
  const remarks = [isOfThePaper(verdict) && `${verdict.in_format ? "in" : "out of"} format`, verdict.checked && "checked"];
  return element(
    "section",
    "reason",
    element(
      "h2",
      "",
      element("span", `mark ${verdict.verdict}`, MARKS[verdict.verdict]),
      ` ${verdict.property}: ${verdict.verdict}`,
      element("span", "aside", remarks.filter(Boolean).join(", ")),
    ),
    prose("p", "", verdict.reason.charAt(0).toUpperCase() + verdict.reason.slice(1)),
    witness ? element("ul", "", ...witness.transitions.map((text) => element("li", "", code(text)))) : prose("div", "argument", verdict.argument),
    ...proofs.map(derivation),
  );
}
