// How the worker that runs the verifier talks to the worker that has z3.
//
// The verifier cannot return to its event loop while it runs. So it posts each request, and after a
// read it sleeps until the reply is in shared memory.

export interface SolverLine {
  port: MessagePort;
  /** A 32-bit header, and then the bytes of a reply. */
  mailbox: SharedArrayBuffer;
}

export type Request = { session: number } & (
  { kind: "write"; script: string } | { kind: "read"; size: number } | { kind: "close" }
);

export const HEADER_BYTES = 4;
export const REPLY_BYTES = 1 << 16;

/** The header is one of these, or else the number of bytes in the reply, which may be 0. */
export const AWAITED = -1;
export const BROKEN = -2;

/** What the solver's worker tells the page. */
export type Status = { isReady: true } | { isReady: false; why: string };
