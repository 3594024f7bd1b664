// The fields, menus and tabs. Each field has the name of the setting that it holds.

import { byId } from "./dom.ts";
import { CHOICES, type Workspace } from "./workspace.ts";

type Field = HTMLInputElement | HTMLTextAreaElement | HTMLSelectElement;

const fields = [...document.querySelectorAll<Field>("input[name], textarea[name], select[name]")];
const tabs = [...document.querySelectorAll<HTMLButtonElement>("[role=tab]")];

interface Listeners {
  /** For typing, which should not start a run. */
  edit(changes: Partial<Workspace>): void;
  open(changes: Partial<Workspace>): void;
}

export function listenToControls({ edit, open }: Listeners): void {
  for (const field of fields) {
    field.addEventListener("input", () =>
      (field instanceof HTMLSelectElement ? open : edit)({ [field.name]: field.value }),
    );
    if (field instanceof HTMLInputElement)
      field.addEventListener("keydown", (event) => event.key === "Enter" && open({}));
  }
  tabs.forEach((tab, index) => {
    tab.addEventListener("click", () => open({ view: CHOICES.view[index] ?? "result" }));
    // The arrows only move the focus, since to open a view can start a long run or a download.
    tab.addEventListener("keydown", (event) => {
      const next = { ArrowLeft: index - 1, ArrowRight: index + 1, Home: 0, End: -1 }[event.key];
      if (next === undefined || event.altKey) return;
      event.preventDefault();
      tabs.at(next % tabs.length)?.focus();
    });
  });
}

export function showInControls(work: Workspace): void {
  for (const field of fields) {
    const value = String(work[field.name as keyof Workspace]);
    if (field.value !== value) field.value = value;
  }
  for (const tab of tabs) {
    const isSelected = tab.id === `tab-${work.view}`;
    tab.setAttribute("aria-selected", String(isSelected));
    tab.tabIndex = isSelected ? 0 : -1;
  }
  byId("panel").setAttribute("aria-labelledby", `tab-${work.view}`);
  for (const part of document.querySelectorAll<HTMLElement>("[data-views]")) {
    part.hidden = !part.dataset.views?.split(" ").includes(work.view);
  }
  const dialect = [
    work.scope !== "static" && `${work.scope} scope`,
    work.numbers === "naturals" && "naturals",
    work.division === "truncate" && "truncating division",
    work.bodies && `${work.bodies} bodies`,
  ];
  byId("dialect-in-use").textContent = dialect.filter(Boolean).join(", ");
}
