// What the page and the worker that runs the command line say to each other.

import type { Message } from "../answers.ts";
import type { Call } from "../calls.ts";
import type { SolverLine } from "../solver/protocol.ts";

export interface Job {
  module: WebAssembly.Module;
  call: Call;
  solver: SolverLine | undefined;
}

export interface Outcome {
  /** Standard output. It is empty if the command was refused. */
  output: string;
  /** Whether the command wrote more than a page can hold, and was stopped there. */
  isCut: boolean;
  messages: Message[];
}
