// Builds the page from nodes, so that a user's text is never read as HTML.

import type { Proof } from "../protocol";

type Child = Node | string | false | undefined;

export function element<Tag extends keyof HTMLElementTagNameMap>(tag: Tag, className: string, ...children: Child[]) {
  const node = document.createElement(tag);
  node.className = className;
  node.append(...children.filter((child): child is Node | string => Boolean(child)));
  return node;
}

export function button(className: string, onClick: () => void, ...children: Child[]): HTMLButtonElement {
  const node = element("button", className, ...children);
  node.addEventListener("click", onClick);
  return node;
}

export function code(text: string): HTMLElement {
  return element("code", "", text);
}

/** The server puts terms between backticks. */
export function prose(tag: "p" | "li" | "h2", className: string, text: string): HTMLElement {
  return element(tag, className, ...text.split("`").map((piece, n) => (n % 2 ? code(piece) : piece)));
}

function inference(proof: Proof): HTMLElement {
  // A negative premise has no rule, and so no bar.
  if (!proof.rule) return element("div", "inference", proof.conclusion);
  return element(
    "div",
    "inference",
    element("div", "premises", ...proof.premises.map(inference)),
    element("div", "conclusion", proof.conclusion),
    element("div", "rule", proof.rule),
  );
}

export function derivation(proof: Proof): HTMLElement {
  return element("div", "derivation", inference(proof));
}
