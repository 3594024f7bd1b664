// The JSON that the command line prints, as far as the page reads it. docs/cli.md has all of it.

export type Bytes = [start: number, end: number];
export type State = Record<string, string | string[]>;
export type Ending = "finished" | "failed" | "discarded" | "limit" | "loops";

export interface Message {
  level: "error" | "warning" | "note";
  message: string;
  help: string | null;
  place: { file: string; line: number; column: number; bytes: Bytes } | null;
}

export interface RunAnswer {
  outcome: Ending;
  state: State;
  arrays?: State;
  output: string;
  reason?: string;
}

export interface Places {
  source: Bytes | null;
  redex: Bytes | null;
  code: Bytes | null;
  stack: Bytes | null;
}

export interface TraceAnswer {
  outcome: Ending;
  reason?: string;
  start: string;
  states: State[];
  steps: { rules: string[]; configuration: string; state: State; output: string }[];
  places: Places[];
}

export interface ExploreAnswer {
  finals: State[];
  complete: boolean;
  configurations: number;
  strongly_deterministic: boolean | null;
  weakly_deterministic: boolean | null;
  schedules: { finals: string[]; fail: string | null; loop: string | null };
}

export type MarkAnswer =
  | { verdict: "right"; steps: number; complete: boolean }
  | {
      verdict: "wrong";
      step: number;
      line: number;
      reason: string;
      right: { rules: string[]; configuration: string }[];
    }
  | { verdict: "unknown"; reason: string };

export interface VerifyAnswer {
  verdict: "proved" | "refuted" | "not-proved" | "unknown";
  reason: string | null;
  line: number | null;
  outline: string | null;
  counterexample?: State;
  arrays?: State;
  input?: string[];
  schedule?: string;
  obligations: { goal: string; line: number | null; formula: string; status: "valid" | "fails" | "open" }[];
  inferred: { line: number | null; invariant: string | null; variant: string | null }[];
}
