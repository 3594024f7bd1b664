// The calls of the command line that the page makes. This is all that it knows of the semantics.

import type { Workspace } from "./workspace.ts";

export interface Call {
  args: string[];
  files: Record<string, string>;
  input: string;
}

export type Format = "json" | "text" | "svg" | "latex" | "html";

export const PROGRAM_FILE = "program.while";
export const SEQUENCE_FILE = "sequence.txt";

/** A tab has less memory than a process, and a page cannot lay out as large a tree as a file holds. */
const MEMORY = "--max-memory=256";
const TREE_STEPS = "--max-steps=2000";
const STATES = "--max-states=100000";

export const run = (work: Workspace, format: Format): Call =>
  fromState(work, ["run", ...option("engine", work.engine), ...option("schedule", work.schedule)], format);

export const trace = (work: Workspace, format: Format): Call =>
  fromState(work, ["trace", `--engine=${work.stepper}`, ...option("schedule", work.schedule)], format);

export const tree = (work: Workspace, format: Format): Call =>
  fromState(work, ["tree", TREE_STEPS, ...option("schedule", work.schedule)], format);

export const explore = (work: Workspace, format: Format): Call =>
  fromState(work, ["explore", `--engine=${work.rules}`, STATES], format);

export function mark(work: Workspace): Call {
  const call = fromState(work, ["trace", `--engine=${work.rules}`, `--check=${SEQUENCE_FILE}`], "json");
  return { ...call, files: { ...call.files, [SEQUENCE_FILE]: work.sequence } };
}

export const verify = (work: Workspace, format: Format): Call =>
  onProgram(work, ["verify", "--outline", `--timeout=${work.seconds}`], format);

export const reformat = (work: Workspace): Call => onProgram(work, ["fmt"], "json");

/** Only `verify` reports mistakes in assertions. With no time, it reads the triple and stops. */
export const check = (work: Workspace): Call =>
  onProgram(work, work.view === "verify" ? ["verify", "--timeout=0"] : ["check", ...scope(work)], "json");

/** Cuts a field such as `x = 5, a = [3, 1]` into arguments. The command line judges each of them. */
export function bindings(state: string): string[] {
  return state.match(/(?:(?:`[^`]*`)+|[^\s,;=]+)\s*=\s*(?:\[[^\]]*\]|[^\s,;]*)|[^\s,;]+/g) ?? [];
}

/** The call as it would be typed into a POSIX shell. */
export function inShell({ args }: Call): string {
  const quoted = (word: string) => (/^[\w=.,-]+$/.test(word) ? word : `'${word.replaceAll("'", "'\\''")}'`);
  return ["catawhile", ...args.filter((arg) => !arg.startsWith("--format=")).map(quoted)].join(" ");
}

function fromState(work: Workspace, command: string[], format: Format): Call {
  const call = onProgram(work, [...command, ...scope(work)], format);
  const state = bindings(work.state).map((binding) => binding.replace(/\s*=\s*(?=[^=]*$)/, "="));
  const endOfOptions = state.some((binding) => binding.startsWith("-")) ? ["--"] : [];
  return { ...call, args: [...call.args, ...endOfOptions, ...state], input: work.input };
}

function onProgram(work: Workspace, command: string[], format: Format): Call {
  const dialect = [
    ...(work.numbers === "naturals" ? ["--naturals"] : []),
    ...option("division", work.division, "floor"),
    ...option("bodies", work.bodies),
  ];
  return {
    args: [...command, ...dialect, MEMORY, `--format=${format}`, PROGRAM_FILE],
    files: { [PROGRAM_FILE]: work.program },
    input: "",
  };
}

const scope = (work: Workspace) => option("scope", work.scope, "static");

const option = (name: string, value: string, usual = "") =>
  value.trim() === usual ? [] : [`--${name}=${value.trim()}`];
