// The page's side of a worker that runs the command line.

import type { Call } from "../calls.ts";
import type { SolverLine } from "../solver/protocol.ts";
import { commandLine } from "./module.ts";
import type { Job, Outcome } from "./protocol.ts";

export class Runner {
  #idle: Worker | undefined;

  /** Aborting ends the worker, which stops any program at once. */
  async run(call: Call, signal: AbortSignal, solver?: SolverLine): Promise<Outcome> {
    const module = await commandLine();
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
