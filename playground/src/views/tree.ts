import { tree as call } from "../calls.ts";
import { downloads, hint, picture, summary } from "./parts.ts";
import { wholeOutput, type View } from "./view.ts";

export const tree: View = async (work, tools) => {
  const svg = wholeOutput(await tools.run(call(work, "svg")));
  if (svg === "") return [];
  return [
    summary(
      hint("The natural semantics. Read it from the root, at the bottom."),
      downloads(tools, "tree", (format) => call(work, format)),
    ),
    picture(svg, "Derivation tree"),
  ];
};
