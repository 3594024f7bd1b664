import type { Bytes } from "./answers.ts";

export interface Range {
  from: number;
  to: number;
}

/** Turns the command line's ranges, which count UTF-8 bytes, into ranges of a JavaScript string. */
export function rangesIn(text: string): (bytes: Bytes) => Range {
  const encoded = new TextEncoder().encode(text);
  const decoder = new TextDecoder("utf-8", { ignoreBOM: true });
  const isAscii = encoded.length === text.length;
  const index = (offset: number) => (isAscii ? offset : decoder.decode(encoded.subarray(0, offset)).length);
  return ([start, end]) => ({ from: index(start), to: index(end) });
}
