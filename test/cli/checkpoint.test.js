import { appendFileSync, existsSync, statSync, symlinkSync, unlinkSync } from "node:fs";
import { gzipSync } from "node:zlib";
import { describe, expect, test } from "vitest";
import { Random } from "../../src/stats/sampling/random.js";
import { csv, lines, until, workspace } from "../support/command.js";

const STEPS =
  "--key user --time t --lateness 3s lag --columns x then standard-scaler --columns x then count-encoder --columns user --suffix _n";
const events = (count) =>
  csv("t,user,x", count, (i) =>
    i % 997 === 500 ? "broken" : `${1_700_000_000 + i - (i % 3)},u${(i * 7) % 50},${(i * 31) % 101}`,
  );
const sizeOf = (path) => statSync(path, { throwIfNoEntry: false })?.size ?? 0;

describe("from a file to a file", () => {
  test.each([
    ["in.csv", "out.csv", (text) => text],
    ["in.csv.gz", "out.json", gzipSync],
  ])(
    "a run of %s that is killed at random moments writes the bytes of an undisturbed one",
    async (input, output, encode) => {
      const { run, start, read, path } = workspace({ [input]: encode(events(120_000)) });
      run(`-i ${input} -o whole.${output} --rejects whole.bad ${STEPS}`);
      const args = `-i ${input} -o ${output} --rejects bad --checkpoint state.json --checkpoint-every 3000 ${STEPS}`;
      const random = new Random(4);
      const moments = Array.from({ length: 5 }, () => 0.8 * random.next() * sizeOf(path(`whole.${output}`))).sort(
        (a, b) => a - b,
      );
      const endings = [];
      for (const [i, bytes] of moments.entries()) {
        const live = start(args);
        const before = sizeOf(path(output));
        await until(() => live.child.exitCode !== null || sizeOf(path(output)) > Math.max(bytes, before));
        live.child.kill(i === 2 ? "SIGTERM" : "SIGKILL");
        endings.push(await live.exit);
      }
      expect(endings).toContain("SIGKILL");
      expect(run(args).status).toBe(0);
      expect(read(output) === read(`whole.${output}`)).toBe(true);
      expect(read("bad")).toBe(read("whole.bad"));
    },
  );

  test("a finished run is not repeated, and goes on if the file has grown", () => {
    const { run, read, path } = workspace({ "in.csv": lines("x", 1, 2) });
    const rerun = () => [
      run("-i in.csv -o out.json --checkpoint state.json lag").status,
      JSON.parse(read("out.json")).map((row) => row.x_lag_1),
    ];
    expect([rerun(), rerun()]).toEqual([
      [0, [null, 1]],
      [0, [null, 1]],
    ]);
    appendFileSync(path("in.csv"), "3\n");
    expect(rerun()).toEqual([0, [null, 1, 2]]);
  });

  test.each([
    ["another pipeline", "-i in.csv -o out.csv lag --periods 2", 2],
    ["another input", "-i other.csv -o out.csv lag", 1],
    ["another input", "-i short.csv -o out.csv lag", 1],
    ["another input", "-o out.csv lag", 1],
    ["a run with another output", "-i in.csv -o new.csv lag", 2],
  ])("the checkpoint of %s is refused, and nothing is touched: %s", (owner, args, code) => {
    const { run, read } = workspace({
      "in.csv": lines("x", 1, 2),
      "other.csv": lines("x", 1, 5, 6),
      "short.csv": lines("x", 1),
    });
    run("--checkpoint state.json -i in.csv -o out.csv lag");
    const before = [read("state.json"), read("out.csv")];
    const { status, stderr } = run(`--checkpoint state.json ${args}`, lines("x", 9));
    expect([status, stderr]).toEqual([code, expect.stringContaining(`state.json is the checkpoint of ${owner}`)]);
    expect([read("state.json"), read("out.csv")]).toEqual(before);
  });
});

describe("from a pipe", () => {
  test("a signal saves the rows of the warm-up, and the next run learns on and appends", async () => {
    const { start, run, read, path } = workspace();
    const args = "--warmup 3 --checkpoint state.json --checkpoint-every 1 -o out.csv max-abs-scaler then lag";
    const live = start(args);
    live.child.stdin.write(lines("x", 1, 2));
    await until(() => existsSync(path("state.json")));
    live.child.kill("SIGTERM");
    expect(await live.exit).toBe(143);
    run(args, lines("x", 4));
    run(args, lines("x", 2));
    expect(read("out.csv")).toBe(lines("x,x_lag_1", "0.25,", "0.5,0.25", "1,0.5", "0.5,1"));
  });

  test.runIf(existsSync("/dev/full"))("rows that a full disk did not take are written by the next run", () => {
    const { run, read, path } = workspace();
    const args = "--warmup 1 --checkpoint state.json -o out.csv lag";
    symlinkSync("/dev/full", path("out.csv"));
    expect(run(args, lines("x", 1, 2))).toMatchObject({
      status: 1,
      stderr: expect.stringContaining("the disk is full"),
    });
    unlinkSync(path("out.csv"));
    run(args, lines("x", 3));
    expect(read("out.csv")).toBe(lines("x,x_lag_1", "1,", "2,1", "3,2"));
  });
});
