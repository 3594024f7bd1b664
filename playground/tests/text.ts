// Users' text stays text.

import assert from "node:assert/strict";
import { CHOICES } from "../src/workspace.ts";
import * as compare from "./harness/compare.ts";
import { visit, workspace } from "./harness/visitor.ts";

const STRING = "</script><img src=x onerror=alert(1)>";
const WORK = workspace({
  program: `\`</script>\` := \`</script>\` + 1; print "${STRING}"`,
  state: "`</script>` = 4",
});

visit("</script> is only text, as a name and as a string, in every view", async (visitor) => {
  await visitor.openIsolated();
  await visitor.open(WORK);
  assert.deepEqual(await visitor.state(), { "</script>": "5" });
  assert.equal(await visitor.text(".written"), `${STRING}\n`);
  for (const view of CHOICES.view) {
    // The verifier takes no program that prints.
    const work = view === "verify" ? workspace({ program: "{true} skip {`</script>` = 0}" }) : WORK;
    await visitor.type(work.program);
    assert.ok(await compare[view](visitor, work), view);
    if (view !== "marking") assert.match(await visitor.text("#view"), /<\/script>/, view);
    assert.equal(await visitor.page.locator("main :is(script, img[onerror])").count(), 0, view);
  }
  await visitor.press("text=Run from this state");
  assert.match(await visitor.page.inputValue("[name=state]"), /^`<\/script>` = /);
  assert.deepEqual(Object.keys(await visitor.state()), ["</script>"]);
});

visit("and in the pages that are downloaded", async (visitor) => {
  await visitor.open(WORK);
  const { page } = await visitor.inNewTab();
  for (const view of ["steps", "tree", "graph"]) {
    await visitor.press(`#tab-${view}`);
    await page.goto("about:blank");
    await page.setContent(await visitor.download("HTML"));
    assert.equal(await page.textContent("#program"), WORK.program);
    assert.equal(await page.locator("script, img").count(), 1);
  }
});
