// A program that needs nothing of Node, and uses all that the main import loads on first use.
import { GreedyPLR, Pipeline, RobustPiecewiseRegression, rolling, standardScaler } from "fe-stream";
import { toOperator } from "fe-stream/rxjs";
import { from, lastValueFrom, toArray } from "rxjs";
import { ROWS, STEPS } from "./lazy-steps.js";

const TIMED = [0, 1, 2, 9].map((minute) => ({ time: `2024-03-31T00:0${minute}:00Z`, x: minute }));

export async function portableAnswers() {
  const line = await new RobustPiecewiseRegression({ objective: "l1", splits: [2] }).ready();
  const saved = JSON.stringify(new Pipeline([standardScaler()]).fit(ROWS));
  const segmenter = new GreedyPLR(0.1);
  return {
    steps: await lastValueFrom(from(ROWS).pipe(toOperator(Pipeline.fromSpec({ steps: STEPS })), toArray())),
    reloaded: Pipeline.fromJSON(JSON.parse(saved)).transform(ROWS),
    windows: new Pipeline([rolling({ columns: ["x"], window: "5m" })], { time: "time" }).fitTransform(TIMED),
    segments: [...ROWS.map(({ x, y }) => segmenter.process(x, y)), segmenter.finish()],
    solved: Array.from(line.fit([0, 1, 2, 3, 4], [0, 1, 2, 1, 0]).predict([1.5]), (y) => y.toFixed(6)),
  };
}
