// The panel's page.

import type { PanelAction, PanelState, Verdict, Verdicts } from "../protocol";
import { diagram, isOfThePaper } from "./diagram";
import { button, element, prose } from "./dom";
import { steps, termForm } from "./stepper";
import { checkedCard, forgetFolds, keyOf, uncheckedRow } from "./verdict";

interface Choice {
  relation?: string;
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

function reveal(verdict: Verdict): void {
  const fold = document.getElementById(keyOf(verdict));
  if (fold instanceof HTMLDetailsElement) {
    fold.open = true;
    fold.querySelector("summary")?.focus({ preventScroll: true });
    (fold.closest(".card") ?? fold).scrollIntoView({ block: "nearest" });
  }
}

function relationTab(name: string, isShown: boolean): HTMLElement {
  const choose = () => {
    host.setState({ relation: name });
    draw();
  };
  const tab = button("tab", choose, name);
  tab.ariaPressed = String(isShown);
  return tab;
}

function verdictViews({ verdicts, implications }: Verdicts): HTMLElement[] {
  if (verdicts.length === 0) {
    return [element("p", "aside", "The file has no transition rules.")];
  }
  const relations = [...new Set(verdicts.map(({ relation }) => relation))];
  const relation = relations.find((name) => name === host.getState()?.relation) ?? relations[0];
  const own = verdicts.filter((verdict) => verdict.relation === relation && isOfThePaper(verdict));
  const checked = verdicts.filter((verdict) => verdict.checked);
  const holds = ({ verdict }: Verdict) => Number(verdict === "holds");
  return [
    ...checked.sort((one, other) => holds(one) - holds(other)).map(checkedCard),
    element("h2", "quiet", "Other properties, for comparison"),
    element("p", "aside", "Nothing is wrong if these do not hold. In the diagram, each implies those below it."),
    element("nav", "", ...(relations.length > 1 ? relations.map((name) => relationTab(name, name === relation)) : [])),
    diagram(own, implications, reveal),
    ...own.filter((verdict) => !verdict.checked).map(uncheckedRow),
  ];
}

function draw(): void {
  if (!state) {
    return;
  }
  const { file, verdicts, failure, stale } = state;
  const waiting = prose("p", failure ? "notice" : "aside", failure ?? "Checking…");
  top.replaceChildren(
    element("h1", "", file),
    ...(verdicts && stale ? [element("p", "notice", stale)] : []),
    verdicts ? element("div", stale ? "stale" : "", ...verdictViews(verdicts)) : waiting,
  );
  bottom.replaceChildren(steps(state.trail, state.stepFailure, send));
}

window.addEventListener("message", (event: MessageEvent<PanelState>) => {
  const position = ({ trail, stepFailure }: PanelState) => JSON.stringify([trail.map(({ steps }) => steps.source), stepFailure]);
  const hasStepped = position(event.data) !== position(state ?? { file: "", trail: [] });
  if (event.data.file !== state?.file) {
    forgetFolds();
  }
  state = event.data;
  draw();
  if (hasStepped) {
    bottom.scrollIntoView({ block: "nearest" });
  }
});
document.body.append(top, element("h2", "", "Run"), termForm(send), bottom);
send({ kind: "ready" });
