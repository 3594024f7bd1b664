import type { State, VerifyAnswer } from "../answers.ts";
import { verify as call } from "../calls.ts";
import { button, element } from "../dom.ts";
import {
  clipped,
  downloads,
  leftOut,
  ROWS_SHOWN,
  section,
  stateTable,
  summary,
  valueText,
  verdict,
  type Tone,
} from "./parts.ts";
import { answerOf, type Tools, type View } from "./view.ts";

const VERDICTS: Record<VerifyAnswer["verdict"], [Tone, string]> = {
  proved: ["good", "Proved"],
  refuted: ["bad", "Refuted"],
  "not-proved": ["doubt", "Not proved"],
  unknown: ["doubt", "Unknown"],
};
const TONES = { valid: "good", fails: "bad", open: "doubt" } as const;

export const verify: View = async (work, tools) => {
  const outcome = await tools.runWithSolver(call(work, "json"));
  const answer = answerOf<VerifyAnswer>(outcome);
  if (!answer) return [];
  const { noSolver } = outcome;
  // The command line's advice on a missing solver is for a terminal.
  const reason = noSolver && answer.verdict === "unknown" ? "no counterexample was found" : answer.reason;
  const isProved = answer.verdict === "proved";
  return [
    noSolver &&
      element(
        "p",
        { class: "notice", id: "no-solver" },
        `The solver z3 is not available: ${noSolver}. Runs can still find a counterexample.`,
      ),
    summary(
      verdict(VERDICTS[answer.verdict], reason),
      isProved && downloads(tools, "proof", (format) => call(work, format)),
    ),
    answer.counterexample && counterexample({ ...answer.counterexample, ...answer.arrays }, answer, tools),
    answer.inferred.length > 0 && section(isProved ? "Inferred" : "Guessed", inferred(answer, tools)),
    answer.outline && section("Proof outline", outline(answer.outline)),
    answer.obligations.length > 0 &&
      section("Obligations", obligations(answer, tools), leftOut(answer.obligations.length, "obligation")),
  ];
};

function counterexample(start: State, { input = [], schedule = "" }: VerifyAnswer, tools: Tools): HTMLElement {
  const written = (name: string) => (/^[a-z]\d*$/i.test(name) ? name : `\`${name.replaceAll("`", "``")}\``);
  const state = Object.entries(start).map(([name, value]) => `${written(name)} = ${valueText(value)}`);
  const replay = () =>
    tools.open({ view: "result", engine: "", state: state.join(", "), input: input.join(" "), schedule });
  return section("Counterexample", stateTable(start), element("p", {}, button("Run from this state", replay)));
}

const lineLink = (line: number | null, tools: Tools) =>
  line !== null && button(`line ${line}`, () => tools.goToLine(line), { class: "link" });

function inferred(answer: VerifyAnswer, tools: Tools): HTMLElement {
  const items = answer.inferred.slice(0, ROWS_SHOWN).map(({ line, invariant, variant }) => {
    const clauses = [invariant && `invariant ${invariant}`, variant && `variant ${variant}`].filter(Boolean);
    return element("li", {}, lineLink(line, tools), element("pre", {}, clipped(clauses.join("\n"))));
  });
  return element("ul", { class: "findings inferred" }, ...items);
}

function outline(text: string): HTMLElement {
  const lines = clipped(text.trimEnd()).split("\n");
  const shown = lines.map((line) => element("span", /^\s*[{[]/.test(line) ? { class: "rule" } : {}, `${line}\n`));
  return element("pre", { class: "box outline", tabindex: "0" }, ...shown);
}

function obligations(answer: VerifyAnswer, tools: Tools): HTMLElement {
  const items = answer.obligations
    .slice(0, ROWS_SHOWN)
    .map(({ goal, line, formula, status }) =>
      element(
        "li",
        {},
        element("span", { class: `badge ${TONES[status]}` }, status),
        " ",
        clipped(goal, 500),
        " ",
        lineLink(line, tools),
        element("pre", {}, clipped(formula, 2000)),
      ),
    );
  return element("ul", { class: "findings obligations" }, ...items);
}
