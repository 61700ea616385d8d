import { describe, expect, test } from "vitest";
import { CLIENTS } from "./support/clients.js";
import { openScene, partitionsOf } from "./support/scene.js";

const START = Date.now() - (Date.now() % 60_000);
const SPEC = {
  warmup: 2,
  key: ["user"],
  time: "t",
  idle: "500ms",
  steps: [{ transformer: "Aggregate", params: { every: "1m", measures: ["total = sum(x)"] } }],
};

describe.for([...CLIENTS, "exactly once"])("%s", (mode) => {
  test("a window that the idle clock closed is the same in a replay that has the late rows at hand", async (context) => {
    const scene = await openScene(mode, context);
    const send = (...rows) =>
      scene.send(
        rows.map(([ms, x]) => ({ partition: 0, value: JSON.stringify({ user: "a", t: new Date(START + ms), x }) })),
      );
    const pace = ["--checkpoint-interval", scene.isExactlyOnce ? "200ms" : "1h"];
    await send([1000, 1], [59_000, 2]);
    const first = scene.worker(pace, SPEC);
    await scene.untilOutputs(1);
    await scene.exitOf(first, "SIGKILL");

    await send([59_500, 40], [61_000, 500], [119_000, 6000]);
    const second = scene.worker(pace, SPEC);
    await scene.untilOutputs(2);
    await scene.until("the partitions", () => partitionsOf(second) !== undefined);
    expect(await scene.exitOf(second, "SIGTERM"), second.log).toBe(0);
    await scene.untilOutputIsRead();
    const windows = scene.outputs().map(({ key, timestamp, headers, value }) => {
      return `${headers.source.split("/")[2]} ${key} ${timestamp - START} ${JSON.parse(value).total}`;
    });
    const [closedByClock, next] = ["window-1 a 0 3", "window-2 a 60000 6500"];
    expect(windows.slice(0, 1)).toEqual([closedByClock]);
    expect(new Set(windows)).toEqual(new Set([closedByClock, next]));
    expect(windows.length > 2, "a window was repeated").toBe(!scene.isExactlyOnce);
  });
});
