import assert from "node:assert/strict";
import * as compare from "./harness/compare.ts";
import { visit, workspace } from "./harness/visitor.ts";

visit("Stop and Escape end an endless run, and the next run works", async (visitor) => {
  const { page } = visitor;
  await visitor.follow();
  for (const stop of [() => page.click("#stop"), () => page.keyboard.press("Escape")]) {
    await visitor.type("while true do x := 1 - x");
    await page.click("#run");
    // The editor and its checker go on working meanwhile.
    await visitor.type("x := := 1");
    await page.waitForSelector("#problems .error");
    assert.equal(await page.getAttribute("#panel", "aria-busy"), "true");

    const ended = Promise.any(page.workers().map((worker) => new Promise((resolve) => worker.once("close", resolve))));
    await stop();
    await ended;
    assert.equal(await visitor.verdict(), "Stopped");

    await visitor.type("y := x + 1");
    await visitor.press("#run");
    assert.deepEqual(await visitor.state(), { x: "5", y: "6" });
  }
});

visit("endless steps, output, calls and growth are cut short", async (visitor) => {
  for (const [program, view] of [
    ["while true do x := x + 1", "steps"],
    [`while true do print "${"again ".repeat(100)}"`, "result"],
    ["fun f(n) { return f(n + 1) + 1 }\nx := f(0)", "result"],
    ["x := 2; while true do x := x * x", "result"],
  ] as const) {
    await visitor.open(workspace({ program, view }));
    assert.equal(await visitor.verdict(), "Cut short", program);
  }
  const endless = workspace({ program: "while true do skip", view: "tree" });
  await visitor.open(endless);
  assert.ok(await compare.tree(visitor, endless));
  assert.match(await visitor.text(".canvas"), /cut short/);
});

visit("a picture that would freeze the page is offered only as a download", async (visitor) => {
  const large = Array.from({ length: 10 }, (_, index) => `v${index} := ${"7".repeat(1000)};`).join("");
  await visitor.open(workspace({ program: `${large} for i := 1 to 200 do skip`, view: "tree" }));
  assert.match(await visitor.text("#view .notice"), /too large/);
  assert.match(await visitor.download("SVG"), /<\/svg>\n$/);
});

visit("a vast program runs, and one that is nested too deeply is refused", async (visitor) => {
  await visitor.open(workspace({ program: "x := x + 1;\n".repeat(50_000) + "skip" }));
  assert.deepEqual(await visitor.state(), { x: "50000" });
  await visitor.open(workspace({ program: `x := ${"(".repeat(20_000)}1${")".repeat(20_000)}` }));
  assert.match(await visitor.text("#messages .error"), /nest/);
});
