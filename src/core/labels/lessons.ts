import { type Column, Output } from "../data/column.js";
import type { Chain } from "../run/chain.js";
import { checksum } from "../saved/snapshot.js";
import type { Kept, LabelQueue } from "./label-queue.js";

function keptOf(columns: readonly Column[], labels: LabelQueue): Kept {
  const written = columns.filter((column) => column.store instanceof Output && !labels.columns.has(column));
  const names = new Map(written.map(({ store, name }) => [store as Output, name]));
  return { outputs: [...names.keys()], form: checksum([...names.values()]) };
}

/** Tells the queue what the chain, as it now stands, needs of a lesson: the values that the steps which see labels read. */
export function followChain(chain: Chain, labels: LabelQueue): void {
  const { stages, schema } = chain;
  const read = stages.flatMap(({ main }) => (labels.columns.isReadBy(main) ? [...main.read.values()] : []));
  // The step that is being fitted may read any.
  const [running, fitting] = [keptOf(read, labels), keptOf([...read, ...schema.columns], labels)];
  labels.kept = () => (chain.isFitting ? fitting : running);
  labels.isCutOff = stages.findLast(({ holder }) => holder !== undefined)?.holder !== labels;
}

/** Takes the frame's lessons to the stages from this one on that see labels. Nothing is counted or written. */
export function giveLessons(chain: Chain, labels: LabelQueue, from: number): void {
  const { stages, environment } = chain;
  // A peek puts histories back, but not what a step has learnt.
  const isPeek = environment.journal.isTrial;
  environment.journal.trial(() => {
    for (let index = from; index < stages.length && stages[index].holder === undefined; index++) {
      const stage = stages[index];
      if (!labels.columns.isReadBy(stage.main) || (stage.keepsHistory && stage.late === undefined)) continue;
      if (isPeek && stage.late?.isSupervised) continue;
      labels.prepareLessons(index + 1);
      stage.takeLessons();
    }
  });
  if (!chain.isFitting || labels.isCutOff) return;
  labels.prepareLessons(stages.length);
  chain.tail();
}
