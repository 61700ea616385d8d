import * as z from "zod";
import { logisticTreeOptions, validateLogisticTree } from "../../../operators/regression/logistic-regression-tree.js";
import type { Params } from "../../core/contract/operator.js";
import { columnNames, count, seedOption, targetOptions } from "../../core/contract/options.js";
import { categoryOrder } from "../../core/contract/values.js";
import { quote } from "../../core/errors.js";
import { parseOptions } from "../../core/spec/parse-options.js";
import { sequence } from "../../models/dataset.js";
import { sigmoid } from "../../models/linear/logistic.js";
import type { Cells } from "../../models/logistic-tree/features.js";
import { fitLogisticTree } from "../../models/logistic-tree/fit.js";
import { type GeneratedData, generateSegmented } from "../../models/logistic-tree/generate.js";
import {
  describeSegments,
  type LogisticTree,
  type SegmentDescription,
  SegmentScorer,
} from "../../models/logistic-tree/model.js";
import { isGap, ModelClass, type ModelRow, mixedCells, mixedNames, requireLength, type Values } from "./model-class.js";

const shape = {
  /** The fields to read from rows that are objects, or the names of the values in rows that are lists. */
  columns: columnNames.optional(),
  /** The columns that hold categories. Unnamed lists have the columns x0, x1 and so on. */
  categorical: columnNames.optional(),
  positive: targetOptions.positive,
  ...logisticTreeOptions,
  ...seedOption,
};

type Label = number | boolean | string;

interface Fit {
  readonly model: LogisticTree;
  readonly names: readonly string[];
  readonly classes: readonly [negative: Label, positive: Label];
}

function classesOf(y: Values<Label>, positive: Label | undefined): Fit["classes"] {
  const labels = [...new Set(Array.from(y))].filter((label): label is Label => !isGap(label));
  if (labels.length !== 2) throw new RangeError(`y must have two classes, and has ${labels.length}.`);
  const order = categoryOrder(typeof labels[0] === "number" ? "number" : "text");
  const [first, second] = labels.sort((a, b) => order(String(a), String(b)));
  if (positive === undefined || positive === second) return [first, second];
  if (positive === first) return [second, first];
  throw new RangeError(`y has no class ${quote(String(positive))}. Its classes are ${first} and ${second}.`);
}

/** A tree that sends each row to a segment, and a logistic regression for each segment, fitted by stochastic EM. */
export class LogisticRegressionTree extends ModelClass<typeof shape, Fit> {
  constructor(options: Params<typeof shape> = {}) {
    super("LogisticRegressionTree", shape, options, validateLogisticTree);
  }

  /** Rows with four known segments, the quadrants of the first two columns, to try the model on. */
  static generateData(rows: number, columns = 2, seed = 0): GeneratedData {
    const schema = z.object({ rows: count, columns: count.min(2), seed: z.int() });
    parseOptions(schema, { rows, columns, seed }, "LogisticRegressionTree.generateData");
    return generateSegmented(rows, columns, seed);
  }

  /** The negative class and the positive one. */
  get classes(): Label[] {
    return [...this.fitted.classes];
  }

  /** Each segment's rules and regression. */
  get segments(): SegmentDescription[] {
    return describeSegments(this.fitted.model, this.fitted.names);
  }

  /** The criterion on the training rows, and on those that were held out. */
  get scores(): LogisticTree["scores"] {
    return this.fitted.model.scores;
  }

  /** A row with a gap is skipped. */
  fit(x: readonly ModelRow[], y: Values<Label>): this {
    const { positive, seed = 0 } = this.options;
    return this.learn(() => {
      requireLength(y, "y", x.length);
      const classes = classesOf(y, positive);
      const names = mixedNames(x, this.options);
      const cells = this.#read(x, names);
      const kept = sequence(x.length).filter((i) => cells[i] !== undefined && !isGap(y[i]));
      const rows = Array.from(kept, (i) => cells[i] ?? []);
      const labels = Float64Array.from(kept, (i) => Number(y[i] === classes[1]));
      return { model: fitLogisticTree({ rows, labels }, this.options, seed), names, classes };
    });
  }

  /** Each row's class; undefined for a row with a gap. */
  predict(x: readonly ModelRow[]): (Label | undefined)[] {
    const { classes } = this.fitted;
    return this.predictProba(x).map((p) => (Number.isNaN(p) ? undefined : classes[Number(p > 0.5)]));
  }

  /** Each row's probability of the positive class; NaN for a row with a gap. */
  predictProba(x: readonly ModelRow[]): number[] {
    return this.#apply(x, (scorer, cells) => sigmoid(scorer.logOdds(cells)));
  }

  /** Each row's place in `segments`; NaN for a row with a gap. */
  predictSegment(x: readonly ModelRow[]): number[] {
    return this.#apply(x, (scorer, cells) => scorer.segment(cells));
  }

  /** Of the labelled rows that are predicted positive, the share that are; NaN if there is none. */
  precision(x: readonly ModelRow[], y: Values<Label>): number {
    const [, positive] = this.fitted.classes;
    this.checked(() => requireLength(y, "y", x.length));
    const called = this.predict(x).flatMap((label, i) => (label === positive && !isGap(y[i]) ? [y[i]] : []));
    return called.filter((label) => label === positive).length / called.length;
  }

  /** Undefined for a row with a gap. */
  #read(x: readonly ModelRow[], names: readonly string[]): (Cells | undefined)[] {
    return mixedCells(x, names, this.options.categorical).map((cells) => (cells.some(isGap) ? undefined : cells));
  }

  #apply(x: readonly ModelRow[], read: (scorer: SegmentScorer, cells: Cells) => number): number[] {
    const { model, names } = this.fitted;
    const scorer = new SegmentScorer(model);
    return this.checked(() => this.#read(x, names)).map((cells) => (cells ? read(scorer, cells) : Number.NaN));
  }
}
