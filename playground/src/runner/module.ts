// Fetches and compiles the command line, once for all workers.

import { XzReadableStream } from "xz-decompress";

const FILE = "catawhile.wasm.xz";

let compiled: Promise<WebAssembly.Module> | undefined;

/** After a failure, the next call tries again. */
export const commandLine = (): Promise<WebAssembly.Module> => (compiled ??= compile());

async function compile(): Promise<WebAssembly.Module> {
  try {
    const response = await fetch(FILE);
    if (!response.ok || !response.body) throw new Error(`the host answered ${response.status}`);
    return await WebAssembly.compile(await new Response(new XzReadableStream(response.body)).arrayBuffer());
  } catch (error) {
    compiled = undefined;
    throw new Error(`${FILE} could not be loaded: ${(error as Error).message}`);
  }
}
