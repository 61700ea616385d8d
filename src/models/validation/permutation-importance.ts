import { Random } from "../../stats/sampling/random.js";
import type { Columns, Dataset } from "../dataset.js";
import { defaultScoring, type Predictions, score } from "./metrics.js";

const SHUFFLES = 3;

/** How far the score on `data` falls when each column is shuffled (Breiman 2001); 0 where it does not fall. */
export function permutationImportances(
  predict: (columns: Columns, rowCount: number) => Predictions,
  data: Dataset,
  seed: number,
): Float64Array {
  const random = new Random(seed);
  const scoreOf = (columns: Columns): number =>
    score(defaultScoring(data.classes), data, predict(columns, data.target.length));
  const intact = scoreOf(data.columns);
  return Float64Array.from(data.columns, (column, j) => {
    const shuffled = column.slice();
    let fall = 0;
    for (let round = 0; round < SHUFFLES; round++) {
      random.shuffle(shuffled);
      fall += intact - scoreOf(data.columns.with(j, shuffled));
    }
    return fall > 0 ? fall / SHUFFLES : 0;
  });
}
