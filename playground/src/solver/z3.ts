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

export async function loadZ3(onAbort: (why: unknown) => void): Promise<Z3> {
  const locateFile = (name: string) => new URL(`z3/${name}`, location.href).href;
  importScripts(locateFile("z3-built.js"));
  const { Z3: api } = await init(initZ3, { locateFile, mainScriptUrlOrBlob: locateFile("z3-built.js"), onAbort });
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
    evaluate: (context, script) => api.eval_smtlib2_string(context, script),
    interrupt: (context) => api.interrupt(context),
    close: (context) => api.del_context(context),
  };
}
