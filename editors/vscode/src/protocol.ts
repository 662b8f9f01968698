// What the server sends, and what the panel and its page say to each other.

export type Outcome = "holds" | "fails" | "unknown";

export const MARKS: Record<Outcome, string> = { holds: "✓", fails: "✗", unknown: "?" };

export interface Checked {
  uri: string;
  verdicts: { relation: string; property: string; verdict: Outcome }[];
  /** How many verdicts are still to come, while the check is under way. */
  pending?: number;
}

export interface Proof {
  rule: string;
  conclusion: string;
  premises: Proof[];
}

export interface Verdict {
  relation: string;
  property: string;
  numeral: string;
  checked: boolean;
  in_format: boolean;
  verdict: Outcome;
  reason: string;
  argument: string;
  /** An older server leaves out these three. */
  headline?: string;
  meaning?: string;
  words?: [string, string][];
  witness: { transitions: string[]; proofs: Proof[] } | null;
}

export interface Verdicts {
  verdicts: Verdict[];
  implications: [string, string][];
}

export interface Step {
  relation: string;
  label: string | null;
  target: string;
  constraints: string;
  undefined: boolean;
  closed: boolean;
  proof: Proof;
}

export interface Ran {
  term: string;
  notes: string[];
  shortfall: string;
}

export interface Steps {
  /** This is the index with its turnstile, or empty. An older server leaves it out. */
  prefix?: string;
  source: string;
  steps: Step[];
  shortfall: string;
}

/** One visited term, and the step that led to it. */
export interface Visit {
  steps: Steps;
  via?: Step;
}

export interface PanelState {
  file: string;
  verdicts?: Verdicts;
  failure?: string;
  /** Why the verdicts may no longer be those of the text. */
  stale?: string;
  trail: Visit[];
  stepFailure?: string;
}

export type PanelAction =
  | { kind: "ready" }
  | { kind: "start"; term: string }
  | { kind: "follow"; step: number }
  | { kind: "back"; visit: number };

/** What came of one verdict in Coq. */
export interface Certificate {
  title: string;
  verdict: Outcome;
  certified: boolean;
  /** Coq did not accept a script that tss expected to pass. */
  rejected: boolean;
  summary: string;
}

export interface Verified {
  results: Certificate[];
  tally: string;
  /** This is the Coq file. */
  text: string;
}

export interface Stage {
  message: string;
  percentage: number;
}

/** A verification that has no stage, result or failure was cancelled. */
export interface CoqState {
  file: string;
  stage?: Stage;
  verified?: Verified;
  failure?: string;
  isStale?: boolean;
}

export type CoqAction = "ready" | "verify" | "cancel" | "open";
