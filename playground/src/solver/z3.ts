// The little of z3's API that is needed to evaluate SMT-LIB.

import { init, type Z3_context } from "z3-solver/build/low-level/index.js";

/** The script z3-built.js defines this. It starts its threads from its own URL, so it is not bundled. */
declare const initZ3: unknown;
declare function importScripts(url: string): void;

/** The same limit as the command line gives z3, in MiB. */
const MEMORY = "1024";

export type Context = Z3_context;

export interface Z3 {
  open(): Context;
  /** Gives what the script prints. Only one evaluation may be under way at a time. */
  evaluate(context: Context, script: string): Promise<string>;
  interrupt(context: Context): void;
  close(context: Context): void;
}

/** What Emscripten exports under the package's own wrappers. */
interface Exports {
  HEAPU8: Uint8Array;
  _malloc(size: number): number;
  _free(address: number): void;
  _async_Z3_eval_smtlib2_string(context: Context, script: number): void;
  async_call(start: () => void): Promise<string>;
}

export async function loadZ3(onAbort: (why: unknown) => void): Promise<Z3> {
  const locateFile = (name: string) => new URL(`z3/${name}`, location.href).href;
  importScripts(locateFile("z3-built.js"));
  const { Z3: api, em } = await init(initZ3, { locateFile, mainScriptUrlOrBlob: locateFile("z3-built.js"), onAbort });
  return {
    open() {
      // `set-option` changes parameters that all contexts share.
      api.global_param_reset_all();
      api.global_param_set("memory_max_size", MEMORY);
      const config = api.mk_config();
      const context = api.mk_context_rc(config);
      api.del_config(config);
      return context;
    },
    evaluate: (context, script) => evaluate(em, context, script),
    interrupt: (context) => api.interrupt(context),
    close: (context) => api.del_context(context),
  };
}

/**
 * The package's `eval_smtlib2_string` leaves the script on a stack that is reused while another
 * thread still reads it, which garbles the script. So this keeps it on the heap until the end.
 */
async function evaluate(exports: Exports, context: Context, script: string): Promise<string> {
  const bytes = new TextEncoder().encode(`${script}\0`);
  const address = exports._malloc(bytes.length);
  if (address === 0) throw new Error("z3 has no memory left");
  try {
    exports.HEAPU8.set(bytes, address);
    return await exports.async_call(() => exports._async_Z3_eval_smtlib2_string(context, address));
  } finally {
    exports._free(address);
  }
}
