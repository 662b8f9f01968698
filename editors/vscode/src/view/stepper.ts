// The trail of terms that the user has stepped through.

import type { PanelAction, Step, Visit } from "../protocol";
import { button, code, derivation, element, prose } from "./dom";

type Send = (action: PanelAction) => void;

function arrow({ label, relation }: Step): string {
  return `${label === null ? "" : `--${label}`}-->${relation === "default" ? "" : `_${relation}`}`;
}

function choice(step: Step, number: number, send: Send): HTMLElement {
  const target = step.closed ? button("link target", () => send({ kind: "follow", step: number }), step.target) : code(step.target);
  const remark = [step.constraints, step.undefined && "undefined"].filter(Boolean).join("; ");
  const summary = element("summary", "", code(`${arrow(step)} `), target, remark && element("span", "aside", remark));
  return element("details", "", summary, derivation(step.proof));
}

export function termForm(send: Send): HTMLElement {
  const input = element("input", "");
  input.placeholder = input.ariaLabel = "A closed term to step";
  const start = () => input.value.trim() && send({ kind: "start", term: input.value });
  input.addEventListener("keydown", (event) => event.key === "Enter" && start());
  return element("div", "form", input, button("primary", start, "Step"));
}

export function steps(trail: Visit[], failure: string | undefined, send: Send): HTMLElement {
  const last = trail.at(-1);
  const path = trail.flatMap(({ steps, via }, visit) => [
    via && code(` ${arrow(via)} `),
    visit < trail.length - 1 ? button("link", () => send({ kind: "back", visit }), steps.source) : element("b", "", code(steps.source)),
  ]);
  const isStuck = last?.steps.steps.length === 0 && !last.steps.shortfall;
  return element(
    "section",
    "steps",
    failure && prose("p", "failure", failure),
    last && element("p", "trail", ...path),
    last?.via && derivation(last.via.proof),
    ...(last?.steps.steps.map((step, number) => choice(step, number, send)) ?? []),
    isStuck && element("p", "aside", "No transitions."),
    last?.steps.shortfall && prose("p", "failure", `Cut short; ${last.steps.shortfall}.`),
  );
}
