import iconv from "iconv-lite";
import { describe, expect, test } from "vitest";
import { read } from "./reading.js";

describe("a figure in the first row", () => {
  test.each(["region,2023\nNorth,R+4\n", "2020,2024\nR+4,D+1\nR+2,even\n", "item,1,2\npen,yes,no\n"])(
    "is a name above words: %j",
    (text) => expect(read(text).names).toEqual(text.split("\n")[0].split(",")),
  );

  test.each(["North,2023\nSouth,2024\n", "123,Ann\nA7,Bo\n", "a,1\nb,x\nc,2nd\n"])("is data in %j", (text) => {
    expect(read(text).error).toContain("looks like data");
  });
});

describe("a header in two rows", () => {
  test.each([
    "Person,,Address,\nfirst,last,city,zip\nA,B,Oslo,x1\nC,D,Rome,y2\n",
    "region,Sales,Sales\n,2023,2024\nN,1,2\nS,3,4\n",
    ",2023,2023,2024,2024\nregion,q1,q2,q3,q4\nN,1,2,3,4\nS,5,6,7,8\n",
  ])("is answered with the flag that reads it: %j", (text) => {
    const { error, warnings } = read(text);
    expect(error ?? warnings[0]).toContain("--skip-rows 1");
    expect(read(text, { skipRows: 1 }).rows).toHaveLength(2);
  });

  test("is not suspected where data follows an unnamed column", () => {
    expect(read(",a\n0,5\n1,6\n").warnings).toEqual([expect.stringContaining("edit the header")]);
  });
});

describe("Mac Roman", () => {
  const table = (words, encoding) => read(iconv.encode(`name\n${words.split(" ").join("\n")}\n`, encoding));

  test.each(["José Zürich Besançon", "Renée Orléans", "Genève España", "Köln Malmö"])("is named for %s", (words) => {
    const { error, warnings } = table(words, "macintosh");
    expect(error ?? warnings[0]).toContain("macintosh");
  });

  test.each(["José Zürich", "don’t it’s", "“one” “two”", "€5 1–2"])(
    "is not suspected of %s in windows-1252",
    (words) => {
      const { rows, warnings } = table(words, "windows-1252");
      expect(rows.flat()).toEqual(words.split(" "));
      expect(warnings.join()).not.toContain("macintosh");
    },
  );
});

describe("a program's log with commas in it", () => {
  const thrice = (line) => `${line}\n`.repeat(3);

  test.each([
    thrice("2021-03-04 18:01:47,978 INFO [main] a.b.Server: started"),
    thrice("2021-03-04 18:01:47,978 - WARN  [worker:1@42] - peers 1,2,3"),
    thrice("[2021-03-04 18:01:47,978] joined"),
    thrice("21/03/04 18:01:47 INFO Pool: sizes 1, 2"),
    `${thrice("2021-03-04 18:01:47,978 ERROR failed\n\tat a.b.C(C.java:1)\n\tat a.b.D(D.java:2)")}`,
    `7,978 cut short\n${thrice("2021-03-04 18:01:47,978 up")}`,
  ])("is read as lines, with a warning: %j", (text) => {
    const { rows, warnings } = read(text);
    expect(rows.flat()).toEqual(text.trimEnd().split("\n"));
    expect(warnings).toEqual([expect.stringContaining("--from lines")]);
  });

  test("is not seen in a table under a header", () => {
    expect(read(`time,address\n${thrice("18:01:47,120 Main Street")}`).names).toEqual(["time", "address"]);
  });
});
