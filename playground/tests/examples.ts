import assert from "node:assert/strict";
import { EXAMPLES } from "../src/examples.ts";
import { CHOICES } from "../src/workspace.ts";
import * as compare from "./harness/compare.ts";
import { visit } from "./harness/visitor.ts";

visit("every example agrees with the command line in every view", async (visitor, context) => {
  await visitor.openIsolated();
  for (const { name, work } of EXAMPLES) {
    await context.test(name, async () => {
      await visitor.chooseExample(name);
      assert.equal(await visitor.program(), work.program);
      const taking: string[] = [];
      for (const view of CHOICES.view) {
        for (const stepper of view === "steps" ? CHOICES.stepper : [work.stepper]) {
          if (await compare[view](visitor, { ...work, stepper })) taking.push(view);
        }
      }
      assert.ok(taking.includes("result") && taking.includes(work.view), `only ${taking} take it`);
    });
  }
});
