import type { ExploreAnswer, State } from "../answers.ts";
import { explore } from "../calls.ts";
import { button, element } from "../dom.ts";
import { clipped, count, downloads, hint, leftOut, ROWS_SHOWN, section, summary, valueText, verdict } from "./parts.ts";
import { picture } from "./picture.ts";
import { answerOf, wholeOutput, type View } from "./view.ts";

export const graph: View = async (work, tools) => {
  const found = answerOf<ExploreAnswer>(await tools.run(explore(work, "json")));
  if (!found) return [];
  const canvas = picture(wholeOutput(await tools.run(explore(work, "svg"))), "State graph", "middle");

  // A schedule holds only for the rules that it was found with.
  const replay = (schedule: string) => tools.open({ view: "steps", stepper: work.rules, schedule });
  for (const node of canvas.querySelectorAll<SVGElement>("[data-schedule]")) {
    node.addEventListener("click", () => replay(node.dataset.schedule ?? ""));
  }
  const ending = (text: string, tone: string, schedule: string | null) =>
    schedule !== null &&
    button(text, () => replay(schedule), { class: tone, title: `Replay the schedule ${clipped(schedule, 60)}` });
  const { finals, fail, loop } = found.schedules;
  const endings = element(
    "div",
    { class: "endings" },
    ...found.finals.slice(0, ROWS_SHOWN).map((state, index) => ending(stateText(state), "good", finals[index] ?? "")),
    ending("can fail", "bad", fail),
    ending("can loop", "doubt", loop),
  );

  const size = count(found.configurations, "configuration") + determinism(found);
  return [
    summary(
      verdict(found.complete ? ["good", "Complete"] : ["doubt", "Cut short"], size),
      downloads(tools, "graph", (format) => explore(work, format)),
    ),
    section(
      "How it can end",
      endings,
      leftOut(found.finals.length, "final state"),
      hint(
        endings.childElementCount > 0
          ? "Choose one, here or in the graph, to replay its schedule."
          : "No ending was found.",
      ),
    ),
    canvas,
  ];
};

function stateText(state: State): string {
  const entries = Object.entries(state).map(([name, value]) => `${name} ↦ ${valueText(value)}`);
  return clipped(`[${entries.join(", ")}]`, 200);
}

function determinism(found: ExploreAnswer): string {
  if (found.strongly_deterministic) return "; strongly deterministic";
  if (found.weakly_deterministic === null) return "";
  return found.weakly_deterministic ? "; weakly deterministic" : "; not deterministic";
}
