import { compareText } from "../../stats/order.js";
import type { Target } from "../contract/context.js";
import type { Supervision } from "../contract/operator.js";
import type { Column } from "../data/column.js";
import { TRAITS } from "../data/column-types.js";
import { quote } from "../errors.js";
import { suggest } from "../names.js";
import type { StepColumns } from "./step-columns.js";

const MOST_CLASSES = 1000;
/** Stands for the negative class where that is everything but `positive`. */
const REST = "other";

/** A target's classes, in order; undefined if it is numeric. */
export type Classes = readonly string[] | undefined;

export function targetColumn(step: StepColumns): Column {
  const name = step.step.options.target ?? step.schema.target;
  if (name === undefined) step.fail("it needs a label column. Name one with target (--target).");
  return step.use(step.column(name), true);
}

/** Finds a target's classes in a pass of its own, so that a kernel has every label as a number from its first row. */
export class ClassSurvey {
  private readonly column: Column;
  private readonly labels: (row: number) => number | string | undefined;
  private readonly seen = new Set<number | string>();

  constructor(
    private readonly step: StepColumns,
    private readonly supervision: Supervision,
  ) {
    this.column = targetColumn(step);
    if (TRAITS[this.column.type].isNumeric) {
      this.labels = step.views.values(this.column, true).at;
    } else {
      const labels = step.asCategories(this.column).values;
      this.labels = (row) => labels[row];
    }
  }

  add(row: number): void {
    const label = this.labels(row);
    if (label !== undefined && this.seen.size <= MOST_CLASSES) this.seen.add(label);
  }

  classes(): Classes {
    const { step, column, seen } = this;
    const { as } = this.supervision;
    const { positive } = step.step.options;
    const fail = (problem: string): never => step.fail(`the target ${quote(column.name)} ${problem}`);
    // Labels that come late may all come after the warm-up, and then only their declared type tells what they are.
    if (seen.size === 0 && step.environment.labels !== undefined) {
      const { categories, isNumeric } = TRAITS[column.type];
      if (categories !== undefined) return categories;
      if (isNumeric) return as === "auto" || as === "number" ? undefined : ["0", "1"];
      fail(`has no label yet. Declare it, as in --types ${column.name}=boolean, or use a longer warm-up.`);
    }
    if (seen.size === 0) fail("has no label in the rows to fit on. Give it rows with labels, or a longer warm-up.");
    const sorted = [...seen]
      .sort((a, b) => (typeof a === "number" ? a - Number(b) : compareText(a, String(b))))
      .map(String);
    if (positive !== undefined) return this.against(String(positive), sorted);
    const { isNumeric, categories } = TRAITS[column.type];
    if (isNumeric && (as === "number" || (as === "auto" && seen.size !== 2))) return undefined;
    if (categories !== undefined) return categories;
    if (seen.size === 1) {
      if (seen.has(0) || seen.has(1)) return ["0", "1"];
      fail(
        `has the one class ${quote(sorted[0])} in the rows to fit on. Use a longer warm-up, or name the positive class.`,
      );
    }
    if (seen.size > MOST_CLASSES) fail(`has more than ${MOST_CLASSES} different values, too many to be classes.`);
    if (seen.size > 2 && (as === "two_classes" || as === "number")) {
      fail(
        `has ${seen.size} classes, and this step takes ${as === "number" ? "numbers or " : ""}two. Name the positive class.`,
      );
    }
    return sorted;
  }

  private against(positive: string, classes: readonly string[]): Classes {
    const others = classes.filter((label) => label !== positive);
    if (others.length === classes.length && classes.length > 1) {
      this.step.fail(
        `the target ${quote(this.column.name)} has no class ${quote(positive)}. ${suggest(positive, classes, "classes")}`,
      );
    }
    return [others.length === 1 ? others[0] : REST, positive];
  }
}

export function bindTarget(step: StepColumns, classes: Classes): Target {
  const column = targetColumn(step);
  const { name, type } = column;
  if (classes === undefined) {
    const values = step.views.numbers(column);
    return { name, type, classes, at: (row) => values[row] };
  }
  const labels = step.views.categories(column);
  const codes = new Map(classes.map((label, code) => [label, code]));
  const unknown = (): number => {
    if (step.step.options.positive !== undefined) return 0;
    step.warn(
      `the target ${quote(name)} has a class that the warm-up lacked. Such rows are not learnt from; use a longer warm-up.`,
    );
    return Number.NaN;
  };
  const at = (row: number): number => {
    const label = labels[row];
    return label === undefined ? Number.NaN : (codes.get(label) ?? unknown());
  };
  return { name, type, classes, at };
}
