// The native command line, which the page's results must equal. Its arguments are put together here
// and not by src/calls.ts, so that a mistake there is found too.

import { spawnSync } from "node:child_process";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import type { Message } from "../../src/answers.ts";
import type { Workspace } from "../../src/workspace.ts";

export interface Printed {
  /** It is empty if the command was refused. */
  output: string;
  messages: Message[];
}

/** Runs a command on the program. One that runs the program also gets the state and the input. */
export function native(work: Workspace, command: string, ...options: string[]): Printed {
  const takesState = !["check", "fmt", "verify"].includes(command) && work.state !== "";
  const state = takesState ? work.state.split(/, (?=\S+ = )/).map((binding) => binding.replace(" = ", "=")) : [];
  const args = [command, "program.while", ...state, ...options, "--message-format=json"];
  const { stdout, stderr } = inFolder(work, binary(), args);
  const lines = stderr.split("\n").filter((line) => line !== "");
  return { output: stdout, messages: lines.map((line) => JSON.parse(line)) };
}

/** What a line for the shell prints. */
export function typedInShell(work: Workspace, line: string): string {
  return inFolder(work, "sh", ["-c", `catawhile() { "$0" "$@"; }; ${line}`, binary()]).stdout;
}

function binary(): string {
  if (!process.env.CATAWHILE) throw new Error("CATAWHILE is not set: run the tests with playground/test");
  return process.env.CATAWHILE;
}

function inFolder(work: Workspace, program: string, args: string[]): { stdout: string; stderr: string } {
  const cwd = mkdtempSync(join(tmpdir(), "catawhile-"));
  try {
    writeFileSync(join(cwd, "program.while"), work.program);
    writeFileSync(join(cwd, "sequence.txt"), work.sequence);
    const ended = spawnSync(program, args, { cwd, input: work.input, encoding: "utf8", maxBuffer: Infinity });
    // A command that reads no input may end before the input is written.
    if (ended.error && ended.status === null) throw ended.error;
    return ended;
  } finally {
    rmSync(cwd, { recursive: true });
  }
}
