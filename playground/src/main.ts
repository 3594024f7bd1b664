// Holds the workspace, and connects the parts of the page to it.

import type { Message } from "./answers.ts";
import { reformat } from "./calls.ts";
import { listenToControls, showInControls } from "./controls.ts";
import { byId, element, fill } from "./dom.ts";
import { Checker } from "./editor/checker.ts";
import { Editor } from "./editor/editor.ts";
import { EXAMPLES, OPENING } from "./examples.ts";
import { fromFragment } from "./link.ts";
import { Panel } from "./panel.ts";
import { Session } from "./session.ts";
import { setUpTheme } from "./theme.ts";
import { messageItem } from "./views/messages.ts";
import type { Workspace } from "./workspace.ts";

setUpTheme(byId("theme"));

let work = (await Session.restore().catch(reportBadLink)) ?? OPENING;
/** What the checker and the latest run have said about the program in the editor. */
let problems: Record<"check" | "run", Message[]> = { check: [], run: [] };

const session = new Session(() => work);
const editor = new Editor(byId("editor"), work.program, (program) => edit({ program }));
const checker = new Checker((messages) => report({ check: messages }));
const panel = new Panel({
  editor,
  current: () => work,
  open,
  noteStep(step) {
    if (step === work.step) return;
    work = { ...work, step };
    session.changed();
  },
  report: (messages) => report({ run: messages }),
});
const examples = byId<HTMLSelectElement>("examples");

function edit(changes: Partial<Workspace>): void {
  work = { ...work, step: 0, ...changes };
  problems = { check: [], run: [] };
  session.changed();
  checker.request(work);
  panel.markStale();
  showExampleName();
}

function open(changes: Partial<Workspace>): void {
  edit(changes);
  show();
}

function show(): void {
  editor.setText(work.program);
  showInControls(work);
  showExampleName();
  void panel.show(work);
}

function showExampleName(): void {
  examples.value = EXAMPLES.find((example) => example.work.program === work.program)?.name ?? "";
}

function report(found: Partial<typeof problems>): void {
  problems = { ...problems, ...found };
  const distinct = new Map([...problems.check, ...problems.run].map((message) => [JSON.stringify(message), message]));
  editor.underline([...distinct.values()]);
  fill(
    byId("problems"),
    problems.check.map((message) => messageItem(message, (line, column) => editor.goTo(line, column))),
  );
}

function announce(...content: (Node | string)[]): void {
  fill(byId("announcement-text"), content);
  byId("announcement").hidden = content.length === 0;
}

function reportBadLink(error: Error): undefined {
  announce(`This link cannot be opened: ${error.message}.`);
}

async function share(): Promise<void> {
  const link = await session.updateAddress();
  if (!link) return announce("The program is too large for a link.");
  try {
    await navigator.clipboard.writeText(link);
    announce("The link is copied. It has the program and all of its settings.");
  } catch {
    announce("Copy this link: ", element("input", { readonly: "", value: link, "aria-label": "Link" }));
    byId("announcement").querySelector("input")?.select();
  }
}

function format(): void {
  const { program } = work;
  void panel.withOutput(reformat(work), (json) => {
    // What was typed while the formatter ran must not be overwritten.
    if (work.program === program) open({ program: JSON.parse(json).text });
  });
}

for (const topic of new Set(EXAMPLES.map((example) => example.topic))) {
  const options = EXAMPLES.filter((example) => example.topic === topic).map(({ name }) => element("option", {}, name));
  examples.append(element("optgroup", { label: topic }, ...options));
}
examples.addEventListener("change", async () => {
  const chosen = EXAMPLES.find(({ name }) => name === examples.value);
  if (!chosen) return;
  await session.startAnew();
  announce();
  open(chosen.work);
});

listenToControls({ edit, open });
for (const id of ["run", "rerun", "mark"]) byId(id).addEventListener("click", () => open({}));
byId("stop").addEventListener("click", () => panel.stop());
byId("format").addEventListener("click", format);
byId("share").addEventListener("click", share);
byId("dismiss").addEventListener("click", () => announce());
addEventListener("keydown", (event) => {
  if (event.key === "Enter" && (event.ctrlKey || event.metaKey)) open({});
  else if (event.key === "Escape") panel.stop();
  else if (event.code === "KeyF" && event.altKey && event.shiftKey) format();
  else return;
  event.preventDefault();
});
// Two entries of the history can have the same fragment, and then only this event tells of the move.
addEventListener("popstate", async () => {
  session.navigated();
  announce();
  const linked = location.hash ? await fromFragment(location.hash).catch(reportBadLink) : undefined;
  if (linked) open(linked);
});

checker.request(work);
show();
