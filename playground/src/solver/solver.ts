// The page's side of the worker that has z3. Nothing of z3 is fetched until it is first needed.

import { isolate } from "./isolation.ts";
import { HEADER_BYTES, REPLY_BYTES, type SolverLine, type Status } from "./protocol.ts";

/** A broken worker is kept this long, so that it can answer the verifier's next read. */
const LAST_WORDS_MS = 60_000;

export class Solver {
  #worker: Worker | undefined;

  get isLoaded(): boolean {
    return this.#worker !== undefined;
  }

  /** Gives a line for one verification, or the reason why z3 cannot be had. Aborting ends z3. */
  async connect(signal: AbortSignal): Promise<SolverLine | string> {
    if (!(await isolate(signal))) {
      return "it needs cross-origin isolation, which this browser or host does not give the page";
    }
    const worker = this.#worker ?? (await this.#load(signal));
    if (typeof worker === "string") return `it could not be loaded (${worker})`;
    signal.addEventListener("abort", () => this.#end(worker));

    const { port1, port2 } = new MessageChannel();
    const mailbox = new SharedArrayBuffer(HEADER_BYTES + REPLY_BYTES);
    worker.postMessage({ port: port1, mailbox } satisfies SolverLine, [port1]);
    return { port: port2, mailbox };
  }

  async #load(signal: AbortSignal): Promise<Worker | string> {
    signal.throwIfAborted();
    const worker = new Worker("solver.js");
    const status = await new Promise<Status>((resolve) => {
      signal.addEventListener("abort", () => resolve({ isReady: false, why: "stopped" }));
      worker.onerror = (event) => resolve({ isReady: false, why: event.message ?? "solver.js is missing" });
      worker.onmessage = ({ data }) => resolve(data);
    });
    if (!status.isReady) {
      worker.terminate();
      signal.throwIfAborted();
      return status.why;
    }
    // Any later message says that z3 has broken down. The worker must still tell the verifier so.
    worker.onmessage = () => {
      if (this.#worker === worker) this.#worker = undefined;
      setTimeout(() => worker.terminate(), LAST_WORDS_MS);
    };
    return (this.#worker = worker);
  }

  #end(worker: Worker): void {
    worker.terminate();
    if (this.#worker === worker) this.#worker = undefined;
  }
}
