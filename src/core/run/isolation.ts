import type { Environment } from "./schema.js";
import type { Stage } from "./stage.js";

/**
 * The stretches of a chain in which a step may turn a row away that an earlier one has already put in its history:
 * for the index of each one's first stage, that of its last. A step that holds rows back is in none.
 */
export function stretchesToIsolate(stages: readonly Stage[]): Map<number, number> {
  const stretches = new Map<number, number>();
  let first: number | undefined;
  for (const [index, stage] of stages.entries()) {
    if (stage.needsWholeBatches) first = undefined;
    else if (first !== undefined && stage.main.mayReject) stretches.set(first, index);
    else if (stage.keepsHistory) first ??= index;
  }
  return stretches;
}

/** Does work that advances the history of these stages, and then undoes that. `manyRows` says that it may be on several. */
export function tentatively(stages: readonly Stage[], manyRows: boolean, work: () => void): void {
  const undos = stages.map((stage) => stage.main.remember(manyRows));
  try {
    work();
  } finally {
    for (const undo of undos) undo();
  }
}

/**
 * Takes the frame's rows through a stretch of stages one by one. Each is first only tried, and if any stage would turn it
 * away, none sees it. `run` takes the frame through the stretch.
 */
export function runIsolated(
  { frame, journal }: Environment,
  stages: readonly Stage[],
  run: (isReal: boolean) => void,
): void {
  const rows = frame.rows.slice(0, frame.count);
  const { failure } = journal;
  const only = (row: number): void => {
    frame.rows[0] = row;
    frame.count = 1;
  };
  let kept = 0;
  for (const row of rows) {
    const restoreMarks = frame.remember(row);
    only(row);
    const refusal = journal.trial(() => tentatively(stages, false, () => run(false)));
    restoreMarks();
    only(row);
    if (refusal === undefined) run(true);
    else journal.reject(...refusal);
    if (journal.failure !== failure) break;
    if (refusal === undefined && frame.count > 0) rows[kept++] = row;
  }
  frame.rows.set(rows.subarray(0, kept));
  frame.count = kept;
}
