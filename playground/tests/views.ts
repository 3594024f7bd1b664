import assert from "node:assert/strict";
import { EXAMPLES, OPENING } from "../src/examples.ts";
import { CHOICES } from "../src/workspace.ts";
import * as compare from "./harness/compare.ts";
import { native, typedInShell } from "./harness/native.ts";
import { visit, workspace } from "./harness/visitor.ts";

visit("every engine agrees with the command line", async (visitor) => {
  await visitor.follow();
  for (const engine of CHOICES.engine) {
    await visitor.choose("engine", engine);
    assert.ok(await compare.result(visitor, { ...OPENING, engine }), engine);
    assert.equal((await visitor.text("#command")).includes(`--engine=${engine}`), engine !== "");
  }
});

visit("the scope and the dialect change the result", async (visitor) => {
  const scopes = EXAMPLES.find(({ name }) => name === "Scope rules")?.work.program;
  const unclear = "while x > 0 do x := x - 1; y := y + 1";
  for (const [setting, settings, results] of [
    ["scope", { program: scopes }, { static: "5", mixed: "10", dynamic: "6" }],
    ["numbers", { program: "y := 1 - 3" }, { integers: "-2", naturals: "0" }],
    ["division", { program: "y := -7 / 2" }, { floor: "-4", truncate: "-3" }],
    ["bodies", { program: unclear, state: "x = 3" }, { short: "1", long: "3" }],
  ] as const) {
    await visitor.open(workspace(settings));
    for (const [value, y] of Object.entries(results)) {
      await visitor.choose(setting, value);
      assert.equal((await visitor.state()).y, y, `${setting} ${value}`);
    }
  }
});

visit("the stepper marks the source and the variables that changed", async (visitor) => {
  const forward = () => visitor.press(".controls .primary");
  const marks = async () => [await visitor.text(".redex"), await visitor.text(".changed")];
  await visitor.open(workspace({ program: "ö:=7;  y:=ö+2", view: "steps" }));
  assert.deepEqual(await marks(), ["ö:=7", ""]);
  await forward();
  assert.deepEqual(await marks(), ["y:=ö+2", "7"]);

  await visitor.choose("stepper", "fine");
  assert.match(await visitor.text("#command"), /--engine=fine/);

  await visitor.choose("stepper", "am");
  for (let step = 0; step < 4; step++) await forward();
  assert.deepEqual(await visitor.texts(".code li"), ["ADD", "STORE-y"]);
  assert.deepEqual(await visitor.texts(".stack li"), ["7", "2"]);
  assert.equal(await visitor.text(".redex"), "ö+2");
});

visit("a final state of the graph replays its schedule", async (visitor) => {
  await visitor.follow();
  for (const selector of [".endings button", ".canvas .final"]) {
    const reached: unknown[] = [];
    for (let index = 0; index < 3; index++) {
      await visitor.chooseExample("A race");
      await visitor.page.locator(selector).nth(index).click();
      await visitor.settled();
      await visitor.press('[aria-label="Last step"]');
      reached.push((await visitor.state()).x);
    }
    assert.deepEqual(reached.sort(), ["1", "3", "4"]);
  }
});

visit("a wide picture shrinks, until its full size is asked for", async (visitor) => {
  await visitor.open({ ...OPENING, view: "tree" });
  const image = visitor.page.locator(".canvas svg");
  const scale = async () => Number((await image.boundingBox())?.width) / Number(await image.getAttribute("width"));
  assert.ok((await scale()) < 1);
  await visitor.page.click("text=Full size");
  assert.equal(await scale(), 1);
});

visit("a wrong sequence is right once it is mended", async (visitor) => {
  await visitor.follow();
  await visitor.chooseExample("A sequence to mark");
  assert.match(await visitor.text(".verdict"), /^Wrongstep 2: x should be 7, not 5/);
  const written = await visitor.page.inputValue("[name=sequence]");
  await visitor.page.fill("[name=sequence]", written.replace("z, [x -> 5", "z, [x -> 7"));
  await visitor.press("#mark");
  assert.equal(await visitor.verdict(), "Right");
});

visit("each download is what the command line writes", async (visitor) => {
  await visitor.follow();
  for (const [view, command] of [
    ["steps", "trace"],
    ["tree", "tree"],
    ["graph", "explore"],
  ] as const) {
    await visitor.press(`#tab-${view}`);
    for (const format of ["SVG", "LaTeX", "HTML"]) {
      assert.equal(await visitor.download(format), native(OPENING, command, `--format=${format.toLowerCase()}`).output);
    }
  }
});

visit("the command at the foot of the page works in a shell", async (visitor) => {
  const work = workspace({ program: "y := x' + a[1]", state: "x' = -4, a = [3, 1]" });
  await visitor.open(work);
  assert.equal(typedInShell(work, await visitor.text("#command")), "a = [3, 1]\nx' = -4\ny = -3\n");
});
