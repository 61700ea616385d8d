import type { Kernel, Outputs } from "../../src/core/contract/index.js";
import type { Random } from "../../src/stats/sampling/random.js";
import type { Balance, Tally } from "./balance.js";

/** After the warm-up, a class's surplus or shortfall is made up over about this many of the rows that it sends out. */
const HORIZON = 4;
/** Where few rows are kept, the horizon is no longer than at this rate. */
const LEAST_RATE = 0.08;
/** A Poisson count is drawn as a binomial one of this many trials. */
const POISSON_TRIALS = 1e9;

/** By the gaps between the successes, so that it takes time in proportion to the result. */
function binomial(random: Random, trials: number, chance: number): number {
  if (chance >= 1) return Math.max(0, trials);
  if (chance <= 0) return 0;
  for (let successes = 0, used = 0; ; successes++) {
    used += Math.floor(Math.log(1 - random.next()) / Math.log1p(-chance)) + 1;
    if (used > trials) return successes;
  }
}

/** The warm-up's classes have known sizes, so its rows are an exact sample (Knuth's Algorithm S, without replacement). */
function warmupCopies(
  balance: Balance,
  label: string,
  { rows, out }: Tally,
  size: number,
  replacement: boolean,
): number {
  const quota = balance.quota(balance.warmupSizes, label);
  const [owed, left] = [quota - out, size - rows + 1];
  if (quota >= size) return 1 + binomial(balance.random, owed - left, 1 / left);
  return replacement ? binomial(balance.random, owed, 1 / left) : Number(balance.random.next() * left < owed);
}

/** Later rows go at their class's rate so far, steered by how far its output is from its quota. */
function onlineCopies(balance: Balance, label: string, { rows, out }: Tally, replacement: boolean): number {
  const quota = balance.quota(balance.tallies, label);
  if (quota === rows) return 1;
  const [rate, owed] = [quota / rows, quota - out];
  const expected = rate + ((owed - rate) * Math.min(1, Math.max(LEAST_RATE, rate))) / HORIZON;
  if (replacement) return binomial(balance.random, POISSON_TRIALS, expected / POISSON_TRIALS);
  const copies = Math.floor(expected + balance.random.next());
  if (quota < rows) return Number(copies > 0);
  // While a class has few rows, they leave some of what it is owed to those that will follow.
  return Math.max(1, Math.min(copies, Math.round((owed * rows) / (rows + HORIZON))));
}

function repeater(out: Outputs): (row: number, copies: number) => void {
  const holder = out.holder();
  return (row, copies) => {
    const held = holder.hold(row);
    if (copies === 0) holder.drop(held);
    else holder.release(held);
    for (let copy = 1; copy < copies; copy++) holder.add(held);
  };
}

/** The cheaper way, where no row comes out twice. */
function thinner(out: Outputs): (row: number, copies: number) => void {
  const drop = out.dropper();
  return (_, copies) => {
    if (copies === 0) drop();
  };
}

/** Random resampling: each row comes out at once, some number of times. */
export function resampleRowByRow(balance: Balance, replacement: boolean = false): Kernel {
  const { step, options, direction } = balance;

  function copiesOf(row: number): number {
    const label = balance.classOf(row);
    if (label === undefined) return 1;
    const tally = balance.count(label);
    const size = step.isWarmup(row) ? (balance.warmupSizes.get(label)?.rows ?? 0) : 0;
    const wanted =
      tally.rows <= size
        ? warmupCopies(balance, label, tally, size, replacement)
        : onlineCopies(balance, label, tally, replacement);
    if (wanted > options.blockSize)
      step.warn("a row is due more copies than blockSize allows, so its class may fall short.");
    const copies = Math.min(wanted, options.blockSize);
    tally.out += copies;
    return copies;
  }

  return balance.kernel({
    bind(out) {
      const emit = direction === "over" || replacement ? repeater(out) : thinner(out);
      return (row) => emit(row, copiesOf(row));
    },
  });
}
