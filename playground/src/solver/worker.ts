// Hosts z3, and serves each line that the page hands over.

import { BROKEN, HEADER_BYTES, type Request, type SolverLine, type Status } from "./protocol.ts";
import { Scheduler, Session } from "./scheduler.ts";
import { loadZ3 } from "./z3.ts";

/** How long a read waits for output. The verifier checks its deadline between reads. */
const PATIENCE_MS = 10;

let isBroken = false;

function breakDown(why: unknown): void {
  isBroken = true;
  postMessage({ isReady: false, why: String(why) } satisfies Status);
}

/** What the verifier takes for one solver: a session, and the output that has not been read. */
class Connection {
  unread = new Uint8Array();
  onOutput: (() => void) | undefined;
  readonly session = new Session((output) => {
    const added = new TextEncoder().encode(output);
    const all = new Uint8Array(this.unread.length + added.length);
    all.set(this.unread);
    all.set(added, this.unread.length);
    this.unread = all;
    this.onOutput?.();
  });
}

function serve({ port, mailbox }: SolverLine, scheduler: Scheduler): void {
  const connections = new Map<number, Connection>();
  const header = new Int32Array(mailbox, 0, 1);

  function close(id: number): void {
    const connection = connections.get(id);
    if (connection) scheduler.close(connection.session);
    connections.delete(id);
  }

  async function read(connection: Connection, size: number): Promise<void> {
    if (connection.unread.length === 0) {
      await new Promise<void>((resolve) => {
        connection.onOutput = resolve;
        setTimeout(resolve, PATIENCE_MS);
      });
    }
    const reply = connection.unread.subarray(0, size);
    connection.unread = connection.unread.subarray(size);
    new Uint8Array(mailbox, HEADER_BYTES).set(reply);
    Atomics.store(header, 0, isBroken ? BROKEN : reply.length);
    Atomics.notify(header, 0);
  }

  port.onmessage = ({ data: request }: MessageEvent<Request>) => {
    // A new session is a surer reset than z3's own, and has nothing to replay after an interrupt.
    if (request.kind === "close" || (request.kind === "write" && request.script === "(reset)")) {
      return close(request.session);
    }
    const connection = connections.get(request.session) ?? new Connection();
    connections.set(request.session, connection);
    if (request.kind === "write") scheduler.submit(connection.session, request.script);
    else void read(connection, request.size);
  };
}

addEventListener("unhandledrejection", (event) => breakDown(event.reason));
addEventListener("error", (event) => breakDown(event.message));

loadZ3(breakDown).then((z3) => {
  const scheduler = new Scheduler(z3);
  addEventListener("message", ({ data }: MessageEvent<SolverLine>) => serve(data, scheduler));
  postMessage({ isReady: true } satisfies Status);
}, breakDown);
