// The pieces that several views are made of.

import type { Ending, State } from "../answers.ts";
import type { Call, Format } from "../calls.ts";
import { button, element, type Child } from "../dom.ts";
import type { Tools } from "./view.ts";

export type Tone = "good" | "bad" | "doubt";

/** Laying out much more text than this would freeze the page. */
const LETTERS_SHOWN = 20_000;
export const ROWS_SHOWN = 500;

export const ENDINGS: Record<Ending, [Tone, string]> = {
  finished: ["good", "Finished"],
  failed: ["bad", "Failed"],
  discarded: ["doubt", "Discarded"],
  limit: ["doubt", "Cut short"],
  loops: ["doubt", "Loops for ever"],
};

export const count = (number: number, noun: string) =>
  `${number.toLocaleString("en")} ${noun}${number === 1 ? "" : "s"}`;

export function clipped(text: string, most = LETTERS_SHOWN): string {
  return text.length <= most ? text : `${text.slice(0, most)}… (${count(text.length - most, "more character")})`;
}

export const valueText = (value: string | string[]) => (Array.isArray(value) ? `[${value.join(", ")}]` : value);

export const section = (title: string, ...content: Child[]) =>
  element("section", {}, element("h2", {}, title), ...content);

export const hint = (...content: Child[]) => element("p", { class: "hint" }, ...content);

/** Says how many of a list's items were left out, if any were. */
export const leftOut = (length: number, noun: string) =>
  length > ROWS_SHOWN && hint(`and ${count(length - ROWS_SHOWN, `more ${noun}`)}`);

export function verdict([tone, word]: [Tone, string], detail?: string | null): HTMLElement {
  return element(
    "p",
    { class: "verdict" },
    element("strong", { class: `badge ${tone}` }, word),
    detail && element("span", {}, clipped(detail)),
  );
}

export const summary = (...content: Child[]) => element("div", { class: "summary" }, ...content);

/** A table of the variables. Those that differ from `before` stand out, beside their old values. */
export function stateTable(state: State, before = state): HTMLElement {
  const entries = Object.entries(state).sort(([a], [b]) => (a < b ? -1 : 1));
  if (entries.length === 0) return hint("There are no variables.");
  const most = Math.max(200, LETTERS_SHOWN / entries.length) | 0;
  const rows = entries.slice(0, ROWS_SHOWN).map(([name, value]) => {
    const now = valueText(value);
    const old = Object.hasOwn(before, name) ? valueText(before[name] ?? "") : undefined;
    return element(
      "tr",
      {},
      element("th", { scope: "row" }, clipped(name, most)),
      element("td", now === old ? {} : { class: "changed" }, clipped(now, most)),
      now !== old && old !== undefined && element("td", { class: "was" }, `was ${clipped(old, most)}`),
    );
  });
  return element("div", {}, element("table", { class: "state" }, ...rows), leftOut(entries.length, "variable"));
}

export const outputSection = (output: string) =>
  output !== "" && section("Output", element("pre", { class: "box written" }, clipped(output)));

const FILES = { svg: ["SVG", "svg"], latex: ["LaTeX", "tex"], html: ["HTML", "html"], text: ["Text", "txt"] } as const;

export function downloads(
  tools: Tools,
  name: string,
  call: (format: Format) => Call,
  formats: (keyof typeof FILES)[] = ["svg", "latex", "html"],
): HTMLElement {
  const buttons = formats.map((format) => {
    const [label, extension] = FILES[format];
    return button(`↓ ${label}`, () => tools.download(call(format), `${name}.${extension}`), {
      "aria-label": `Download as ${label}`,
    });
  });
  return element("div", { class: "downloads" }, ...buttons);
}
