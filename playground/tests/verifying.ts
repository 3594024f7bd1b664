import assert from "node:assert/strict";
import { EXAMPLES } from "../src/examples.ts";
import type { Workspace } from "../src/workspace.ts";
import * as compare from "./harness/compare.ts";
import { native } from "./harness/native.ts";
import { visit, workspace } from "./harness/visitor.ts";

const verifying = (program: string): Workspace =>
  workspace({ program, view: "verify", seconds: compare.AMPLE_SECONDS });

const TRUE = verifying("{x > 0} y := x + 1 {y > 1}");
const FALSE = verifying("{true} if x < 0 then y := -x else y := x {y > 0}");

visit("z3 proves and refutes, on a host that sends no headers for isolation", async (visitor, context) => {
  await visitor.open(TRUE);
  const verify = async (work: Workspace) => {
    await visitor.type(work.program);
    assert.ok(await compare.verify(visitor, work));
    return visitor.verdict();
  };

  await context.test("a proof, with its outline and its tree", async () => {
    assert.equal(await visitor.verdict(), "Proved");
    assert.equal(await visitor.text(".outline"), native(TRUE, "verify", "--outline", "--timeout=3600").output);
    assert.equal(await visitor.download("LaTeX"), native(TRUE, "verify", "--format=latex", "--timeout=3600").output);
  });

  await context.test("a proof with an inferred invariant", async () => {
    assert.equal(
      await verify(verifying(EXAMPLES.find(({ name }) => name === "A proof")?.work.program ?? "")),
      "Proved",
    );
    assert.match(await visitor.text(".inferred"), /invariant .*\nvariant /);
  });

  await context.test("a refutation that only the solver can find, and its run", async () => {
    assert.equal(await verify(verifying("{true} y := 3 * x + 1 {y != 370369}")), "Refuted");
    await visitor.press("text=Run from this state");
    assert.deepEqual(await visitor.state(), { x: "123456", y: "370369" });
  });

  await context.test("a refutation with an array, and its run", async () => {
    assert.equal(await verify(verifying("{len(a) = 2} y := a[1] {y != 41}")), "Refuted");
    await visitor.press("text=Run from this state");
    assert.equal((await visitor.state()).y, "41");
  });

  await context.test("Stop ends a search that has no end, and the next proof works", async () => {
    await visitor.type("{x > 0 && y > 0 && z > 0} skip {x * x * x + y * y * y != z * z * z}");
    await visitor.page.click("#tab-verify");
    await visitor.page.waitForSelector("#activity:has-text('Verifying')");
    await visitor.press("#stop");
    assert.equal(await visitor.verdict(), "Stopped");
    assert.equal(await verify(TRUE), "Proved");
  });
});

visit(
  "without isolation it says so, and still finds a counterexample",
  async (visitor) => {
    await visitor.open(FALSE);
    assert.match(await visitor.text("#no-solver"), /needs cross-origin isolation/);
    assert.deepEqual([await visitor.verdict(), (await visitor.state()).x], ["Refuted", "0"]);
    await visitor.open(TRUE);
    assert.equal(await visitor.verdict(), "Unknown");
  },
  { serviceWorkers: "block" },
);

visit("if z3 cannot be fetched it says so, and still finds a counterexample", async (visitor) => {
  visitor.host.missing.add("z3/z3-built.wasm");
  await visitor.open(FALSE);
  assert.match(await visitor.text("#no-solver"), /could not be loaded/);
  assert.equal(await visitor.verdict(), "Refuted");
});
