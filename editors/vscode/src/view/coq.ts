// The page of “Verify with Coq”.

import type { Certificate, CoqAction, CoqState, Stage, Verified } from "../protocol";
import { button, element, prose } from "./dom";

declare function acquireVsCodeApi(): { postMessage(action: CoqAction): void };

const REPORT_IT = "Coq should reject no proof that tss writes. Please report it, with the file.";

const host = acquireVsCodeApi();
const action = (kind: CoqAction, className: string, label: string) => button(className, () => host.postMessage(kind), label);
const title = element("h1", "");
const content = element("div", "");
content.role = "status";
// The buttons are made once, so that a report of progress takes neither their focus nor a click.
const open = action("open", "primary", "Open the Coq file");
const again = action("verify", "secondary", "Verify again");
const cancel = action("cancel", "secondary", "Cancel");

function sentence(text: string): string {
  return text.charAt(0).toUpperCase() + text.slice(1);
}

function progress({ message, percentage }: Stage): HTMLElement[] {
  const bar = element("progress", "");
  bar.ariaLabel = message;
  if (percentage) {
    bar.value = percentage / 100;
  }
  return [element("p", "", `${message}…`, percentage > 0 && element("span", "aside", `${percentage}%`)), bar];
}

/** The mark and the colour say whether the verdict is certified, be it that the property holds or that it fails. */
function card({ title, verdict, certified, summary }: Certificate): HTMLElement {
  return element(
    "section",
    `card ${certified ? "certified" : "uncertified"}`,
    element("h2", "", element("span", "mark", certified ? "✓" : "?"), ` ${title}: ${verdict}`),
    prose("p", "", `${sentence(summary)}.`),
  );
}

function outcome({ results, tally }: Verified, isStale = false): HTMLElement[] {
  const cards = [...results].sort((one, other) => Number(one.certified) - Number(other.certified)).map(card);
  return [
    ...(isStale ? [element("p", "notice", "This is from before your edits.")] : []),
    element(
      "div",
      isStale ? "stale" : "",
      element("p", "tally", tally),
      results.some(({ rejected }) => rejected) && element("p", "failure", REPORT_IT),
      ...cards,
    ),
  ];
}

function views({ stage, verified, failure, isStale }: CoqState): HTMLElement[] {
  if (stage) return progress(stage);
  if (verified) return outcome(verified, isStale);
  return [failure ? prose("p", "notice", sentence(failure)) : element("p", "aside", "Cancelled.")];
}

window.addEventListener("message", ({ data: state }: MessageEvent<CoqState>) => {
  title.textContent = state.file;
  content.replaceChildren(...views(state));
  open.hidden = !state.verified;
  again.hidden = Boolean(state.stage);
  cancel.hidden = !state.stage;
});
open.hidden = again.hidden = cancel.hidden = true;
document.body.append(title, content, element("p", "form", open, again, cancel));
host.postMessage("ready");
