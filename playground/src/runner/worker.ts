// Runs the command line, which is built for WASI, once for each job that it is sent.

import { Directory, File, OpenFile, PreopenDirectory, WASI, type Inode } from "@bjorn3/browser_wasi_shim";
import type { Message } from "../answers.ts";
import { SolverDevice } from "../solver/device.ts";
import { Capture } from "./capture.ts";
import type { Job, Outcome } from "./protocol.ts";

const MOST_OUTPUT = 8 << 20;
const MOST_OF_A_PICTURE = 64 << 20;

const encode = (text: string) => new TextEncoder().encode(text);

async function execute({ module, call, solver }: Job): Promise<Outcome> {
  const files = new Map<string, Inode>(
    Object.entries(call.files).map(([name, text]) => [name, new File(encode(text))]),
  );
  if (solver) files.set("dev", new Directory([["z3", new SolverDevice(solver)]]));
  const output = new Capture(call.args[0] === "run" ? MOST_OUTPUT : MOST_OF_A_PICTURE);
  const errors = new Capture(MOST_OF_A_PICTURE);
  const args = ["catawhile", "--message-format=json", ...call.args];
  const descriptors = [new OpenFile(new File(encode(call.input))), output, errors, new PreopenDirectory("/", files)];
  const wasi = new WASI(args, ["CATAWHILE_Z3=/dev/z3"], descriptors, { debug: false });

  // The shim measures arguments in UTF-16 units and then writes them as UTF-8, which overruns the buffer.
  wasi.wasiImport.args_sizes_get = (count: number, size: number) => {
    const memory = new DataView(wasi.inst.exports.memory.buffer);
    memory.setUint32(count, args.length, true);
    memory.setUint32(size, encode(args.join(" ")).length + 1, true);
    return 0;
  };

  try {
    const instance = await WebAssembly.instantiate(module, { wasi_snapshot_preview1: wasi.wasiImport });
    wasi.start(instance as unknown as Parameters<WASI["start"]>[0]);
  } catch (error) {
    return { output: "", isCut: false, messages: [crash(error, errors.text())] };
  }
  return { output: output.text(), isCut: output.isCut, messages: messagesIn(errors.text()) };
}

/** A wrong argument is reported before the format of messages is known, so that comes as plain text. */
function messagesIn(errors: string): Message[] {
  const lines = errors.split("\n").filter((line) => line !== "");
  if (lines.every((line) => line.startsWith("{"))) return lines.map((line) => JSON.parse(line));
  return [{ level: "error", message: (lines[0] ?? "").replace(/^error: /, ""), help: null, place: null }];
}

function crash(error: unknown, errors: string): Message {
  const message = errors.includes("memory allocation of")
    ? "the browser has too little memory for this"
    : /call stack|too much recursion/.test(String(error))
      ? "this is nested too deeply for the browser's stack"
      : `the run broke off: ${errors.trim() || error}`;
  return { level: "error", message, help: "the command line has more room than a browser", place: null };
}

addEventListener("message", async ({ data }: MessageEvent<Job>) => postMessage(await execute(data)));
