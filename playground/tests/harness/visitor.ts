// One visitor to the playground, with a browser profile and a host of their own.

import assert from "node:assert/strict";
import { readFile } from "node:fs/promises";
import { after, test, type TestContext } from "node:test";
import type { Browser, BrowserContextOptions, Page } from "playwright-core";
import { toFragment } from "../../src/link.ts";
import { BLANK, type Workspace } from "../../src/workspace.ts";
import { launch } from "./chromium.ts";
import { startHost, type Host } from "./host.ts";

/** Only a hang takes this long. */
const AMPLE_MS = 300_000;

let browser: Promise<Browser> | undefined;
after(async () => (await browser)?.close());

type Act = (visitor: Visitor, context: TestContext) => Promise<void>;

/** A test, which also fails if the page throws, opens a dialog or calls another site. */
export function visit(name: string, act: Act, options?: BrowserContextOptions): void {
  test(name, async (testContext) => {
    const context = await (await (browser ??= launch())).newContext(options);
    const host = await startHost();
    const faults: string[] = [];
    context.setDefaultTimeout(AMPLE_MS);
    context.on("weberror", (error) => faults.push(String(error.error())));
    context.on("console", (line) => line.text().includes("Content Security Policy") && faults.push(line.text()));
    context.on("request", (request) => request.url().startsWith(host.url) || faults.push(request.url()));
    context.on("dialog", (dialog) => {
      faults.push(`a dialog: ${dialog.message()}`);
      void dialog.accept();
    });
    try {
      await act(new Visitor(await context.newPage(), host), testContext);
      assert.deepEqual(faults, []);
    } finally {
      await context.close();
      host.close();
    }
  });
}

export const workspace = (settings: Partial<Workspace>): Workspace => ({ ...BLANK, ...settings });

export class Visitor {
  readonly page: Page;
  readonly host: Host;

  constructor(page: Page, host: Host) {
    this.page = page;
    this.host = host;
  }

  /** Loads the page afresh, as a link from elsewhere does. */
  async follow(fragment = ""): Promise<void> {
    await this.page.goto("about:blank");
    await this.page.goto(this.host.url + fragment);
    await this.settled();
  }

  async open(work: Workspace): Promise<void> {
    await this.follow(await toFragment(work));
  }

  /** The first verification reloads the page to isolate it. This gets that out of the way. */
  async openIsolated(): Promise<void> {
    await this.open(workspace({ program: "skip", view: "verify" }));
  }

  async inNewTab(): Promise<Visitor> {
    return new Visitor(await this.page.context().newPage(), this.host);
  }

  /** Waits until the view has its result. */
  async settled(): Promise<void> {
    await this.page.waitForSelector('#panel[aria-busy="false"]');
  }

  async press(selector: string): Promise<void> {
    await this.page.locator(selector).dispatchEvent("click");
    await this.settled();
  }

  async choose(setting: keyof Workspace, value: string): Promise<void> {
    await this.page.selectOption(`[name=${setting}]`, value, { force: true });
    await this.settled();
  }

  async chooseExample(name: string): Promise<void> {
    // The page saves the old work first, so the new one is there only once the view is drawn again.
    await this.page.evaluate(() => document.getElementById("panel")?.setAttribute("aria-busy", "true"));
    await this.page.selectOption("#examples", name);
    await this.settled();
  }

  /** Replaces the program, as typing does. */
  async type(program: string): Promise<void> {
    await this.page.focus(".cm-content");
    await this.page.keyboard.press("ControlOrMeta+A");
    await this.page.keyboard.insertText(program);
  }

  texts(selector: string): Promise<string[]> {
    return this.page.locator(selector).allTextContents();
  }

  async text(selector: string): Promise<string> {
    return (await this.texts(selector)).join("");
  }

  async program(): Promise<string> {
    return (await this.texts(".cm-line")).join("\n");
  }

  verdict(): Promise<string> {
    return this.text(".verdict .badge");
  }

  /** The table of variables in the view. */
  async state(): Promise<Record<string, string | undefined>> {
    const [names, values] = await Promise.all([this.texts(".state th"), this.texts(".state th + td")]);
    return Object.fromEntries(names.map((name, index) => [name, values[index]]));
  }

  async download(format: string): Promise<string> {
    const [file] = await Promise.all([
      this.page.waitForEvent("download"),
      this.press(`[aria-label="Download as ${format}"]`),
    ]);
    return readFile(await file.path(), "utf8");
  }
}
