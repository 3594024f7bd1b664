import { tree as call } from "../calls.ts";
import { downloads, hint, summary } from "./parts.ts";
import { picture } from "./picture.ts";
import { wholeOutput, type View } from "./view.ts";

export const tree: View = async (work, tools) => {
  const svg = wholeOutput(await tools.run(call(work, "svg")));
  if (svg === "") return [];
  return [
    summary(
      hint("The natural semantics. A large tree goes on in parts T1, T2, …"),
      downloads(tools, "tree", (format) => call(work, format)),
    ),
    picture(svg, "Derivation tree", "left"),
  ];
};
