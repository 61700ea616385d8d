import {
  type Kernel,
  type NumberColumn,
  quote,
  type StepContext,
  type Value,
  type ValueColumn,
} from "../../src/core/contract/index.js";
import { warnOfSampling } from "../../src/core/contract/partial-fit.js";
import type { Dataset } from "../../src/models/dataset.js";
import { completePairs } from "../../src/models/gaps.js";
import { SampleSlots } from "../../src/stats/sampling/sample-slots.js";
import { selectOnce, type Verdict } from "./selector.js";

interface SampledOptions {
  readonly dropColumns: boolean;
  readonly sampleSize: number;
}

interface SampledSelector {
  readonly columns: readonly (NumberColumn | ValueColumn)[];
  /** Sample the target too. Otherwise the data's is empty. */
  readonly labelled: boolean;
  /** The rows are in order of arrival. A gap is NaN, and categories are numbered from 0. */
  decide(data: Dataset): Verdict;
}

function asNumbers(values: readonly Value[]): Float64Array {
  const codes = new Map<string, number>();
  return Float64Array.from(values, (value) => {
    if (typeof value !== "string") return value ?? Number.NaN;
    if (!codes.has(value)) codes.set(value, codes.size);
    return codes.get(value) ?? Number.NaN;
  });
}

/** A selector that decides on a seeded sample of the rows. The sample is let go of once it has. */
export function selectBySample(
  step: StepContext,
  options: SampledOptions,
  { columns, labelled, decide }: SampledSelector,
): Kernel {
  const slots = new SampleSlots(options.sampleSize, step.seed);
  const cells = columns.map((): Value[] => []);
  const labels: number[] = [];
  return selectOnce(step, options, {
    columns,
    learn(row): void {
      const slot = slots.next();
      if (slot < 0) return;
      for (let i = 0; i < columns.length; i++) cells[i][slot] = columns[i].values[row];
      if (labelled) labels[slot] = step.target.at(row);
    },
    decide(): Verdict {
      warnOfSampling(step, [slots]);
      const order = slots.inArrivalOrder();
      const inOrder = (values: Value[]): Float64Array => asNumbers(order.map((slot) => values[slot]));
      const target = labelled ? inOrder(labels) : new Float64Array(0);
      if (labelled && target.every((label) => label === target[0])) {
        step.fail(
          `the target ${quote(step.target.name)} has one value in the rows to fit on. Use a longer warm-up, or a greater sampleSize.`,
        );
      }
      const classes = labelled ? (step.target.classes?.length ?? 0) : 0;
      return decide({ columns: cells.splice(0).map(inOrder), target, classes });
    },
  });
}

/** Each column alone with the target, over the rows where it is present. */
export function eachAlone({ columns, target, classes }: Dataset): Dataset[] {
  return columns.map((column) => {
    const [values, labels] = completePairs(column, target);
    return { columns: [values], target: labels, classes };
  });
}
