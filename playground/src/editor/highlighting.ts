// Colours for the usual spellings. It only guesses: the reader alone decides what a text means.

import { HighlightStyle, StreamLanguage, syntaxHighlighting, type StringStream } from "@codemirror/language";
import { tags } from "@lezer/highlight";

const words = (list: string) => new Set(list.split(/\s+/));

const KEYWORDS = words(`abort and before begin break call catch continue div do done downto elif else end endfor
  endif endwhile fi for fun function halt handle if in input int is let local loop mod nat not od or output par print
  proc procedure program protect raise read ref repeat res return skip then times to try until upto val var while
  write writeln`);
const SPECIFICATION = words("assert assume decreases ensures exists forall havoc invariant old requires variant");

interface State {
  /** What ends the comment that is open, if one is. */
  closer: string | undefined;
}

function token(stream: StringStream, state: State): string | null {
  if (state.closer === undefined) {
    if (stream.eatSpace()) return null;
    if (stream.match("/*")) state.closer = "*/";
    else if (stream.match("(*")) state.closer = "*)";
  }
  if (state.closer !== undefined) {
    if (stream.skipTo(state.closer) && stream.match(state.closer)) state.closer = undefined;
    else stream.skipToEnd();
    return "comment";
  }
  const startsLine = stream.pos === stream.string.search(/\S/);
  if (stream.match(/^\/\/.*/) || (startsLine && stream.match(/^(#|%|--).*/))) return "comment";
  if (stream.match(/^("([^"\\]|\\.)*"?|'[^']*'|“[^”]*”|‘[^’]*’)/)) return "string";
  if (stream.match(/^`[^`]*`/)) return null;
  if (stream.match(/^(0b[01]+|\d+)/)) return "number";
  if (stream.match(/^[\p{L}_][\p{L}\p{N}_]*'*/u)) {
    const word = stream.current();
    if (word === "true" || word === "false") return "number";
    return KEYWORDS.has(word) ? "keyword" : SPECIFICATION.has(word) ? "meta" : null;
  }
  stream.next();
  return null;
}

export const highlighting = [
  StreamLanguage.define<State>({
    startState: () => ({ closer: undefined }),
    token,
    languageData: { commentTokens: { line: "//" } },
  }),
  syntaxHighlighting(
    HighlightStyle.define([
      { tag: tags.keyword, class: "token-keyword" },
      { tag: tags.meta, class: "token-specification" },
      { tag: tags.number, class: "token-number" },
      { tag: tags.string, class: "token-string" },
      { tag: tags.comment, class: "token-comment" },
    ]),
  ),
];
