import { describe, expect, test } from "vitest";
import { openScene, partitionsOf } from "./support/scene.js";

const OFTEN = ["--checkpoint-interval", "300ms"];
/** A transaction stays open for longer than a session lasts. */
const SELDOM = ["--checkpoint-interval", "30s"];

/** Resolves once every row so far has been written, in a transaction that need not have been committed. */
async function untilWritten(scene) {
  const written = scene.follow(scene.outTopic, ["-X", "isolation.level=read_uncommitted"]);
  await scene.until("uncommitted output", () => written().length >= scene.rows.flat().length);
  return written;
}

test("what a killed worker had written is never seen, and rejects come once too", async (context) => {
  const scene = await openScene("exactly once", context);
  await scene.createTopic(scene.rejectsTopic);
  const rejects = scene.follow(scene.rejectsTopic);
  const args = ["--rejects-topic", scene.rejectsTopic, "--checkpoint-every", "200"];
  await scene.produce(250, undefined, [0]);
  await scene.send([{ partition: 0, value: "{oops" }]);
  await scene.produce(10, undefined, [0]);
  const first = scene.worker([...args, "--checkpoint-interval", "20s"]);
  const written = await untilWritten(scene);
  await scene.exitOf(first, "SIGKILL");

  await scene.finishWith(scene.worker([...args, ...OFTEN]));
  await scene.until("the aborted rows and their repeats", () => written().length > scene.written().length);
  await scene.until("the reject", () => rejects().length > 0);
  expect(await scene.list(scene.rejectsTopic, "%s")).toEqual(["{oops"]);
});

test("a bad message stops the worker, and the rows since the last checkpoint are not seen", async (context) => {
  const scene = await openScene("exactly once", context);
  await scene.produce(120, undefined, [0]);
  await scene.send([{ partition: 0, value: "{oops" }]);
  const stopped = scene.worker([...SELDOM, "--checkpoint-every", "100"]);
  expect(await scene.exitOf(stopped), stopped.log).toBe(1);
  expect((await scene.committed())[0]).toBe(100);
  await scene.finishWith(scene.worker([...OFTEN, "--on-error", "skip"]));
});

describe.for(["exactly once", "exactly once, consumer protocol"])("%s", (mode) => {
  test("a rebalance aborts the open transaction, and a stop commits it", async (context) => {
    const scene = await openScene(mode, context);
    await scene.produce(100);
    const first = scene.worker(["--checkpoint-interval", "5m", "--broker-timeout", "10m"]);
    const written = await untilWritten(scene);
    const second = scene.worker(["--checkpoint-interval", "5m", "--broker-timeout", "10m"]);
    await scene.until("all to be written again", () => written().length >= 800);
    await scene.until("a share each", () => [first, second].every((w) => partitionsOf(w)?.length === 2));
    expect(await scene.exitOf(second, "SIGTERM"), second.log).toBe(0);
    await scene.until("all to come back", () => partitionsOf(first).length === 4);
    await scene.produce(1);
    await scene.until(
      "the last rows",
      () => written().filter(({ headers }) => headers.source.endsWith("/100")).length >= 4,
    );
    expect(await scene.exitOf(first, "SIGTERM"), first.log).toBe(0);
    await scene.untilCommitted();
    await scene.expectUndisturbed();
  });

  test("a worker that stalls in a transaction, and wakes to commit it, is fenced", async (context) => {
    const scene = await openScene(mode, context);
    await scene.produce(100);
    const zombie = scene.worker(SELDOM);
    await untilWritten(scene);
    zombie.child.kill("SIGSTOP");
    const second = scene.worker(OFTEN);
    await scene.untilCommitted();
    // A stop commits, and the signal is the first thing that it meets.
    zombie.child.kill("SIGTERM");
    expect(await scene.exitOf(zombie, "SIGCONT"), zombie.log).toBe(0);
    await scene.produce(50);
    await scene.finishWith(second);
  });

  test("a worker whose transaction has timed out goes back to its checkpoint, and on", async (context) => {
    const scene = await openScene(mode, context);
    const worker = scene.worker(["--checkpoint-interval", "5s"]);
    await scene.produce(100);
    await untilWritten(scene);
    worker.child.kill("SIGSTOP");
    await scene.untilOutputIsRead();
    worker.child.kill("SIGCONT");
    await scene.produce(50);
    await scene.finishWith(worker);
  });
});

test("consumer protocol: state follows its partitions as workers come, die and go", async (context) => {
  const scene = await openScene("consumer protocol", context);
  const first = scene.worker(OFTEN);
  await scene.produceUntil("the first worker's output", () => scene.outputs().length > 0);
  const second = scene.worker(OFTEN);
  await scene.produceUntil("a share each", () => [first, second].every((w) => partitionsOf(w)?.length === 2));
  await scene.produce(100);
  await scene.exitOf(first, "SIGKILL");
  await scene.produceUntil("the second worker to take over", () => partitionsOf(second).length === 4);
  await scene.finishWith(second);
});
