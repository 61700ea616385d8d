// A release's public surface is a file of lines: a subject, then its facts, between tabs. Facts may be added, and none
// may go. `RECORD_SURFACE=path/to/a/built/release npx vitest run test/surface` writes that release's file, once.
import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { beforeAll, describe, expect, test } from "vitest";
import { ROOT } from "../support/manual.js";
import { acceptedSurface } from "./accepted.js";
import { declaredSurface } from "./declared.js";

const FOLDER = join(ROOT, "test/fixtures/surface");

const surfaceOf = async (root) => new Map([...declaredSurface(root), ...(await acceptedSurface(root))]);

function recorded(file) {
  const lines = readFileSync(join(FOLDER, file), "utf8").trimEnd().split("\n");
  return new Map(lines.map((line) => line.split("\t")).map(([subject, ...facts]) => [subject, facts]));
}

function breaks(released, present) {
  const gone = [...released].flatMap(([subject, facts]) =>
    present.has(subject)
      ? facts.filter((fact) => !present.get(subject).includes(fact)).map((fact) => `${subject} has lost ${fact}`)
      : [`${subject} is gone`],
  );
  const isOld = (owner) => released.has(owner) || ["settings", "runWorker", "autoPipeline"].includes(owner);
  const demanded = [...present]
    .filter(([subject]) => subject.includes(" > ") && !released.has(subject) && isOld(subject.split(" > ")[0]))
    .filter(([, facts]) => !facts.includes("optional"))
    .map(([subject]) => `${subject} is new and required`);
  return [...gone, ...demanded];
}

if (process.env.RECORD_SURFACE) {
  const root = resolve(process.env.RECORD_SURFACE);
  const { version } = JSON.parse(readFileSync(join(root, "package.json"), "utf8"));
  const lines = Array.from(await surfaceOf(root), ([subject, facts]) => [subject, ...new Set(facts)].join("\t"));
  writeFileSync(join(FOLDER, `${version}.tsv`), `${lines.join("\n")}\n`, { flag: "wx" });
}

describe("the public surface", () => {
  let present;
  beforeAll(async () => {
    present = await surfaceOf(resolve(ROOT));
  }, 120_000);

  test.each(readdirSync(FOLDER))("has all that is in %s", (file) => {
    expect(breaks(recorded(file), present)).toEqual([]);
  });

  test("is broken by a loss or a new required option, and not by an addition", () => {
    const changed = new Map(present);
    changed.delete("fe-stream GreedyPLR");
    changed.set("operator StandardScaler > withMean", ["optional", "default=false", "boolean", "'auto'"]);
    changed.set("operator StandardScaler > needed", ["number"]);
    changed.set("operator StandardScaler > offered", ["optional", "number"]);
    expect(breaks(present, changed)).toEqual([
      "fe-stream GreedyPLR is gone",
      "operator StandardScaler > withMean has lost default=true",
      "operator StandardScaler > needed is new and required",
    ]);
  });
});
