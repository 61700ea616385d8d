import { expect, test } from "vitest";
import { prepared, TextRun } from "../support/run.js";
import { subjects } from "./subjects.js";

/** Gaps are left out, and times are compared as instants. */
const plain = (text) =>
  JSON.parse(`[${text.trim().replaceAll("\n", ",")}]`, (_, value) =>
    value === null
      ? undefined
      : /^\d{4}-\d\d-\d\d(?:$|[T ])/.test(value)
        ? Date.parse(value.replace(/(:\d\d(?:\.\d+)?)(?<![+-]\d\d:\d\d)$/, "$1Z"))
        : value,
  );

test.each(subjects.filter(({ isExample, change }) => isExample || "output" in change || "features" in change))(
  "$title: Parquet holds all that NDJSON does",
  async ({ spec, rows }) => {
    await prepared(spec);
    const input = rows.map((row) => `${JSON.stringify(row)}\n`).join("");
    const [text, typed] = ["ndjson", "parquet"].map((to) => TextRun.of({ ...spec, onError: "skip" }, { to }));
    const expected = text.over(input);
    expect(plain(TextRun.of({ steps: [] }, { to: "ndjson" }).over(typed.bytesOver(input)))).toEqual(plain(expected));
    expect(typed.rejected).toEqual(text.rejected);
  },
);
