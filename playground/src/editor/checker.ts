// Looks for errors and warnings as the user types. It has its own worker, so a run does not delay it.

import type { Message } from "../answers.ts";
import { check } from "../calls.ts";
import { Runner } from "../runner/runner.ts";
import type { Workspace } from "../workspace.ts";

const DELAY_MS = 250;

export class Checker {
  readonly #runner = new Runner();
  readonly #report: (messages: Message[]) => void;
  #latest = new AbortController();

  constructor(report: (messages: Message[]) => void) {
    this.#report = report;
  }

  /** Only the latest request is reported. */
  request(work: Workspace): void {
    this.#latest.abort();
    const { signal } = (this.#latest = new AbortController());
    setTimeout(async () => {
      // If the command line cannot be loaded, the view says so.
      const outcome = await this.#runner.run(check(work), signal).catch(() => undefined);
      if (outcome && !signal.aborted) this.#report(outcome.messages);
    }, DELAY_MS);
  }
}
