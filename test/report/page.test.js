import { parseHTML } from "linkedom";
import { expect, test } from "vitest";
import { registry } from "../../operators/index.js";
import { explanationText } from "../../src/cli/inspect/explanation-text.js";
import * as fe from "../../src/index.js";
import { reportPage } from "../../src/report/page/page.js";
import { listOf } from "../support/numbers.js";
import { rowsOf } from "../support/run.js";
import { reportOf } from "./reporting.js";

const all = (source, selector) => [...parseHTML(source).document.querySelectorAll(selector)];

test.each(registry.definitions)("$name is drawn, and is explained within 80 columns", async ({ name, example }) => {
  const steps = [{ transformer: name, params: example.params }];
  const report = await reportOf(steps, rowsOf(example.input), { ...example.settings, warmup: "all" });
  const page = reportPage(report, "example");
  expect(all(page, ".step")).toHaveLength(1);
  expect(all(page, "figure")).toHaveLength(report.steps[0].pictures.length);
  expect(page).not.toMatch(/="[^"]*NaN|undefined|\[object/);
  const text = explanationText({ ...report, inputs: report.input.columns }, 80);
  expect(text.split("\n").filter(({ length }) => length > 80)).toEqual([]);
});

test("users' text stays text, wherever it is shown", async () => {
  const odd = `"'></title></svg></style><img src=x onerror=alert(1)>&lt;0.123456`;
  const rows = listOf(30, (i) => ({ [odd]: i % 2 ? odd : "\x1b<img>", [`${odd}x`]: i, [`${odd}y`]: i * i }));
  const steps = [
    fe.dataSnapshot({}, odd),
    fe.countEncoder({ suffix: odd }),
    fe.robustPiecewiseRegression({ x: `${odd}x` }),
    fe.regressionTree({ target: `${odd}x` }),
  ];
  const page = reportPage(await reportOf(steps, rows, { target: `${odd}y` }), odd);
  expect(all(page, "img, script, [onerror]")).toEqual([]);
  expect(page).not.toContain("<img");
  expect(page).not.toContain("\x1b");
  expect(
    all(page, "h1, .card h3")
      .slice(0, 2)
      .map(({ textContent }) => textContent),
  ).toEqual([odd, odd]);
});

test("the page names nothing to fetch, and forbids fetching", async () => {
  const page = reportPage(
    await reportOf(
      [fe.standardScaler()],
      listOf(9, (x) => ({ x })),
    ),
    "data",
  );
  expect(page).not.toMatch(/https?:|url\(|@import|\ssrc=|<link|<script|href="[^#]/);
  expect(all(page, "meta[http-equiv]")[0].getAttribute("content")).toContain("default-src 'none'");
});

test("a wide input gets charts for its first columns, and a row of the table for each", async () => {
  const rows = listOf(2, (i) => Object.fromEntries(listOf(300, (c) => [`c${c}`, i + c])));
  const page = reportPage(await reportOf([], rows), "wide");
  expect(all(page, ".card")).toHaveLength(240);
  expect(all(page, "details[open] tbody tr")).toHaveLength(300);
});

test("long labels that start alike show where they differ", async () => {
  const rows = listOf(6, (i) => ({ agent: `Mozilla/5.0 (Windows NT 10.0; Win64; x64) Browser/${i % 3}` }));
  const texts = all(reportPage(await reportOf([], rows), ""), "svg text").map(({ textContent }) => textContent);
  expect(texts.filter((text) => !text.endsWith("%"))).toEqual(
    expect.arrayContaining(["…Browser/0", "…Browser/1", "…Browser/2"]),
  );
});

test("late rows are counted, and a column that is made from none says so", async () => {
  const rows = [100, 200, 300, 5].map((t) => ({ t }));
  const report = await reportOf([fe.rolling({ window: "1m", functions: ["rows"] })], rows, {
    time: "t",
    lateness: "1s",
  });
  const page = reportPage(report, "");
  expect(page).toContain("<dt>late</dt><dd>1</dd>");
  expect(page).toContain("From the rows themselves");
});
