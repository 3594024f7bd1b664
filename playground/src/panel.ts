// The panel that shows a view. It does one task at a time, and Stop ends that.

import type { Message } from "./answers.ts";
import { inShell, type Call } from "./calls.ts";
import { byId, element, fill } from "./dom.ts";
import type { Editor } from "./editor/editor.ts";
import { rangesIn } from "./offsets.ts";
import type { Outcome } from "./runner/protocol.ts";
import { Runner } from "./runner/runner.ts";
import { Solver } from "./solver/solver.ts";
import { graph } from "./views/graph.ts";
import { marking } from "./views/marking.ts";
import { messageItem } from "./views/messages.ts";
import { summary, verdict } from "./views/parts.ts";
import { result } from "./views/result.ts";
import { steps } from "./views/steps.ts";
import { tree } from "./views/tree.ts";
import { verify } from "./views/verify.ts";
import { wholeOutput, type Tools, type View } from "./views/view.ts";
import type { Workspace } from "./workspace.ts";

const VIEWS: Record<Workspace["view"], View> = { result, steps, tree, graph, marking, verify };

/** What the panel needs of the rest of the page. */
export interface Owner {
  editor: Editor;
  current(): Workspace;
  open(changes: Partial<Workspace>): void;
  noteStep(step: number): void;
  /** Takes the messages of a run of the program that is in the editor. */
  report(messages: Message[]): void;
}

export class Panel {
  readonly #runner = new Runner();
  readonly #solver = new Solver();
  readonly #owner: Owner;
  #task: AbortController | undefined;

  constructor(owner: Owner) {
    this.#owner = owner;
  }

  stop(): void {
    if (!this.#task) return;
    this.#task.abort();
    this.#task = undefined;
    this.#setBusy(undefined);
    if (byId("view").childElementCount === 0) fill(byId("view"), [summary(verdict(["doubt", "Stopped"]))]);
  }

  markStale(): void {
    byId("panel").classList.add("stale");
  }

  show(work: Workspace): Promise<void> {
    return this.#perform(async (signal) => {
      byId("panel").classList.remove("stale");
      for (const id of ["view", "messages", "command"]) fill(byId(id), []);
      this.#owner.editor.mark(undefined);
      const content = await VIEWS[work.view](work, this.#tools(work, signal));
      signal.throwIfAborted();
      fill(byId("view"), content);
    });
  }

  /** Makes a call that leaves the view as it is, and passes on its output unless it was refused. */
  withOutput(call: Call, use: (output: string) => void): Promise<void> {
    return this.#perform(async (signal) => {
      const outcome = await (call.args[0] === "verify" ? this.#verify(call, signal) : this.#runner.run(call, signal));
      if (outcome.output === "") this.#showMessages(outcome.messages);
      else use(wholeOutput(outcome));
    });
  }

  async #perform(task: (signal: AbortSignal) => Promise<void>): Promise<void> {
    this.#task?.abort();
    const { signal } = (this.#task = new AbortController());
    this.#setBusy("Running…");
    try {
      await task(signal);
    } catch (error) {
      if (!signal.aborted)
        this.#showMessages([{ level: "error", message: (error as Error).message, help: null, place: null }]);
    }
    if (signal.aborted) return;
    this.#task = undefined;
    this.#setBusy(undefined);
  }

  #tools(work: Workspace, signal: AbortSignal): Tools {
    const { editor, current, open, noteStep, report } = this.#owner;
    const inProgram = rangesIn(work.program);
    const isUnchanged = () => current().program === work.program;
    const shown = async <Result extends Outcome>(call: Call, running: Promise<Result>) => {
      byId("command").textContent = inShell(call);
      const outcome = await running;
      signal.throwIfAborted();
      this.#showMessages(outcome.messages);
      if (isUnchanged()) report(outcome.messages);
      return outcome;
    };
    return {
      run: (call) => shown(call, this.#runner.run(call, signal)),
      runWithSolver: (call) => shown(call, this.#verify(call, signal)),
      download: (call, name) => void this.withOutput(call, (output) => save(output, name)),
      open,
      showStep(step, source) {
        noteStep(step);
        editor.mark(source && isUnchanged() ? inProgram(source) : undefined);
      },
      goToLine: (line) => editor.goTo(line),
    };
  }

  async #verify(call: Call, signal: AbortSignal): Promise<Outcome & { noSolver: string | undefined }> {
    if (!this.#solver.isLoaded) this.#setBusy("Loading the solver z3…");
    const line = await this.#solver.connect(signal);
    signal.throwIfAborted();
    this.#setBusy("Verifying…");
    if (typeof line === "string") return { ...(await this.#runner.run(call, signal)), noSolver: line };
    return { ...(await this.#runner.run(call, signal, line)), noSolver: undefined };
  }

  #showMessages(messages: Message[]): void {
    fill(
      byId("messages"),
      messages.map((message) => messageItem(message, (line, column) => this.#owner.editor.goTo(line, column))),
    );
  }

  #setBusy(activity: string | undefined): void {
    byId("panel").setAttribute("aria-busy", String(activity !== undefined));
    byId("activity").textContent = activity ?? "";
    byId("stop").setAttribute("aria-disabled", String(activity === undefined));
  }
}

function save(content: string, name: string): void {
  const href = URL.createObjectURL(new Blob([content]));
  element("a", { href, download: name }).click();
  // Some browsers read the URL only after the click has returned.
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}
