// The panel's page.

import type { PanelAction, PanelState, Verdict, Verdicts } from "../protocol";
import { diagram, isOfThePaper, otherProperties, reason } from "./diagram";
import { button, element, prose } from "./dom";
import { steps, termForm } from "./stepper";

interface Choice {
  relation?: string;
  property?: string;
}

declare function acquireVsCodeApi(): {
  postMessage(action: PanelAction): void;
  getState(): Choice | undefined;
  setState(choice: Choice): void;
};

const host = acquireVsCodeApi();
const send = (action: PanelAction) => host.postMessage(action);
const top = element("div", "");
const bottom = element("div", "");
let state: PanelState | undefined;

function choose(change: Choice): void {
  host.setState({ ...host.getState(), ...change });
  draw();
  document.getElementById(change.property ?? "")?.focus();
}

function verdictViews({ verdicts, implications }: Verdicts): HTMLElement[] {
  const choice = host.getState() ?? {};
  const relations = [...new Set(verdicts.map(({ relation }) => relation))];
  const relation = relations.find((name) => name === choice.relation) ?? relations[0];
  const own = verdicts.filter((verdict) => verdict.relation === relation);
  const chosen = own.find(({ property }) => property === choice.property) ?? own.find(({ checked }) => checked) ?? own[0];
  if (!chosen) {
    return [element("p", "aside", "The file has no transition rules.")];
  }
  const tabs = relations.map((name) => {
    const tab = button("tab", () => choose({ relation: name }), name);
    tab.ariaPressed = String(name === relation);
    return tab;
  });
  const show = ({ property }: Verdict) => choose({ property });
  return [
    element("nav", "", ...(tabs.length > 1 ? tabs : [])),
    diagram(own.filter(isOfThePaper), implications, chosen, show),
    element("p", "aside legend", "Each property implies those below it. Checked ones are underlined."),
    otherProperties(own.filter((verdict) => !isOfThePaper(verdict)), chosen, show),
    reason(chosen),
  ];
}

function draw(): void {
  if (!state) {
    return;
  }
  const waiting = prose("p", state.failure ? "failure" : "aside", state.failure ?? "Checking…");
  top.replaceChildren(element("h1", "", state.file), ...(state.verdicts ? verdictViews(state.verdicts) : [waiting]));
  bottom.replaceChildren(steps(state.trail, state.stepFailure, send));
}

window.addEventListener("message", (event: MessageEvent<PanelState>) => {
  const position = ({ trail, stepFailure }: PanelState) => JSON.stringify([trail.map(({ steps }) => steps.source), stepFailure]);
  const hasStepped = position(event.data) !== position(state ?? { file: "", trail: [] });
  state = event.data;
  draw();
  if (hasStepped) {
    bottom.scrollIntoView({ block: "nearest" });
  }
});
document.body.append(top, element("h2", "", "Run"), termForm(send), bottom);
send({ kind: "ready" });
