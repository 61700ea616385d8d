import * as z from "zod";
import {
  allColumns,
  Box,
  count,
  defineOperator,
  type HeldRow,
  type Holder,
  historyOf,
  is,
  isHeldRow,
  type Kernel,
  type StepContext,
  TRAITS,
  type Value,
  whenOption,
} from "../../src/core/contract/index.js";
import { RecentFingerprints } from "../../src/stats/counts/recent-fingerprints.js";
import { Fingerprint } from "../../src/stats/hashing/fingerprint.js";

/** Past this, the window would not fit in a checkpoint's JSON. */
const WIDEST_WINDOW = 10_000_000;

/** Returns a function that gives a row's fingerprint, in a buffer that it reuses. */
function fingerprinter(step: StepContext, withKeys: boolean): (row: number) => Int32Array {
  const columns = [...step.choose("any"), ...(withKeys ? step.keys : [])];
  step.require(columns);
  const readers = columns.map((column): ((row: number) => Value) => {
    if (!TRAITS[column.type].isTime) return step.values([column], { lenient: true, asIdentities: true })[0].at;
    // As numbers, times that are nanoseconds apart would be equal.
    const [{ values }] = step.texts([column]);
    return (row) => values[row];
  });
  const fingerprint = new Fingerprint();
  return (row) => {
    fingerprint.reset();
    for (let i = 0; i < readers.length; i++) fingerprint.add(readers[i](row));
    return fingerprint.words;
  };
}

/** A fingerprint that only holds a place. */
function likeNoOther(place: number): Int32Array {
  const fingerprint = new Fingerprint();
  fingerprint.add(place);
  return fingerprint.words;
}

export const deduplicate = defineOperator({
  name: "Deduplicate",
  summary: "Drops rows that repeat another within a window of rows.",
  notes:
    "Two rows are duplicates if they agree in `columns`, gaps included, and are at most `window` rows apart; dropped rows " +
    "count too. By default that is every column of the warm-up but the pipeline's target and time: name those to " +
    "compare them. Numbers compare by value, and times by their text. The rows that stay are not reordered, and the " +
    "others go to the side output. Rows that fail `when` take no place in the window with `keep: first`, and do otherwise, " +
    "since they are then held in their turn.\n\n" +
    "A row is remembered as a 96-bit hash, so a window of a million takes 20 MB of memory and 16 MB of a checkpoint. " +
    "The odds that a row is taken for a duplicate by chance are `window` in 2^96: about 1 in 10^11 over a trillion rows. " +
    "The hash is not cryptographic. `last` and `none` also hold each undecided row, whole, until `window` more have come: most of a gigabyte for a million short rows.",
  learns: "history",
  options: {
    ...allColumns,
    keep: z.enum(["first", "last", "none"]).default("first").describe("Which of a set of duplicates stays."),
    window: count.max(WIDEST_WINDOW).default(1_000_000).describe("How many rows back to look."),
    when: whenOption().when.describe("Only rows for which this expression is true are compared. The others all stay."),
  },
  positional: "columns",
  example: {
    params: { columns: ["user", "page"] },
    input: ["user,page,ms", "ada,/home,31", "ben,/home,28", "ada,/home,45", "ada,/cart,52"],
    output: ["user,page,ms", "ada,/home,31", "ben,/home,28", "ada,/cart,52"],
  },
  create(step, { columns, keep, window, when }): Kernel {
    const { enters } = historyOf(step, { when });
    const fingerprintOf = fingerprinter(step, columns === undefined);
    const recent = step.history("recent", new RecentFingerprints(window));
    if (keep === "first") {
      return {
        bind(out) {
          const drop = out.dropper();
          return (row) => {
            if (enters(row) && recent.add(fingerprintOf(row)) > 0) drop();
          };
        },
      };
    }

    /** The rows that a later one may yet repeat, by their place among this step's rows. */
    const undecided = step.history("undecided", new Box(new Map<number, HeldRow>(), is.map(is.count, isHeldRow)));
    let holder: Holder;
    const settle = (place: number, fate: "release" | "drop"): void => {
      const held = undecided.value.get(place);
      if (held === undefined) return;
      undecided.value.delete(place);
      holder[fate](held);
    };
    return {
      bind(out) {
        holder = out.holder();
        return (row) => {
          const place = recent.seen;
          const distance = recent.add(enters(row) ? fingerprintOf(row) : likeNoOther(place));
          if (distance > 0) settle(place - distance, "drop");
          if (distance > 0 && keep === "none") holder.drop(holder.hold(row));
          else undecided.value.set(place, holder.hold(row));
          settle(place - window, "release");
        };
      },
      finish() {
        for (const place of undecided.value.keys()) settle(place, "release");
      },
    };
  },
});
