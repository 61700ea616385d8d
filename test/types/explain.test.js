import { expect, test } from "vitest";
import { Pipeline } from "../../src/index.js";
import { workspace } from "../support/command.js";
import { compile, literal } from "../support/compiler.js";

const ROWS = [
  { at: "2024-03-01T09:00:00Z", request: { latency: 10, ok: true }, "a.b": 1, city: "São Paulo", note: null, y: 1 },
  { at: "2024-03-01T09:01:00Z", request: { latency: null, ok: false }, "a.b": 2, city: 'a"b', note: null, y: 0 },
  { at: null, request: { latency: 30, ok: null }, "a.b": 3, city: null, note: null, y: 1 },
];
const STEPS = [
  { transformer: "StandardScaler" },
  { transformer: "Lag", params: { columns: ["request.latency", "at"] } },
  { transformer: "OneHotEncoder", params: { columns: "city" } },
];

/** A module with the types that the command prints, and the real rows as values of them. */
function typedRows(steps, checks) {
  const pipeline = new Pipeline(steps, { target: "y" }).fit(ROWS);
  const folder = workspace({ "model.json": JSON.stringify(pipeline) });
  const { stdout, stderr } = folder.run("explain model.json --to types");
  expect(stderr).toBe("");
  const rows = [...ROWS, { ...ROWS[0], y: undefined }];
  const values = [
    `const input: InputRow[] = ${literal(rows)};`,
    `const output: OutputRow[] = ${literal(pipeline.transform(rows))};`,
  ];
  folder.write("rows.ts", [stdout, ...values, ...checks].join("\n"));
  return folder.path("rows.ts");
}

test("the types that explain prints fit a model's real rows, and no others", () => {
  const plain = typedRows(STEPS, [
    "const lagged: number | null = output[0].request.latency_lag_1;",
    'const flag: number | null = output[0]["city_São Paulo"];',
    "const ok: boolean | null = input[0].request.ok;",
    "// @ts-expect-error: it may be a gap",
    "output[0].request.latency * 2;",
    "// @ts-expect-error: the encoder has removed it",
    "output[0].city;",
  ]);
  const paired = typedRows(
    [{ transformer: "FeatureTargetSplit" }, ...STEPS],
    ["const y: number | null = output[0].target;"],
  );
  expect(compile(plain, paired)).toBe("");
});
