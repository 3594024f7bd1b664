// For each view, the check that it shows what the native command line prints.

import assert from "node:assert/strict";
import type { ExploreAnswer, RunAnswer, State, TraceAnswer, VerifyAnswer } from "../../src/answers.ts";
import type { Workspace } from "../../src/workspace.ts";
import { native, type Printed } from "./native.ts";
import type { Visitor } from "./visitor.ts";

/** Opens a view and compares it. Gives whether the view takes the program. */
type Comparison = (visitor: Visitor, work: Workspace) => Promise<boolean>;

/** These limits are the ones that docs/playground.md gives. */
const [MEMORY, TREE_STEPS, STATES] = ["--max-memory=256", "--max-steps=2000", "--max-states=100000"];
/** Only a hang reaches this limit. */
export const AMPLE_SECONDS = "3600";

const ENDINGS = {
  finished: "Finished",
  failed: "Failed",
  discarded: "Discarded",
  limit: "Cut short",
  loops: "Loops for ever",
};
const VERDICTS = { proved: "Proved", refuted: "Refuted", "not-proved": "Not proved", unknown: "Unknown" };

export const result: Comparison = async (visitor, work) => {
  await visitor.press("#tab-result");
  const engine = work.engine ? [`--engine=${work.engine}`] : [];
  const printed = native(work, "run", ...engine, "--format=json");
  if (!(await isTaken(visitor, printed))) return false;
  const answer: RunAnswer = JSON.parse(printed.output);
  assert.equal(await visitor.verdict(), ENDINGS[answer.outcome]);
  assert.deepEqual(await visitor.state(), asShown({ ...answer.state, ...answer.arrays }));
  assert.equal(await visitor.text(".written"), answer.output);
  return true;
};

export const steps: Comparison = async (visitor, work) => {
  await visitor.press("#tab-steps");
  await visitor.choose("stepper", work.stepper);
  const printed = native(work, "trace", `--engine=${work.stepper}`, MEMORY, "--format=json");
  if (!(await isTaken(visitor, printed))) return false;
  const answer: TraceAnswer = JSON.parse(printed.output);
  const last = answer.steps.length;
  assert.equal(await visitor.verdict(), ENDINGS[answer.outcome]);

  // The list has a hundred steps at a time, and shows the start of each.
  const start = (text: string) => text.slice(0, 300);
  const configurations = [answer.start, ...answer.steps.map((step) => step.configuration)].map(start);
  assert.deepEqual((await visitor.texts(".sequence .text")).map(start), configurations.slice(0, 100));
  await visitor.press('[aria-label="Last step"]');
  assert.equal(await visitor.text("#place"), `${last} of ${last}`);
  assert.equal(start(await visitor.text("[aria-current] .text")), configurations[last]);
  assert.deepEqual(await visitor.state(), answer.steps.at(-1)?.state);
  assert.equal(await visitor.text(".written"), answer.steps.map((step) => step.output).join(""));
  return true;
};

export const tree: Comparison = async (visitor, work) => {
  await visitor.press("#tab-tree");
  const printed = native(work, "tree", TREE_STEPS, MEMORY, "--format=svg");
  if (!(await isTaken(visitor, printed))) return false;
  await showsImage(visitor, printed.output);
  return true;
};

export const graph: Comparison = async (visitor, work) => {
  await visitor.press("#tab-graph");
  const printed = native(work, "explore", STATES, MEMORY, "--format=json");
  if (!(await isTaken(visitor, printed))) return false;
  const answer: ExploreAnswer = JSON.parse(printed.output);
  assert.equal(await visitor.verdict(), answer.complete ? "Complete" : "Cut short");
  assert.equal((await visitor.texts(".endings .good")).length, answer.finals.length);
  await showsImage(visitor, native(work, "explore", STATES, MEMORY, "--format=svg").output);
  return true;
};

/** A program that comes with no sequence is given the start of its own trace. */
export const marking: Comparison = async (visitor, work) => {
  const sequence = work.sequence || native(work, "trace", "--max-steps=12").output || "<skip, []>";
  await visitor.press("#tab-marking");
  await visitor.page.fill("[name=sequence]", sequence);
  await visitor.press("#mark");
  const printed = native({ ...work, sequence }, "trace", "--check=sequence.txt", "--format=json");
  if (!(await isTaken(visitor, printed))) return false;
  const answer = JSON.parse(printed.output);
  const expected =
    answer.verdict === "wrong"
      ? `Wrongstep ${answer.step}: ${answer.reason}`
      : `${answer.complete ? "Right" : "Right so far"}${answer.steps} step`;
  assert.equal((await visitor.text(".verdict")).slice(0, expected.length), expected);
  return true;
};

/** The two have different versions of z3, so they may find different invariants and counterexamples. */
export const verify: Comparison = async (visitor, work) => {
  await visitor.choose("seconds", AMPLE_SECONDS);
  await visitor.press("#tab-verify");
  const printed = native(work, "verify", `--timeout=${AMPLE_SECONDS}`, "--format=json");
  if (!(await isTaken(visitor, printed))) return false;
  const answer: VerifyAnswer = JSON.parse(printed.output);
  assert.equal(await visitor.text("#no-solver"), "");
  assert.equal(await visitor.verdict(), VERDICTS[answer.verdict]);
  return true;
};

/** Checks the messages. If the command was refused, they must be all that the view shows. */
async function isTaken(visitor: Visitor, { output, messages }: Printed): Promise<boolean> {
  const plain = (text: string) => text.replaceAll("`", "");
  assert.deepEqual(
    (await visitor.texts("#messages .text")).map(plain),
    messages.map(({ message }) => plain(message)),
  );
  if (output === "") assert.deepEqual([messages.length > 0, await visitor.text("#view")], [true, ""]);
  return output !== "";
}

async function showsImage(visitor: Visitor, svg: string): Promise<void> {
  const isSame = await visitor.page
    .locator(".canvas svg")
    .evaluate(
      (shown, text) => shown.isEqualNode(new DOMParser().parseFromString(text, "image/svg+xml").firstChild),
      svg,
    );
  assert.ok(isSame, "the picture differs from the command line's");
}

function asShown(state: State): Record<string, string> {
  const text = (value: string | string[]) => (Array.isArray(value) ? `[${value.join(", ")}]` : value);
  return Object.fromEntries(Object.entries(state).map(([name, value]) => [name, text(value)]));
}
