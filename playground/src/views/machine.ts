// The code and the stack of a configuration of AM, each as a list.

import type { Bytes, Places } from "../answers.ts";
import { element } from "../dom.ts";
import { rangesIn } from "../offsets.ts";
import { clipped, hint, section } from "./parts.ts";

export function machineSections(configuration: string, places: Places): HTMLElement[] {
  const range = rangesIn(configuration);
  const items = (bytes: Bytes | null) => {
    const { from, to } = range(bytes ?? [0, 0]);
    const text = configuration.slice(from, to);
    return text === "ε" ? [] : splitAtColons(text);
  };
  const list = (kind: string, texts: string[]) =>
    texts.length === 0
      ? hint("empty")
      : element(
          "ul",
          { class: `box ${kind}`, tabindex: "0" },
          ...texts.map((text) => element("li", {}, clipped(text, 2000))),
        );
  return [section("Code", list("code", items(places.code))), section("Stack", list("stack", items(places.stack)))];
}

/** A colon within brackets, a string or a quoted name does not end an item. */
function splitAtColons(text: string): string[] {
  const items = [""];
  let depth = 0;
  for (const [token] of text.matchAll(/"(?:[^"\\]|\\.)*"|`[^`]*`|./gs)) {
    depth += token === "(" ? 1 : token === ")" ? -1 : 0;
    if (token === ":" && depth === 0) items.push("");
    else items[items.length - 1] += token;
  }
  return items;
}
