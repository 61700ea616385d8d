import type { Kernel } from "../contract/context.js";
import { defineOperator } from "../contract/operator.js";
import { BATCH_ROWS, type InputRow, RowBatch, rowOf, Shape, whereIs } from "../data/batch.js";
import type { Cell } from "../data/cell.js";
import type { Column, InputColumn, Output } from "../data/column.js";
import { quote } from "../errors.js";
import type { BoundStep } from "../run/bound-step.js";
import type { Chain } from "../run/chain.js";
import { ASIDE } from "../run/frame.js";
import type { StepOutputs } from "../run/step-outputs.js";
import { type PlannedStep, planStep } from "../spec/plan.js";
import type { Settings } from "../spec/settings.js";
import { milliseconds } from "../time/duration.js";
import { hasLateLabels, LabelColumns, labelRowTest } from "./label-rows.js";
import { LateLearning } from "./late-learning.js";
import { followChain, giveLessons } from "./lessons.js";
import { PendingLabels, type Waiting } from "./pending-labels.js";

const DEFAULT_MAX_PENDING = 100_000;

export interface Kept {
  readonly outputs: readonly Output[];
  readonly form: string;
}

/** A row on its way into the steps: to get its features or, as a lesson, to teach its label. */
interface Turn {
  readonly row: InputRow;
  readonly isLesson: boolean;
  readonly waiting: Waiting | undefined;
  readonly number: number;
  readonly role: number;
  readonly floor: number;
}

/**
 * Stands before the steps of a pipeline whose labels come late. Each row goes on at once to get its features, and a
 * second time, as a lesson, when its label is known: with that label, at that time, and with what the steps wrote then.
 */
export class LabelQueue {
  readonly columns: LabelColumns;
  /** Of the rows in the frame. */
  isLesson = false;
  /** Some step after it holds rows, and lessons go no further than that. */
  isCutOff = false;
  readonly floor = Number.NEGATIVE_INFINITY;
  /** Gives the outputs whose values a lesson needs, and a sum that tells them from those of another pipeline. */
  kept: () => Kept = () => ({ outputs: [], form: "" });
  private readonly pending: PendingLabels;
  private readonly target: Column;
  private readonly time: Column | undefined;
  private readonly withTarget = new WeakMap<Shape, Shape>();
  private turns: Turn[] = [];
  private next = 0;
  private inFrame: readonly Turn[] = [];

  constructor(private readonly step: BoundStep) {
    const { target, time, maxPending = DEFAULT_MAX_PENDING } = step.environment.settings;
    this.target = step.column(target ?? step.fail("labels that come late need a target. Name one with --target."));
    this.time = time === undefined ? undefined : step.find(time);
    this.columns = new LabelColumns(this.target);
    this.pending = step.history("pending", new PendingLabels(maxPending));
  }

  learningOf(main: BoundStep, outputs: StepOutputs): LateLearning | undefined {
    return LateLearning.of(main, outputs);
  }

  follow(chain: Chain): void {
    followChain(chain, this);
  }

  giveLessons(chain: Chain, from: number): void {
    giveLessons(chain, this, from);
  }

  kernel(): Kernel {
    const { step, pending } = this;
    const { settings, frame, journal } = step.environment;
    const { labelDelay, labelTime, labelId } = settings;
    const isTimed = (labelDelay ?? labelTime) !== undefined;
    const times = isTimed || this.time !== undefined ? step.time().values : undefined;
    const delay = milliseconds(labelDelay ?? "0");
    // Rows that are served have no label, and so no time for it.
    const labelTimes =
      labelTime === undefined ? undefined : step.views.times(step.use(step.column(labelTime), true), {});
    const ids = labelId === undefined ? undefined : step.categories([labelId])[0].values;
    const lacksLabel = step.gaps(this.target);
    const isLabelRow = labelRowTest(settings);
    const timeIn = (values: Readonly<Float64Array> | undefined, row: number): number => values?.[row] ?? Number.NaN;

    const takeLabel = (row: number, input: InputRow): void => {
      const waiting = pending.find(ids?.[row] ?? "");
      if (waiting === undefined) {
        this.unmatched(row, input, ids?.[row] ?? "");
        return;
      }
      journal.tally.absorbed++;
      if (pending.isTrying) return;
      const arrival = latestOf(timeIn(times, row), timeIn(labelTimes, row));
      pending.schedule(waiting, this.labelOf(input), Math.max(waiting.from, arrival));
      this.teach(row, labelDelay === undefined ? Math.max(waiting.from, arrival) : arrival);
    };

    const takeRow = (row: number, input: InputRow): void => {
      const time = timeIn(times, row);
      this.teach(row, time);
      const from = latestOf(time + delay);
      const hasLabel = !lacksLabel(row);
      const isDated = hasLabel && !(isTimed && Number.isNaN(labelDelay === undefined ? timeIn(labelTimes, row) : time));
      if (hasLabel && !isDated)
        step.warn("some labels have no time at which they are known, so they are not learnt from.");
      const id = ids?.[row];
      const number = frame.numbers[row];
      const waits = (isDated || id !== undefined) && !pending.isTrying;
      const due = isDated ? latestOf(from, timeIn(labelTimes, row)) : Number.NaN;
      const { shape, cells, line } = input;
      const label = isDated ? this.labelOf(input) : undefined;
      const waiting = waits
        ? { shape, cells, line, number, id, from, due, label, passed: 0, form: "", values: [] }
        : undefined;
      this.enqueue(row, { row: input, isLesson: false, waiting, number });
      if (waiting !== undefined && pending.add(waiting))
        step.warn(
          "more rows wait for their labels than there is room for, so the oldest are forgotten. Raise --max-pending.",
        );
      if (!isTimed) this.teach(row, from);
    };

    return {
      bind: () => (row) => {
        const input = rowOf(frame.batch, row);
        if (isLabelRow(input)) takeLabel(row, input);
        else takeRow(row, input);
      },
    };
  }

  /** Loads the next batch of rows, or of lessons, into the frame. Returns false if there are none. */
  reload(): boolean {
    const { turns, next: start } = this;
    if (start === turns.length) {
      this.forget();
      return false;
    }
    const first = turns[start];
    const isAlike = ({ isLesson, row }: Turn): boolean => isLesson === first.isLesson && row.shape === first.row.shape;
    while (this.next < turns.length && this.next - start < BATCH_ROWS && isAlike(turns[this.next])) this.next++;
    this.inFrame = turns.slice(start, this.next);
    this.isLesson = first.isLesson;
    const { frame, intake } = this.step.environment;
    frame.load(new RowBatch(this.inFrame.map(({ row }) => row)), 0, 0);
    frame.hasFloors = true;
    // These rows and labels were decoded once already, so none has a fault.
    intake.decode(frame.batch, new Map());
    for (const [row, { number, role, floor }] of this.inFrame.entries()) {
      frame.numbers[row] = number;
      frame.roles[row] = role;
      frame.floors[row] = floor;
    }
    return true;
  }

  /**
   * The frame's rows have been through so many stages; one that has been set aside teaches no later one. If that is as far
   * as lessons go, what was written for them is kept.
   */
  notePassed(stages: number, isLast: boolean): void {
    const { rows, count, roles } = this.step.environment.frame;
    for (let i = 0; i < count; i++) {
      const { waiting, role } = this.inFrame[rows[i]];
      if (waiting !== undefined && (roles[rows[i]] !== ASIDE || role === ASIDE))
        waiting.passed = isLast ? Number.POSITIVE_INFINITY : stages;
    }
    if (!isLast) return;
    const { outputs, form } = this.kept();
    for (const [row, { waiting }] of this.inFrame.entries())
      if (waiting !== undefined) Object.assign(waiting, { form, values: outputs.map((output) => output.get(row)) });
  }

  /** Leaves in the frame the lessons whose rows went through so many stages, with the values that they had. */
  prepareLessons(stages: number): void {
    const { frame } = this.step.environment;
    const { outputs, form } = this.kept();
    let count = 0;
    for (const row of frame.rows.slice(0, frame.count)) {
      const waiting = this.inFrame[row].waiting as Waiting;
      const { passed, values } = waiting;
      if (passed < stages || (outputs.length > 0 && waiting.form !== form)) continue;
      frame.rows[count++] = row;
      for (const [i, output] of outputs.entries()) output.set(row, values[i]);
    }
    frame.count = count;
  }

  forget(): void {
    [this.turns, this.next, this.isLesson] = [[], 0, false];
  }

  private enqueue(row: number, turn: Omit<Turn, "role" | "floor">): void {
    const { roles, floors, hasFloors } = this.step.environment.frame;
    this.turns.push({ ...turn, role: roles[row], floor: hasFloors ? floors[row] : Number.NEGATIVE_INFINITY });
  }

  /** The row in hand shows that this time has come. */
  private teach(row: number, time: number): void {
    for (const waiting of this.pending.takeDue(time))
      this.enqueue(row, { row: this.lessonOf(waiting), isLesson: true, waiting, number: waiting.number });
  }

  private placeOf({ store }: Column, shape: Shape): number {
    return this.step.environment.intake.placeOf(store as InputColumn, shape);
  }

  private labelOf({ shape, cells }: InputRow): Cell {
    return cells[this.placeOf(this.target, shape)];
  }

  private lessonOf({ shape: own, cells: given, line, label, due }: Waiting): InputRow {
    let shape = own;
    if (this.placeOf(this.target, own) < 0) {
      shape = this.withTarget.get(own) ?? new Shape([...own.paths, this.target.path], own.dialect);
      this.withTarget.set(own, shape);
    }
    const cells = [...given];
    cells[this.placeOf(this.target, shape)] = label;
    const timeAt = this.time === undefined ? -1 : this.placeOf(this.time, shape);
    if (timeAt >= 0 && Number.isFinite(due)) cells[timeAt] = new Date(due);
    return { shape, cells, line };
  }

  private unmatched(row: number, input: InputRow, id: string): void {
    const { frame, journal } = this.step.environment;
    journal.drop(() => input, frame.numbers[row], this.step.step.label);
    if (journal.tally.unmatched++ > 0 || journal.rehearsing) return;
    this.step.warn(
      `${whereIs(input.shape.dialect, input.line)} is a label for ${quote(id)}, and no row of that id waits for one. ` +
        "Such labels are dropped (see --dropped and --max-pending).",
    );
  }
}

/** The latest of the times that are known; minus infinity if none is. */
function latestOf(...times: number[]): number {
  return Math.max(...times.filter((time) => !Number.isNaN(time)));
}

const lateLabels = defineOperator({
  name: "LateLabels",
  summary: "Keeps each label from the steps until it is known.",
  learns: "history",
  options: {},
  example: {
    params: {},
    settings: { target: "y", labelId: "id" },
    input: ["id,x,y", "1,5,", "1,,0"],
    output: ["id,x,y", "1,5,"],
  },
  create(context) {
    const step = context as BoundStep;
    step.labelQueue = new LabelQueue(step);
    step.environment.labels = step.labelQueue;
    return step.labelQueue.kernel();
  },
});

/** The step that the settings of late labels put before the pipeline's own, if any is set. */
export function labelSteps(settings: Settings): PlannedStep[] {
  return hasLateLabels(settings) ? [planStep(lateLabels.definition, {}, "labels")] : [];
}
