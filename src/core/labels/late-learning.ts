import type { RowFunction } from "../contract/context.js";
import type { BoundStep } from "../run/bound-step.js";
import { ONLINE, WARMUP } from "../run/frame.js";
import type { Schema } from "../run/schema.js";
import type { StepOutputs } from "../run/step-outputs.js";
import { targetColumn } from "../run/target.js";
import { LabelHistory, Prequential } from "./learners.js";

/** How a step that remembers labels is run where those come late: it is taught by lessons, and not by its rows. */
export class LateLearning {
  private prequential: Prequential | undefined;
  private wasFittedOnWarmup = false;

  private constructor(
    private readonly main: BoundStep,
    private readonly outputs: StepOutputs,
    private readonly history: LabelHistory | undefined,
  ) {}

  /** Undefined unless the step is such a one. */
  static of(main: BoundStep, outputs: StepOutputs): LateLearning | undefined {
    const { labels } = main.environment;
    const { learns, definition } = main.step;
    if (labels === undefined || main.labelQueue !== undefined || !labels.columns.isReadBy(main)) return undefined;
    const isSupervised = main.isSupervised && labels.columns.has(targetColumn(main));
    // Of the steps that keep history, those with `when` can let a row read it without entering.
    if (!isSupervised && !(learns === "history" && "when" in definition.options)) {
      if (learns === "history") main.warn("it sees each row's label at once, however late that is known.");
      return undefined;
    }
    if (labels.isCutOff)
      main.fail(
        "a label that comes late cannot reach it past a step that holds or adds rows. Put it before that step.",
      );
    const history = isSupervised ? undefined : main.history("$labels", new LabelHistory(main, labels.columns));
    return new LateLearning(main, outputs, history);
  }

  get isSupervised(): boolean {
    return this.history === undefined;
  }

  /** `wasFittedOnWarmup` says that it writes columns, and that the rows which it was fitted on are still to come. */
  bind(after: Schema, wasFittedOnWarmup: boolean): void {
    const { main, outputs } = this;
    if ((main.fresh ?? outputs.rowHolder) !== undefined)
      main.fail(
        "it would let a label out before it is known. Leave the target out of it, or run it without late labels.",
      );
    this.history?.bind(outputs, after.columns);
    this.wasFittedOnWarmup = wasFittedOnWarmup && this.isSupervised && !outputs.choosesRows;
    this.rewind();
  }

  rewind(): void {
    this.prequential = this.wasFittedOnWarmup ? new Prequential(this.main, this.outputs) : undefined;
  }

  /** Writes a row's features. `own` is the step's own transform. */
  transform(row: number, own: RowFunction | undefined): void {
    if (this.prequential !== undefined && this.roleOf(row) === WARMUP) this.prequential.write(row);
    else own?.(row);
    this.history?.write(row);
  }

  learn(row: number, learnsOnline: boolean): void {
    const role = this.roleOf(row);
    if (this.history !== undefined) this.history.learn(row);
    else if (role === WARMUP) this.prequential?.learn(row);
    else if (role === ONLINE && learnsOnline) {
      this.main.guard(row);
      this.main.learn(row);
    }
  }

  private roleOf(row: number): number {
    return this.main.environment.frame.roles[row];
  }
}
