import type { RunAnswer } from "../answers.ts";
import { run } from "../calls.ts";
import { downloads, ENDINGS, outputSection, section, stateTable, summary, verdict } from "./parts.ts";
import { answerOf, type View } from "./view.ts";

export const result: View = async (work, tools) => {
  const outcome = await tools.run(run(work, "json"));
  if (outcome.isCut) {
    return [
      summary(verdict(ENDINGS.limit, "the output and the state are more than a page can hold")),
      outputSection(startOfOutput(outcome.output)),
    ];
  }
  const answer = answerOf<RunAnswer>(outcome);
  if (!answer) return [];
  return [
    summary(
      verdict(ENDINGS[answer.outcome]),
      downloads(tools, "result", (format) => run(work, format), ["text"]),
    ),
    outputSection(answer.output),
    section(
      answer.outcome === "finished" ? "Final state" : "State at that point",
      stateTable({ ...answer.state, ...answer.arrays }),
    ),
  ];
};

/** The output comes first in the JSON, so its start can be read even if the rest is missing. */
function startOfOutput(json: string): string {
  const [, start = ""] = /^\{"output":"((?:[^"\\]|\\u.{4}|\\[^u]){0,10000})/.exec(json) ?? [];
  return start && `${JSON.parse(`"${start}"`)}…`;
}
