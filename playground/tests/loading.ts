import assert from "node:assert/strict";
import { gzipSync } from "node:zlib";
import { visit } from "./harness/visitor.ts";

visit("it opens with the factorial of 5, in at most 1.5 MB gzipped and without z3", async (visitor) => {
  await visitor.follow();
  assert.deepEqual(await visitor.state(), { x: "1", y: "120" });
  assert.equal(await visitor.page.inputValue("[name=state]"), "x = 5");

  const { served } = visitor.host;
  const bytes = [...served.values()].reduce((sum, content) => sum + gzipSync(content).length, 0);
  console.log(`The first load is ${bytes} bytes gzipped.`);
  assert.ok(served.has("catawhile.wasm.xz") && bytes <= 1_500_000, `${bytes} bytes`);
  assert.doesNotMatch([...served.keys()].join(), /z3|solver/);
});

visit("a download that fails is reported, and Run tries it again", async (visitor) => {
  visitor.host.missing.add("catawhile.wasm.xz");
  await visitor.follow();
  assert.match(await visitor.text("#messages"), /catawhile\.wasm\.xz could not be loaded: the host answered 404/);
  visitor.host.missing.clear();
  await visitor.press("#run");
  assert.equal(await visitor.verdict(), "Finished");
});

visit(
  "no view is wider than a phone",
  async (visitor) => {
    await visitor.follow();
    for (const view of ["result", "steps", "tree", "graph", "marking"]) {
      await visitor.press(`#tab-${view}`);
      assert.equal(await visitor.page.evaluate(() => document.documentElement.scrollWidth), 360, view);
    }
  },
  { viewport: { width: 360, height: 700 } },
);

visit(
  "the theme follows the system until the other is chosen",
  async (visitor) => {
    const isWhite = () =>
      visitor.page.evaluate(() => getComputedStyle(document.body).backgroundColor === "rgb(255, 255, 255)");
    await visitor.follow();
    assert.equal(await isWhite(), false);
    await visitor.press("#theme");
    await visitor.follow();
    assert.equal(await isWhite(), true);
  },
  { colorScheme: "dark" },
);
