// The page's side of a worker that runs the command line.

import type { Call } from "../calls.ts";
import type { SolverLine } from "../solver/protocol.ts";
import type { Job, Outcome } from "./protocol.ts";

let compiled: Promise<WebAssembly.Module> | undefined;

/** Compiling from bytes works whatever type of content the host gives the file. */
async function compile(): Promise<WebAssembly.Module> {
  try {
    const response = await fetch("catawhile.wasm");
    if (!response.ok) throw new Error(`the host answered ${response.status}`);
    return await WebAssembly.compile(await response.arrayBuffer());
  } catch (error) {
    compiled = undefined;
    throw new Error(`catawhile.wasm could not be loaded: ${(error as Error).message}`);
  }
}

export class Runner {
  #idle: Worker | undefined;

  /** Aborting ends the worker, which stops any program at once. */
  async run(call: Call, signal: AbortSignal, solver?: SolverLine): Promise<Outcome> {
    const module = await (compiled ??= compile());
    signal.throwIfAborted();
    const worker = this.#idle ?? new Worker("runner.js");
    this.#idle = undefined;
    const { promise, resolve, reject } = Promise.withResolvers<Outcome>();
    const abort = () => reject(signal.reason);
    signal.addEventListener("abort", abort);
    worker.onmessage = ({ data }) => resolve(data);
    worker.onerror = (event) => reject(new Error(event.message ?? "runner.js could not be loaded"));
    worker.postMessage({ module, call, solver } satisfies Job, solver ? [solver.port] : []);
    try {
      const outcome = await promise;
      this.#keep(worker);
      return outcome;
    } catch (error) {
      worker.terminate();
      throw error;
    } finally {
      signal.removeEventListener("abort", abort);
    }
  }

  #keep(worker: Worker): void {
    this.#idle?.terminate();
    this.#idle = worker;
  }
}
