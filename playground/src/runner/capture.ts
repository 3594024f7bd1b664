import { ConsoleStdout, wasi } from "@bjorn3/browser_wasi_shim";

/** An output stream that keeps what is written. When it is full it acts as a closed pipe. */
export class Capture extends ConsoleStdout {
  isCut = false;
  #room: number;
  #text = "";
  readonly #decoder = new TextDecoder();

  constructor(room: number) {
    super(() => {});
    this.#room = room;
  }

  /** It is no terminal, so the command line neither colours its output nor starts a spinner. */
  override fd_fdstat_get() {
    return { ret: wasi.ERRNO_SUCCESS, fdstat: new wasi.Fdstat(wasi.FILETYPE_UNKNOWN, 0) };
  }

  override fd_write(data: Uint8Array) {
    this.#text += this.#decoder.decode(data.subarray(0, this.#room), { stream: true });
    this.isCut ||= data.length > this.#room;
    this.#room = Math.max(0, this.#room - data.length);
    return this.isCut ? { ret: wasi.ERRNO_PIPE, nwritten: 0 } : { ret: wasi.ERRNO_SUCCESS, nwritten: data.length };
  }

  text(): string {
    return this.#text;
  }
}
