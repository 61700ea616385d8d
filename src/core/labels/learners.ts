// How a step that remembers labels gets each one only when it is known.

import type { Saveable } from "../../stats/saveable.js";
import type { RowFunction } from "../contract/context.js";
import { type Column, Output, type Value } from "../data/column.js";
import { PipelineError } from "../errors.js";
import type { BoundStep } from "../run/bound-step.js";
import { ONLINE, WARMUP } from "../run/frame.js";
import { StepOutputs } from "../run/step-outputs.js";
import type { SavedGroup } from "../state/state-group.js";
import type { LabelColumns } from "./label-rows.js";

/**
 * Transforms the warm-up rows of a supervised step, which has itself learnt every label that the warm-up came to know.
 * This copy starts with none and is taught them as they come, so a row sees just those from before it.
 */
export class Prequential {
  private readonly copy: BoundStep;
  private transform: RowFunction | undefined;
  /** It is fitted afresh each time the labels have doubled, since its first fit is on very few. */
  private refitAt = 1;

  constructor(
    main: BoundStep,
    private readonly outputs: StepOutputs,
  ) {
    this.copy = main.copy();
  }

  learn(row: number): void {
    this.copy.guard(row);
    this.copy.learn(row);
  }

  /** A row gets gaps until there are labels enough to fit on. */
  write(row: number): void {
    const { copy } = this;
    if (copy.labelledRows >= this.refitAt) this.refit();
    this.outputs.setGaps(row);
    if (this.transform === undefined) return;
    // To the copy this is no row that it was fitted on.
    const { roles } = copy.environment.frame;
    roles[row] = ONLINE;
    try {
      copy.guard(row);
      this.transform(row);
    } finally {
      roles[row] = WARMUP;
    }
  }

  private refit(): void {
    const { copy } = this;
    this.refitAt = 2 * copy.labelledRows;
    for (const fitted of copy.state.fitted.members.values()) fitted.forget();
    try {
      copy.settle();
      this.transform = copy.kernel.bind(new StepOutputs(copy, this.outputs));
    } catch (error) {
      if (!(error instanceof PipelineError)) throw error;
      this.transform = undefined;
    }
  }
}

/**
 * A second history for a step that keeps one of labels. A row enters it as a lesson, at the time that its label is
 * known, and only reads it before that. It writes the columns that are made from the label, and the step itself the rest.
 */
export class LabelHistory implements Saveable<SavedGroup> {
  private readonly copy: BoundStep;
  private readonly hidden: readonly Column[];
  private transform: RowFunction | undefined;

  constructor(
    main: BoundStep,
    private readonly labels: LabelColumns,
  ) {
    this.copy = main.copy();
    this.hidden = [...main.read.values()].filter((column) => labels.has(column));
  }

  bind(outputs: StepOutputs, columns: readonly Column[]): void {
    const own = columns.filter(({ lineage }) => lineage?.step === this.copy.step.label);
    const shared = own.filter((column) => this.labels.isMadeFromLabel(column)).map(({ name }) => name);
    if (shared.length > 0) this.transform = this.copy.kernel.bind(new StepOutputs(this.copy, outputs, new Set(shared)));
  }

  learn(row: number): void {
    this.run(row, true);
  }

  /** The row's own label is a gap meanwhile, or a difference would show it. */
  write(row: number): void {
    const { intake } = this.copy.environment;
    const outputs = this.hidden.flatMap(({ store }) => (store instanceof Output ? store : []));
    const buffers = this.hidden.flatMap(({ store }) =>
      store instanceof Output ? [] : intake.buffersOf(store),
    ) as Value[][];
    const [written, read] = [outputs.map((output) => output.get(row)), buffers.map((buffer) => buffer[row])];
    for (const output of outputs) output.set(row, undefined);
    // A buffer of numbers makes NaN of it.
    for (const buffer of buffers) buffer[row] = undefined;
    try {
      this.run(row, false);
    } finally {
      for (const [i, output] of outputs.entries()) output.set(row, written[i]);
      for (const [i, buffer] of buffers.entries()) buffer[row] = read[i];
    }
  }

  prepareUndo(): () => void {
    return this.copy.remember(false);
  }

  save(): SavedGroup {
    return this.copy.state.history.save();
  }

  load(saved: SavedGroup): void {
    this.copy.state.history.load(saved);
  }

  private run(row: number, enters: boolean): void {
    this.copy.admitsRows = enters;
    this.copy.guard(row);
    this.transform?.(row);
  }
}
