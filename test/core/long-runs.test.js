import { describe, expect, test } from "vitest";
import { defineOperator, Pipeline } from "../../src/index.js";
import { workspace } from "../support/command.js";
import { drive, stream } from "../support/run.js";

const step = (transformer, params) => ({ transformer, params });

describe("a pipeline of very many steps", () => {
  const rows = Array.from({ length: 1500 }, (_, i) => ({
    t: 1e9 + i - (i % 3),
    x: i % 11 === 0 ? null : (i * 37) % 101,
    z: (i * 13) % 17,
    c: `kind number ${(i * i) % 7}`,
    y: i % 5 === 0 ? 1 : 0,
  }));

  test("pitfall: each step takes the rows through all those before it", () => {
    let calls = 0;
    const counter = defineOperator({
      name: "Counter",
      summary: "Counts its calls.",
      learns: "nothing",
      options: {},
      create: () => ({ bind: () => () => void calls++ }),
    });
    const scalers = Array.from({ length: 100 }, () => step("StandardScaler", { columns: ["z"] }));
    drive(new Pipeline([counter(), ...scalers]), rows.slice(0, 10));
    expect(calls).toBeLessThan(20 * 10);
  });

  test.each([
    [{}, []],
    [{ time: "t", lateness: "5s" }, []],
    [{}, [step("Oversample", {})]],
    [{ time: "t" }, [step("Aggregate", { every: "5s", by: ["c", "y"], measures: { x: "mean(x)", z: "max(z)" } })]],
  ])("gives the rows of a short one that does the same: %j %j", (settings, first) => {
    const early = [
      step("SimpleImputer", { columns: ["x"] }),
      step("ExtractPattern", { column: "c", pattern: "^kind (?<k>.*)" }),
      step("Filter", { when: "x > 5" }),
    ];
    const late = [
      step("Lag", { columns: ["x"] }),
      step("StandardScaler", { columns: ["z", "x_lag_1"] }),
      step("TargetEncoder", { columns: ["c"] }),
      step("CountEncoder", { columns: ["k"] }),
    ];
    const idle = Array.from({ length: 20 }, () => step("SimpleImputer", { columns: ["x"] }));
    const options = { ...settings, target: "y", warmup: 1200 };
    const short = stream([...first, ...early, ...late], rows, options).rows;
    expect(short.length).toBeGreaterThan(500);
    expect(stream([...first, ...early, ...idle, ...late], rows, options).rows).toEqual(short);
  });
});

describe("large cells", () => {
  test("pitfall: a warm-up holds them without bound", () => {
    const text = "x".repeat(2 ** 20);
    const pipeline = new Pipeline([step("StandardScaler")]);
    const warnings = [];
    pipeline.on("warning", ({ message }) => warnings.push(message));
    const counts = Array.from({ length: 40 }, (_, x) => pipeline.process({ x, text }).length);
    const resumed = Pipeline.fromJSON(pipeline.toJSON()).on("warning", ({ message }) => warnings.push(message));
    counts.push(...Array.from({ length: 25 }, (_, x) => resumed.process({ x, text }).length));
    expect(counts).toEqual([...Array(63).fill(0), 64, 1]);
    expect(warnings).toEqual([expect.stringContaining("after 64 of its 1000 rows")]);
  });

  test.each(["lag --by id --columns id", "count-encoder --columns id", "lag --columns id --periods 2000"])(
    "pitfall: a text that is cut from one keeps it alive: %s",
    (steps) => {
      const cells = Array.from({ length: 2500 }, (_, i) => `id=${String(i).padStart(20, "k")} ${"x".repeat(20_000)}\n`);
      const { run } = workspace({ "in.txt": cells.join("") });
      const cut = "extract-pattern --column line --pattern ^id=(?<id>\\w+) --drop-original then";
      const args = `-i in.txt --from lines --warmup 10 -o out.csv ${cut} ${steps}`;
      expect(run(args, "", { NODE_OPTIONS: "--max-old-space-size=32" })).toMatchObject({ status: 0, stderr: "" });
    },
  );
});
