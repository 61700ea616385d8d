import { runInNewContext } from "node:vm";
import { buildSync } from "esbuild";
import { expect, test } from "vitest";
import { Pipeline } from "../../src/index.js";
import { ROWS, STEPS } from "../package/lazy-steps.js";
import { ROOT } from "../support/manual.js";

/** Bundles a program for a browser, and runs it with none of Node's globals. It answers by calling `report`. */
function inBrowser(program) {
  const { outputFiles, warnings } = buildSync({
    stdin: { contents: program, resolveDir: ROOT },
    bundle: true,
    platform: "browser",
    write: false,
  });
  expect(warnings).toEqual([]);
  return new Promise((resolve) => {
    const report = (answer) => resolve(JSON.parse(JSON.stringify(answer)));
    runInNewContext(outputFiles[0].text, { TextEncoder, structuredClone, setTimeout, clearTimeout, report });
  });
}

test("the main import and fe-stream/rxjs give the rows that they give in Node", async () => {
  const rows = await inBrowser(`
    import { Pipeline } from "fe-stream";
    import { toOperator } from "fe-stream/rxjs";
    import { from, toArray } from "rxjs";

    from(${JSON.stringify(ROWS)})
      .pipe(toOperator(Pipeline.fromSpec(${JSON.stringify({ steps: STEPS })})), toArray())
      .subscribe({ next: report, error: (error) => report(error.message) });
  `);
  expect(rows).toEqual(Pipeline.fromSpec({ steps: STEPS }).fitTransform(ROWS));
  expect(rows.map(({ country }) => country)).toEqual(["NOR", "PER", "USA"]);
});

test("a page that lacks the solver is told how to supply it", async () => {
  const message = await inBrowser(`
    import { RobustPiecewiseRegression } from "fe-stream";

    new RobustPiecewiseRegression({ objective: "l1" }).ready().then(() => report("loaded"), (error) => report(error.message));
  `);
  expect(message).toContain("import map");
});
