// z3 as a device for the verifier. src/logic/smt/device.rs is the other end of it.

import { Fd, Inode, wasi } from "@bjorn3/browser_wasi_shim";
import { AWAITED, BROKEN, HEADER_BYTES, REPLY_BYTES, type Request, type SolverLine } from "./protocol.ts";

/** A read is answered within milliseconds. After this long, the other worker is taken to be dead. */
const LONGEST_SILENCE_MS = 60_000;

export class SolverDevice extends Inode {
  #sessions = 0;
  readonly #line: SolverLine;

  constructor(line: SolverLine) {
    super();
    this.#line = line;
  }

  override path_open() {
    return { ret: wasi.ERRNO_SUCCESS, fd_obj: new OpenSolver(this.#line, this.#sessions++) };
  }

  override stat() {
    return new wasi.Filestat(this.ino, wasi.FILETYPE_CHARACTER_DEVICE, 0n);
  }
}

class OpenSolver extends Fd {
  readonly #line: SolverLine;
  readonly #session: number;

  constructor(line: SolverLine, session: number) {
    super();
    this.#line = line;
    this.#session = session;
  }

  override fd_write(data: Uint8Array) {
    this.#post({ kind: "write", session: this.#session, script: new TextDecoder().decode(data) });
    return { ret: wasi.ERRNO_SUCCESS, nwritten: data.length };
  }

  override fd_read(size: number) {
    const header = new Int32Array(this.#line.mailbox, 0, 1);
    Atomics.store(header, 0, AWAITED);
    this.#post({ kind: "read", session: this.#session, size: Math.min(size, REPLY_BYTES) });
    // The notice of an earlier reply can arrive late, and wake this wait before its own reply is there.
    while (Atomics.wait(header, 0, AWAITED, LONGEST_SILENCE_MS) === "ok");
    const length = Atomics.load(header, 0);
    if (length === AWAITED || length === BROKEN) return { ret: wasi.ERRNO_IO, data: new Uint8Array() };
    const data = new Uint8Array(this.#line.mailbox, HEADER_BYTES, length).slice();
    return { ret: length === 0 ? wasi.ERRNO_AGAIN : wasi.ERRNO_SUCCESS, data };
  }

  override fd_close() {
    this.#post({ kind: "close", session: this.#session });
    return wasi.ERRNO_SUCCESS;
  }

  #post(request: Request): void {
    this.#line.port.postMessage(request);
  }
}
