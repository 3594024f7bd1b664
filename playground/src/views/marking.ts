import type { MarkAnswer } from "../answers.ts";
import { mark } from "../calls.ts";
import { element } from "../dom.ts";
import { clipped, count, hint, ROWS_SHOWN, section, summary, verdict } from "./parts.ts";
import { answerOf, type View } from "./view.ts";

export const marking: View = async (work, tools) => {
  if (work.sequence.trim() === "") {
    return [
      hint(
        "Type the program's derivation sequence, with one configuration on each line. Rule names such as [comp-2] are optional.",
      ),
    ];
  }
  const answer = answerOf<MarkAnswer>(await tools.run(mark(work)));
  switch (answer?.verdict) {
    case undefined:
      return [];
    case "unknown":
      return [summary(verdict(["doubt", "Unknown"], answer.reason))];
    case "right": {
      const rest = answer.complete ? "the sequence is complete" : "the sequence goes on";
      return [
        summary(
          verdict(["good", answer.complete ? "Right" : "Right so far"], `${count(answer.steps, "step")}; ${rest}`),
        ),
      ];
    }
    case "wrong": {
      const written = work.sequence.split(/\r\n?|\n/)[answer.line - 1] ?? "";
      const right = answer.right
        .slice(0, ROWS_SHOWN)
        .map(({ rules, configuration }) =>
          element(
            "pre",
            { class: "box right" },
            clipped(configuration),
            "  ",
            element("span", { class: "rule" }, rules.map((rule) => `[${rule}]`).join(" ")),
          ),
        );
      return [
        summary(verdict(["bad", "Wrong"], `step ${answer.step}: ${answer.reason}`)),
        section(`Line ${answer.line} has`, element("pre", { class: "box wrong" }, clipped(written.trim()))),
        right.length > 0 && section("The rules give", ...right),
      ];
    }
  }
};
