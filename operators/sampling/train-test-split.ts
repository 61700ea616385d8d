import * as z from "zod";
import {
  Box,
  columnName,
  columnNames,
  defineOperator,
  is,
  type Options,
  type RowFunction,
  type StepContext,
  seedOption,
  targetOption,
} from "../../src/core/contract/index.js";
import { murmur } from "../../src/stats/hashing/murmur.js";
import { uniformAt } from "../../src/stats/sampling/random.js";
import { MOST_CLASSES } from "./balance.js";

const part = z.number().min(0).lt(1);

const splitOptions = {
  testSize: part.default(0.2).describe("The share of the rows that are marked test."),
  validationSize: part.default(0).describe("The share of the rows that are marked validation."),
  shuffle: z.boolean().default(true).describe("Draw the rows at random. If not, take the last ones."),
  stratify: z.boolean().default(false).describe("Split each class of the target in these shares."),
  ...targetOption,
  by: columnNames.optional().describe("Keep the rows with the same values in these columns on one side."),
  output: columnName.default("split").describe("The name of the new column."),
  ...seedOption,
};

type SplitOptions = Options<typeof splitOptions>;
type Part = "train" | "test" | "validation";

interface Splitter {
  readonly learn?: RowFunction;
  partOf(row: number): Part;
}

const TALLY = is.record({ seed: is.count, rows: is.count, aside: is.count, test: is.count });
const SIZES = is.map(is.text, is.record({ rows: is.count }));

/** So that a product such as 0.7 * 10 counts as the whole number that it stands for. */
const SLACK = 1e-9;

/** Returns what finds the entry of a row's stratum. Rows without a label, and classes past the cap, share one. */
function strata<Entry>(
  step: StepContext,
  stratify: boolean,
  create: (stratum: string) => Entry,
): (entries: Map<string, Entry>, row: number) => Entry {
  const labels = stratify ? step.labels().values : [];
  return (entries, row) => {
    let stratum = labels[row] ?? "";
    if (entries.size >= MOST_CLASSES && !entries.has(stratum)) {
      step.warn(`the target has more than ${MOST_CLASSES} values, and only the first are stratified. Bin it first.`);
      stratum = "";
    }
    const entry = entries.get(stratum) ?? create(stratum);
    entries.set(stratum, entry);
    return entry;
  };
}

/**
 * Whether to take the `rows`th row, with `taken` so far. The kth is taken at a random place in the kth stretch of
 * 1 / share rows, so that at any point in a stream the count is within one row of its share.
 */
function isDue(rows: number, taken: number, share: number, seed: number): boolean {
  return taken + uniformAt(seed, taken) < rows * share;
}

function atRandom(step: StepContext, { testSize, validationSize, stratify }: SplitOptions): Splitter {
  const start = (stratum: string): { seed: number; rows: number; aside: number; test: number } => {
    return { seed: Math.floor(uniformAt(step.seed, murmur(stratum)) * 2 ** 52), rows: 0, aside: 0, test: 0 };
  };
  const tallies = step.history("strata", new Box(new Map<string, ReturnType<typeof start>>(), is.map(is.text, TALLY)));
  const tallyOf = strata(step, stratify, start);
  const asideSize = testSize + validationSize;
  return {
    partOf(row): Part {
      const tally = tallyOf(tallies.value, row);
      if (!isDue(++tally.rows, tally.aside, asideSize, tally.seed)) return "train";
      if (!isDue(++tally.aside, tally.test, testSize / asideSize, tally.seed + 1)) return "validation";
      tally.test++;
      return "test";
    },
  };
}

function byKey(step: StepContext, { testSize, validationSize }: SplitOptions): Splitter {
  const keys = step.categories(step.keys);
  return {
    partOf(row): Part {
      const draw = uniformAt(step.seed, murmur(keys.map(({ values }) => values[row]).join("\0")));
      if (draw < testSize) return "test";
      return draw < testSize + validationSize ? "validation" : "train";
    },
  };
}

function lastRows(step: StepContext, { testSize, validationSize, stratify }: SplitOptions): Splitter {
  if (!step.wholeInput)
    step.fail('without shuffle it must know where the input ends. Set warmup to "all" (--warmup all).');
  const counted = new Map<string, { rows: number }>();
  const totals = step.fitted("totals", () => counted, SIZES);
  const passed = step.history("passed", new Box(new Map<string, { rows: number }>(), SIZES));
  const tallyOf = strata(step, stratify, () => ({ rows: 0 }));
  let sizes: typeof counted | undefined;
  return {
    learn: (row) => void tallyOf(counted, row).rows++,
    partOf(row): Part {
      sizes ??= new Map(totals.value);
      const total = tallyOf(sizes, row).rows;
      const later = total - ++tallyOf(passed.value, row).rows;
      if (later < total * testSize - SLACK) return "test";
      return later < total * (testSize + validationSize) - SLACK ? "validation" : "train";
    },
  };
}

export const trainTestSplit = defineOperator({
  name: "TrainTestSplit",
  summary: "Marks each row train, test or validation, and keeps later steps from learning from the last two.",
  notes:
    "Put it first: the steps before it learn from every row. The draw is spread evenly along the stream, so the " +
    "parts have their shares to within a row or so wherever it stops; with `stratify`, so has each of up to 1,000 " +
    "classes. With `by`, a key's side follows from its hash and the seed, the same in any file, and the shares are " +
    "of the keys, on average. With `shuffle: false`, train comes first, then validation, then test; that needs " +
    '`warmup: "all"`, and the model cuts other input at the same row numbers. No later step picks the new column ' +
    "by itself. The command writes each part to its own file with `-o 'data-{split}.csv'`.",
  learns: "history",
  learnsWith: ({ shuffle, by }) => (shuffle ? (by ? "nothing" : "history") : "once"),
  options: splitOptions,
  validate({ testSize, validationSize, shuffle, stratify, by }) {
    if (testSize + validationSize >= 1) return "testSize and validationSize leave no rows to train on. Lower one.";
    if (by && stratify) return "by and stratify cannot both hold, since a key's rows may be of several classes.";
    return by && !shuffle ? "by draws keys at random, so it needs shuffle." : undefined;
  },
  example: {
    params: { testSize: 0.5, stratify: true, target: "late" },
    input: ["rain,late", "0,no", "9,yes", "1,no", "8,yes"],
    output: ["rain,late,split", "0,no,train", "9,yes,train", "1,no,test", "8,yes,test"],
  },
  create(step, options) {
    const { learn, partOf } = (options.by ? byKey : options.shuffle ? atRandom : lastRows)(step, options);
    return {
      learn,
      bind(out) {
        const marks = out.append(options.output, { type: "text", from: [], reserved: true });
        return (row) => {
          const mark = partOf(row);
          marks.set(row, mark);
          if (mark !== "train") step.setAside(row);
        };
      },
    };
  },
});
