// Shares one z3 among several sessions.
//
// The verifier asks a question in several ways at once, and takes the first answer. z3 for the
// browser evaluates one script at a time, and cannot pause. So when another session is waiting, a
// script that has had its turn is interrupted. It starts again later, with a turn twice as long.

import type { Context, Z3 } from "./z3.ts";

const FIRST_TURN_MS = 250;
const TICK_MS = 10;

export class Session {
  /** The scripts since the last reset. The first `answered` of them have had their output passed on. */
  scripts: string[] = [];
  answered = 0;
  /** If there is one, it has evaluated exactly the scripts that were answered. */
  context: Context | undefined;
  turnMs = FIRST_TURN_MS;
  isClosed = false;
  readonly print: (output: string) => void;

  constructor(print: (output: string) => void) {
    this.print = print;
  }
}

export class Scheduler {
  readonly #z3: Z3;
  /** In the order of their turns. */
  readonly #waiting = new Set<Session>();
  #isWorking = false;

  constructor(z3: Z3) {
    this.#z3 = z3;
  }

  submit(session: Session, script: string): void {
    session.scripts.push(script);
    this.#enqueue(session);
  }

  /** Its context is freed in a turn too, since z3 must not be called while it evaluates. */
  close(session: Session): void {
    session.isClosed = true;
    this.#enqueue(session);
  }

  #enqueue(session: Session): void {
    this.#waiting.add(session);
    if (!this.#isWorking) void this.#work();
  }

  async #work(): Promise<void> {
    this.#isWorking = true;
    // Iteration over a set also visits what is added meanwhile.
    for (const session of this.#waiting) {
      this.#waiting.delete(session);
      if (session.isClosed) this.#dropContext(session);
      else await this.#takeTurn(session);
    }
    this.#isWorking = false;
  }

  async #takeTurn(session: Session): Promise<void> {
    const script = session.scripts[session.answered];
    if (script === undefined) return;
    const replay = session.context === undefined ? session.scripts.slice(0, session.answered) : [];
    const context = (session.context ??= this.#z3.open());

    const end = performance.now() + session.turnMs;
    let isInterrupted = false;
    // An interrupt is lost if it comes between two commands, so it is repeated.
    const watch = setInterval(() => {
      const othersWait = [...this.#waiting].some((other) => other !== session && !other.isClosed);
      isInterrupted ||= session.isClosed || (othersWait && performance.now() > end);
      if (isInterrupted) this.#z3.interrupt(context);
    }, TICK_MS);
    let output = "";
    try {
      for (const each of [...replay, script]) {
        if (!isInterrupted) output = await this.#z3.evaluate(context, each);
      }
    } catch (error) {
      output = `(error ${JSON.stringify(String(error))})\n`;
    } finally {
      clearInterval(watch);
    }

    if (isInterrupted) {
      this.#dropContext(session);
      session.turnMs *= 2;
    } else {
      session.answered += 1;
      session.print(output);
    }
    if (session.answered < session.scripts.length) this.#waiting.add(session);
  }

  #dropContext(session: Session): void {
    if (session.context !== undefined) this.#z3.close(session.context);
    session.context = undefined;
  }
}
