import assert from "node:assert/strict";
import { readFile } from "node:fs/promises";
import { deflateSync } from "node:zlib";
import { CHOICES, TEXTS, type Workspace } from "../src/workspace.ts";
import { visit, type Visitor } from "./harness/visitor.ts";

/** What tests/stored/link.txt holds. No setting in it has its default. */
const STORED: Workspace = {
  program: '// Größe 😀\nread n;\ny := x - n;\nprint "</script>"\n',
  state: "x = 5, a = [3, 1]",
  input: "7",
  schedule: "LR",
  sequence: "<skip, [x -> 1]>\n=> [x -> 1]",
  view: "steps",
  engine: "natural",
  stepper: "am",
  rules: "fine",
  scope: "dynamic",
  numbers: "naturals",
  division: "truncate",
  bodies: "long",
  seconds: "300",
  step: 2,
};

const FIELDS = [...TEXTS, ...Object.keys(CHOICES)].filter((name) => name !== "program" && name !== "view");

/** The workspace, as the page shows it. */
async function shown(visitor: Visitor): Promise<unknown> {
  const fields = FIELDS.map(async (name) => [name, await visitor.page.inputValue(`[name=${name}]`)]);
  return {
    ...Object.fromEntries(await Promise.all(fields)),
    program: await visitor.program(),
    view: (await visitor.text("[aria-selected=true]")).toLowerCase(),
    step: parseInt(await visitor.text("#place")),
  };
}

const storedFragment = async () => (await readFile("../tests/stored/link.txt", "utf8")).trim();

visit("the stored link of version 1 opens", async (visitor) => {
  await visitor.follow(await storedFragment());
  assert.deepEqual(await shown(visitor), STORED);
  assert.deepEqual(await visitor.state(), { a: "[3, 1]", n: "7", x: "5", y: "0" });
});

visit(
  "a copied link opens with the program and every setting",
  async (visitor) => {
    await visitor.follow(await storedFragment());
    await visitor.type("read größe; skip");
    await visitor.page.fill("[name=input]", "8");
    await visitor.press("#run");
    await visitor.press(".controls .primary");
    await visitor.page.click("#share");
    await visitor.page.waitForSelector("text=The link is copied");
    const link = await visitor.page.evaluate(() => navigator.clipboard.readText());

    // The tab's own storage must not stand in for the link.
    const other = await visitor.inNewTab();
    await other.follow(new URL(link).hash);
    assert.match(link, /#v1=[\w-]+$/);
    assert.deepEqual(await shown(other), { ...STORED, program: "read größe; skip", input: "8", step: 1 });
  },
  { permissions: ["clipboard-read", "clipboard-write"] },
);

visit("a reload straight after typing loses nothing", async (visitor) => {
  await visitor.follow(await storedFragment());
  await visitor.type("y := 41 + 1");
  await visitor.page.reload();
  await visitor.settled();
  assert.deepEqual(await shown(visitor), { ...STORED, program: "y := 41 + 1", step: 0 });
});

visit("Back returns from an example to the user's own program", async (visitor) => {
  await visitor.follow();
  await visitor.type("mine := 1");
  await visitor.chooseExample("Swap");
  await visitor.page.goBack();
  await visitor.page.waitForSelector(".state th:text('mine')");
  assert.equal(await visitor.program(), "mine := 1");
});

visit("a bad link says what is wrong with it, and the page still works", async (visitor) => {
  const packed = (json: string) => `#v1=${deflateSync(json).toString("base64url")}`;
  for (const [fragment, reason] of [
    ["#top", /version mark/],
    ["#v2=abc", /it has version 2/],
    [(await storedFragment()).slice(0, -9), /cut short/],
    [packed(`{"program":"${" ".repeat(65 << 20)}"}`), /too large/],
    [packed("[]"), /no settings/],
    [packed('{"program":1}'), /its program is not text/],
    [packed('{"view":"constructor"}'), /its view/],
    [packed('{"step":-1}'), /its step/],
  ] as const) {
    await visitor.follow(fragment);
    assert.match(await visitor.text("#announcement"), reason);
    assert.equal((await visitor.state()).y, "120");
  }
});
