// The stepper. The whole sequence is computed once, and then any of its configurations can be shown.

import type { Places, State, TraceAnswer } from "../answers.ts";
import { trace } from "../calls.ts";
import { button, element, fill, type Child } from "../dom.ts";
import { rangesIn } from "../offsets.ts";
import { machineSections } from "./machine.ts";
import { clipped, count, downloads, ENDINGS, outputSection, section, stateTable, summary, verdict } from "./parts.ts";
import { answerOf, type View } from "./view.ts";

/** The list shows the page of the sequence that has the current step. */
const PAGE = 100;

interface Row {
  configuration: string;
  places: Places;
  state: State;
  /** These two belong to the step that led here. */
  rules: string[];
  output: string;
}

export const steps: View = async (work, tools) => {
  const answer = answerOf<TraceAnswer>(await tools.run(trace(work, "json")));
  if (!answer) return [];
  const first = { configuration: answer.start, state: answer.states[0] ?? {}, rules: [], output: "" };
  const rows: Row[] = [first, ...answer.steps].map((row, index) => ({ ...row, places: answer.places[index]! }));
  const last = rows.length - 1;
  let current = 0;

  const [frame, place] = [element("div", { class: "frame" }), element("output", { id: "place" })];
  const list = element("ol", { class: "sequence box" });
  const slider = element("input", { type: "range", min: "0", max: String(last), "aria-label": "Step" });
  const moves = {
    Home: button("⇤", () => show(0), { "aria-label": "First step", title: "First step (Home)" }),
    ArrowLeft: button("← Back", () => show(current - 1)),
    ArrowRight: button("Forward →", () => show(current + 1), { class: "primary" }),
    End: button("⇥", () => show(last), { "aria-label": "Last step", title: "Last step (End)" }),
  };

  function show(step: number): void {
    current = Math.max(0, Math.min(last, step));
    slider.value = String(current);
    place.textContent = `${current} of ${last}`;
    fill(frame, frameOf(rows, current));
    const start = current - (current % PAGE);
    list.start = start;
    fill(
      list,
      rows.slice(start, start + PAGE).map((row, index) => listItem(row, start + index === current)),
    );
    list.querySelectorAll("li").forEach((item, index) => item.addEventListener("click", () => show(start + index)));
    requestAnimationFrame(() => {
      const item = list.children[current - start];
      if (item instanceof HTMLElement) list.scrollTop = item.offsetTop - list.clientHeight / 2;
    });
    tools.showStep(current, rows[current]!.places.source);
  }

  slider.addEventListener("input", () => show(slider.valueAsNumber));
  const controls = element(
    "div",
    { class: "controls", role: "group", "aria-label": "Steps" },
    ...Object.values(moves),
    slider,
    place,
  );
  controls.addEventListener("keydown", (event) => {
    if (event.target === slider || event.altKey || !Object.hasOwn(moves, event.key)) return;
    event.preventDefault();
    moves[event.key as keyof typeof moves].click();
  });
  show(work.step);

  const detail = `after ${count(last, "step")}${answer.reason ? `: ${answer.reason}` : ""}`;
  return [
    summary(
      verdict(ENDINGS[answer.outcome], detail),
      downloads(tools, "steps", (format) => trace(work, format)),
    ),
    controls,
    frame,
    section("Sequence", list),
  ];
};

function frameOf(rows: Row[], step: number): Child[] {
  const [before, row, next] = [rows[step - 1], rows[step]!, rows[step + 1]];
  const stateName = /s\d+(?=⟩?$)/.exec(row.configuration)?.[0] ?? "";
  const variables = section("State ", stateTable(row.state, before?.state));
  variables.firstElementChild?.append(element("span", { class: "name" }, stateName));
  const rules = element("p", { class: "next" }, next ? "Next: " : "No step follows.", next && ruleNames(next));
  const written = rows.slice(0, step + 1).map(({ output }) => output);
  const parts = row.places.code
    ? machineSections(row.configuration, row.places)
    : [section("Configuration", element("pre", { class: "box configuration" }, ...marked(row)), rules)];
  return [
    element("div", { class: row.places.code ? "columns machine" : "columns" }, ...parts, variables),
    outputSection(written.join("")),
  ];
}

function marked({ configuration, places }: Row): Child[] {
  if (!places.redex) return [clipped(configuration)];
  const { from, to } = rangesIn(configuration)(places.redex);
  return [
    clipped(configuration.slice(0, from)),
    element("mark", {}, clipped(configuration.slice(from, to))),
    clipped(configuration.slice(to)),
  ];
}

const ruleNames = ({ rules }: Row) => element("span", { class: "rule" }, rules.map((rule) => `[${rule}]`).join(" "));

function listItem(row: Row, isCurrent: boolean): HTMLElement {
  const text = element("span", { class: "text" }, clipped(row.configuration, 300));
  return element("li", isCurrent ? { "aria-current": "step" } : {}, element("div", {}, text, ruleNames(row)));
}
