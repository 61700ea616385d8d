import {
  Box,
  type HeldRow,
  type Holder,
  is,
  isHeldRow,
  type Kernel,
  type Output,
  RowVector,
} from "../../src/core/contract/index.js";
import { WARMUP } from "../../src/core/run/frame.js";
import { sum } from "../../src/models/vectors.js";
import { isWild } from "../../src/stats/wild.js";
import type { Balance } from "./balance.js";
import { Cloud, type Point } from "./cloud.js";
import type { ClassSizes } from "./ratio.js";

export interface Member extends Point {
  readonly row: HeldRow;
}

/** A new row: like its parent, but for its values. */
export interface Offspring extends Point {
  readonly parent: Point;
}

export interface Block {
  /** In order of arrival. The balance has counted them as come in, and not yet as gone out. */
  readonly members: readonly Member[];
  /** Those that have no gap, nor a value whose distances would overflow. */
  readonly cloud: Cloud<Member>;
  /** For each of the block's classes, its rows here and how many it must send out to be at its quota. */
  readonly classes: ReadonlyMap<string, { readonly rows: number; readonly owed: number }>;
  /** It has only warm-up rows, of which all have been counted beforehand. */
  readonly isForeseen: boolean;
  /** The classes of the whole warm-up then, and else those of the rows so far. */
  readonly sizes: ClassSizes;
}

interface Resampling {
  readonly added?: readonly Offspring[];
  /** Of the block's rows, or of the added ones. */
  readonly removed?: readonly Point[];
}

function blockOf(members: readonly Member[], { tallies, quota, warmupSizes }: Balance): Block {
  const isForeseen = members.every(({ row, label }) => row.role === WARMUP && warmupSizes.has(label));
  const sizes = isForeseen ? warmupSizes : tallies;
  // Each class is brought as far towards its quota as it has come through its rows.
  const owedTo = (label: string): number => {
    const { rows = 0, out = 0 } = tallies.get(label) ?? {};
    return Math.round((quota(sizes, label) * rows) / (sizes.get(label)?.rows ?? rows)) - out;
  };
  const classes = new Map<string, { rows: number; owed: number }>();
  for (const { label } of members) {
    const entry = classes.get(label) ?? { rows: 0, owed: owedTo(label) };
    entry.rows++;
    classes.set(label, entry);
  }
  const sound = members.filter(({ values }) => !values.some((x) => Number.isNaN(x) || isWild(x)));
  return { members, classes, isForeseen, sizes, cloud: new Cloud(sound) };
}

/** Holds training rows until a block is full, and lets them out in order, each followed by those made from it. */
export function resampleInBlocks(balance: Balance, resample: (block: Block) => Resampling): Kernel {
  const { step, options, direction } = balance;
  const columns = step.numbers();
  if (columns.length === 0)
    step.fail("it needs numeric columns to measure distances. Encode some, or use the method random.");
  const vector = new RowVector(columns);
  const member = is.record<Member>({
    row: isHeldRow,
    label: is.text,
    values: is.vector(is.finiteOrGap, columns.length),
  });
  const held = step.history("block", new Box<Member[]>([], is.list(member)));
  let holder: Holder;
  let results: Output[] = [];

  const unchanged = (row: number): void => {
    for (let j = 0; j < results.length; j++) results[j].set(row, columns[j].values[row]);
  };

  function release(): void {
    const members = held.value;
    if (members.length === 0) return;
    held.value = [];
    const block = blockOf(members, balance);
    const all = sum(Float64Array.from(block.sizes.values(), ({ rows }) => rows));
    if (step.wholeInput && block.isForeseen && all > options.blockSize) {
      step.warn(
        `neighbours are sought within blocks of ${options.blockSize} rows, not in the whole input. ` +
          `To seek them among all, raise blockSize (--block-size ${all}).`,
      );
    }
    const { added = [], removed = [] } = resample(block);
    const gone = new Set(removed);
    const children = new Map<Point, Offspring[]>(members.map((member) => [member, []]));
    for (const child of added) if (!gone.has(child)) children.get(child.parent)?.push(child);
    for (const member of members) {
      if (gone.has(member)) holder.drop(member.row);
      else holder.release(member.row, unchanged);
      for (const { values } of children.get(member) ?? []) {
        holder.add(member.row, (row) => {
          for (let j = 0; j < results.length; j++) results[j].set(row, values[j]);
        });
      }
    }
    // What is cleaned away after oversampling counts as gone out, or the next block would put it back.
    for (const point of [...members, ...added]) {
      const tally = balance.tallies.get(point.label);
      if (tally !== undefined && (direction === "over" || !gone.has(point))) tally.out++;
    }
  }

  return balance.kernel({
    bind(out) {
      holder = out.holder();
      if (direction === "over") results = columns.map((column) => out.replace(column, { period: column.period }));
      return (row) => {
        const label = balance.classOf(row);
        if (label === undefined) return holder.release(holder.hold(row), unchanged);
        balance.count(label);
        vector.read(row);
        held.value.push({ row: holder.hold(row), label, values: vector.values.slice() });
        if (held.value.length >= options.blockSize) release();
      };
    },
    endWarmup: release,
    finish: release,
  });
}
