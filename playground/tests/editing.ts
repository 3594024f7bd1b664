import assert from "node:assert/strict";
import * as compare from "./harness/compare.ts";
import { native } from "./harness/native.ts";
import { visit, workspace } from "./harness/visitor.ts";

visit("errors and warnings are underlined as they are typed", async (visitor) => {
  await visitor.follow();
  assert.deepEqual(await visitor.texts(".token-keyword"), ["while", "do"]);

  // These letters have one length in UTF-8 and another in JavaScript.
  const wrong = workspace({ program: 'print "é😀";\nif ö < 1 thn skip' });
  await visitor.type(wrong.program);
  await visitor.page.waitForSelector(".cm-lintRange-error");
  assert.equal(await visitor.text(".cm-lintRange-error"), "thn");
  assert.match(await visitor.text("#problems"), /^error at line 2: expected then.*, found thn/);
  assert.equal(await compare.result(visitor, wrong), false);

  await visitor.type("x := read");
  await visitor.page.waitForSelector(".cm-lintRange-warning");
  assert.deepEqual(await visitor.texts(".cm-lintRange"), ["read"]);

  await visitor.type("x := 1");
  await visitor.page.waitForSelector("#problems li", { state: "detached" });
  assert.deepEqual(await visitor.texts(".cm-lintRange"), []);
});

visit("a run that fails is underlined where it failed", async (visitor) => {
  const work = workspace({ program: "print 1; x := 2; y := x / z" });
  await visitor.open(work);
  assert.ok(await compare.result(visitor, work));
  assert.deepEqual([await visitor.verdict(), await visitor.text(".cm-lintRange-error")], ["Failed", "x / z"]);
});

visit("a mistake in a field gets an error that names it", async (visitor) => {
  for (const [settings, said] of [
    [{ state: "x = five" }, /five/],
    [{ state: "--help" }, /--help/],
    [{ schedule: "LXR" }, /LXR/],
    [{ program: "read x", input: "seven" }, /seven/],
  ] as const) {
    await visitor.open(workspace({ program: "skip", ...settings }));
    assert.match(await visitor.text("#messages .error"), said);
  }
});

visit("Format gives the clean form, and can be undone", async (visitor) => {
  const work = workspace({ program: "WHILE x>0 DO x=x-1; y=y+x OD" });
  await visitor.open(work);
  await visitor.press("#format");
  assert.equal(await visitor.program(), native(work, "fmt").output);
  await visitor.page.press(".cm-content", "ControlOrMeta+Z");
  assert.equal(await visitor.program(), work.program);
});

visit("the keyboard alone runs a program, changes the view and steps", async (visitor) => {
  const press = async (...keys: string[]) => {
    for (const key of keys) await visitor.page.keyboard.press(key);
    await visitor.settled();
  };
  const tabTo = async (selector: string) => {
    for (let presses = 0; (await visitor.texts(`${selector}:focus`)).length === 0; presses++) {
      assert.ok(presses < 20, `Tab does not reach ${selector}`);
      await press("Tab");
    }
  };
  await visitor.follow();
  await visitor.type("y := x; y := y + 1");
  await press("Control+Enter");
  assert.deepEqual(await visitor.state(), { x: "5", y: "6" });
  await tabTo("#tab-result");
  await press("ArrowRight", "Enter");
  await tabTo(".controls .primary");
  await press("Enter", "ArrowRight", "ArrowLeft");
  assert.equal(await visitor.text("#place"), "1 of 2");
});
