import {
  Box,
  count,
  type Derived,
  is,
  type Kernel,
  type Options,
  quote,
  type StepContext,
  seedOption,
  type TextColumn,
  TRAITS,
  targetOption,
} from "../../src/core/contract/index.js";
import { suggest } from "../../src/core/names.js";
import { Random } from "../../src/stats/sampling/random.js";
import { type ClassSizes, type Direction, type Quota, quotaFor, ratioOption } from "./ratio.js";

export const MOST_CLASSES = 1000;
/** Numbers with fractions pass for classes, as half stars do, only if there are few. */
const MOST_FRACTIONAL_CLASSES = 20;

export const balanceOptions = {
  ...targetOption,
  ...ratioOption,
  blockSize: count.default(10_000).describe("The most rows to hold and resample together."),
  ...seedOption,
};

export const BALANCE_NOTES =
  "With shares as the `ratio`, such as `fraud=0.3`, the classes that are not named divide the rest as they come. " +
  "Only labelled rows that are being learnt from are touched. Test and validation rows, rows without a label and " +
  "all rows of a frozen pipeline pass at once, ahead of any that are held. Distances are Euclidean on `columns` as " +
  "they stand, so scale first. Where later steps learn, or the pipeline is frozen, a block also ends with the " +
  "warm-up. A class that the warm-up lacks is taken in when it comes, with a warning; for a file, `--warmup all` " +
  "knows the classes and their sizes from the start, and so reaches the ratio in whatever order they come.";

/** A class's rows so far: those that have come in, and those that have gone out for them. */
export interface Tally {
  rows: number;
  out: number;
}

/** Keeps count of a target's classes, which it takes as they come, and knows how many rows each is due. */
export class Balance {
  readonly random: Random;
  readonly quota: Quota;
  private readonly labels: TextColumn;
  private readonly learnt = new Map<string, { rows: number }>();
  private readonly warmup: Derived<ClassSizes>;
  private readonly running: Box<Map<string, Tally>>;

  constructor(
    readonly step: StepContext,
    readonly options: Options<typeof balanceOptions>,
    readonly direction: Direction,
  ) {
    this.labels = step.labels();
    this.quota = quotaFor(options, direction);
    this.warmup = step.fitted(
      "classes",
      () => this.checked(this.learnt),
      is.map(is.text, is.record({ rows: is.count })),
    );
    this.running = step.history(
      "tallies",
      new Box(new Map(), is.map(is.text, is.record<Tally>({ rows: is.count, out: is.amount }))),
    );
    this.random = step.history("random", new Random(step.seed));
  }

  get warmupSizes(): ClassSizes {
    return this.warmup.value;
  }

  get tallies(): ReadonlyMap<string, Tally> {
    return this.running.value;
  }

  /** The class of a row that is to be resampled; undefined for one that is to pass. */
  classOf(row: number): string | undefined {
    const label = this.step.isTraining(row) ? this.labels.values[row] : undefined;
    if (label === undefined || this.tallies.size < MOST_CLASSES || this.tallies.has(label)) return label;
    this.step.warn(`the target has more than ${MOST_CLASSES} classes. Rows of the later ones pass as they are.`);
    return undefined;
  }

  /** Counts a row that has come in. */
  count(label: string): Tally {
    const tally = this.tallies.get(label);
    if (tally === undefined) return this.admit(label);
    tally.rows++;
    return tally;
  }

  /** Completes a kernel with what every resampler learns. */
  kernel(parts: Pick<Kernel, "bind" | "endWarmup" | "finish">): Kernel {
    const { labels, learnt } = this;
    return {
      ...parts,
      learn(row): void {
        const label = labels.values[row];
        if (label === undefined || learnt.size > MOST_CLASSES) return;
        const size = learnt.get(label);
        if (size === undefined) learnt.set(label, { rows: 1 });
        else size.rows++;
      },
      describe: () => ({
        classes: Object.fromEntries(Array.from(this.warmupSizes, ([label, { rows }]) => [label, rows])),
      }),
    };
  }

  private admit(label: string): Tally {
    const tally = { rows: 1, out: 0 };
    this.running.value.set(label, tally);
    if (this.warmupSizes.has(label)) return tally;
    this.step.warn(`the class ${quote(label)} was not in the warm-up, and is taken in from its first row on.`);
    if (this.direction === "under") {
      // Rows that have gone out cannot be called back, and to make up for them would starve their classes.
      for (const [other, itsTally] of this.tallies)
        itsTally.out = Math.min(itsTally.out, this.quota(this.tallies, other));
    }
    return tally;
  }

  private checked(sizes: ClassSizes): ClassSizes {
    const { step, options } = this;
    const classes = [...sizes.keys()];
    const target = `the target ${quote(this.labels.name)}`;
    const fractional = TRAITS[this.labels.type].isNumeric && classes.some((label) => label.includes("."));
    if (sizes.size === 0)
      step.fail(`${target} has no label in the rows to fit on. Give it rows with labels, or a longer warm-up.`);
    if (sizes.size > (fractional ? MOST_FRACTIONAL_CLASSES : MOST_CLASSES)) {
      step.fail(`${target} has too many different values to be classes. Bin it first.`);
    }
    if (sizes.size === 1) {
      step.warn(
        `${target} has the one class ${quote(classes[0])} in the warm-up, so rows pass as they are until another comes.`,
      );
    }
    const [option, named] = options.classSizes ? ["classSizes", options.classSizes] : ["ratio", options.ratio];
    for (const label of typeof named === "object" ? Object.keys(named) : []) {
      if (sizes.has(label.normalize())) continue;
      step.warn(
        `${option} names the class ${quote(label)}, which the warm-up lacks. ${suggest(label, classes, "classes")}`,
      );
    }
    return sizes;
  }
}
