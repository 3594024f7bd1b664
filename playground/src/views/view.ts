import type { Bytes } from "../answers.ts";
import type { Call } from "../calls.ts";
import type { Child } from "../dom.ts";
import type { Outcome } from "../runner/protocol.ts";
import type { Workspace } from "../workspace.ts";

/** What the page lets a view do. */
export interface Tools {
  /** Makes a call. Its messages are shown above the view. */
  run(call: Call): Promise<Outcome>;
  /** The same with z3, or with the reason why that cannot be had. */
  runWithSolver(call: Call): Promise<Outcome & { noSolver: string | undefined }>;
  /** Saves what a call prints as a file. */
  download(call: Call, name: string): void;
  /** Changes the settings, and runs again. */
  open(changes: Partial<Workspace>): void;
  /** Notes the stepper's place, and marks that part of the program. */
  showStep(step: number, source: Bytes | null): void;
  goToLine(line: number): void;
}

export type View = (work: Workspace, tools: Tools) => Promise<Child[]>;

/** The JSON that a command printed. There is none if it was refused, and then its messages say why. */
export function answerOf<Answer>(outcome: Outcome): Answer | undefined {
  const output = wholeOutput(outcome);
  return output === "" ? undefined : JSON.parse(output);
}

export function wholeOutput({ output, isCut }: Outcome): string {
  if (isCut) throw new Error("the answer is too large for a page; the command line can write it to a file");
  return output;
}
