// Keeps the work across a reload. The address holds it as a link, but follows the typing with a
// delay and cannot hold a vast program. So the tab's own storage also gets it as the page goes.

import { fromFragment, toFragment } from "./link.ts";
import { toWorkspace, type Workspace } from "./workspace.ts";

const KEY = `catawhile:${location.pathname}`;
/** Browsers limit how often a page may change its address. */
const DELAY_MS = 400;
/** Firefox refuses an address of over 1 MiB. */
const LONGEST_FRAGMENT = 1_000_000;

export class Session {
  #timer: ReturnType<typeof setTimeout> | undefined;
  /** The work that the address holds, or that it opened with. */
  #inAddress: Workspace;
  readonly #current: () => Workspace;

  constructor(current: () => Workspace) {
    this.#current = current;
    this.#inAddress = current();
    addEventListener("pagehide", () => this.#store());
    addEventListener("beforeunload", (event) => {
      if (!this.#store() && this.#inAddress !== current()) event.preventDefault();
    });
  }

  /** The work that this tab had at this address, or else that of the link. Throws if that is bad. */
  static async restore(): Promise<Workspace | undefined> {
    try {
      const stored = JSON.parse(sessionStorage.getItem(KEY) ?? "{}");
      if (stored.fragment === location.hash) return toWorkspace(stored.work);
    } catch {
      // Storage may be switched off, and then the link is all that there is.
    }
    return location.hash ? fromFragment(location.hash) : undefined;
  }

  changed(): void {
    clearTimeout(this.#timer);
    this.#timer = setTimeout(() => this.updateAddress(), DELAY_MS);
  }

  /** Drops a pending update, which would overwrite an address that the user has just gone to. */
  navigated(): void {
    clearTimeout(this.#timer);
  }

  /** Gives the link, unless the work is too large for one. */
  async updateAddress(): Promise<string | undefined> {
    const [work, before] = [this.#current(), location.hash];
    const fragment = await toFragment(work);
    const fits = fragment.length <= LONGEST_FRAGMENT;
    const link = location.href.replace(/#.*/s, "") + (fits ? fragment : "");
    if (location.hash === before) history.replaceState(null, "", link);
    if (fits) this.#inAddress = work;
    return fits ? link : undefined;
  }

  /** Leaves the present work in the history, so that Back returns to it. */
  async startAnew(): Promise<void> {
    await this.updateAddress();
    history.pushState(null, "", location.href);
  }

  #store(): boolean {
    try {
      sessionStorage.removeItem(KEY);
      sessionStorage.setItem(KEY, JSON.stringify({ fragment: location.hash, work: this.#current() }));
      return true;
    } catch {
      return false;
    }
  }
}
