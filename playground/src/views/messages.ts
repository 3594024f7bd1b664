import type { Message } from "../answers.ts";
import { PROGRAM_FILE } from "../calls.ts";
import { button, element } from "../dom.ts";
import { clipped } from "./parts.ts";

/** An error, a warning or a note, with a button that leads to its place in the program. */
export function messageItem(
  { level, message, help, place }: Message,
  goTo: (line: number, column: number) => void,
): HTMLElement {
  const where =
    place &&
    (place.file === PROGRAM_FILE
      ? button(`line ${place.line}`, () => goTo(place.line, place.column), { class: "link" })
      : `line ${place.line} of the sequence`);
  return element(
    "li",
    { class: level },
    element("strong", {}, level),
    where && " at ",
    where,
    ": ",
    element("span", { class: "text" }, ...withCode(message)),
    help && element("div", { class: "help" }, ...withCode(help)),
  );
}

/** Messages put program text between backticks. */
function withCode(text: string): (Node | string)[] {
  const pieces = clipped(text, 2000).split(/(?<!`)`([^`]+)`(?!`)/);
  return pieces.map((piece, index) => (index % 2 === 1 ? element("code", {}, piece) : piece));
}
