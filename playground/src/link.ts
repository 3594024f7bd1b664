// The fragment of a link: `#v1=`, then the workspace as JSON, compressed by zlib, in base64url.
// This is a stored format. Every later release must open what this one writes.

import { BLANK, toWorkspace, type Workspace } from "./workspace.ts";

const VERSION = "1";
/** A short link can expand a thousandfold, so the expansion is bounded. */
const MOST_BYTES = 64 << 20;

export async function toFragment(work: Workspace): Promise<string> {
  const changed = Object.entries(work).filter(([key, value]) => value !== BLANK[key as keyof Workspace]);
  const json = new Blob([JSON.stringify(Object.fromEntries(changed))]);
  const packed = await new Response(json.stream().pipeThrough(new CompressionStream("deflate"))).arrayBuffer();
  const base64 = btoa(Array.from(new Uint8Array(packed), (byte) => String.fromCharCode(byte)).join(""));
  return `#v${VERSION}=${base64.replaceAll("+", "-").replaceAll("/", "_").replaceAll("=", "")}`;
}

/** Throws an error that says what is wrong with the link. */
export async function fromFragment(fragment: string): Promise<Workspace> {
  const [, version, payload = ""] = /^#v(\d+)=(.*)$/s.exec(fragment) ?? [];
  if (version === undefined) throw new Error("it does not start with a version mark such as #v1=");
  if (version !== VERSION) throw new Error(`it has version ${version}, and this page reads version ${VERSION}`);
  let data: unknown;
  try {
    const binary = atob(payload.replaceAll("-", "+").replaceAll("_", "/"));
    data = await expand(Uint8Array.from(binary, (letter) => letter.charCodeAt(0))).json();
  } catch {
    throw new Error("it is cut short, damaged or too large");
  }
  return toWorkspace(data);
}

function expand(packed: Uint8Array<ArrayBuffer>): Response {
  let size = 0;
  const bounded = new TransformStream<Uint8Array, Uint8Array>({
    transform(chunk, output) {
      size += chunk.length;
      if (size > MOST_BYTES) throw new RangeError("the link is too large");
      output.enqueue(chunk);
    },
  });
  return new Response(new Blob([packed]).stream().pipeThrough(new DecompressionStream("deflate")).pipeThrough(bounded));
}
