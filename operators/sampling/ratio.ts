import * as z from "zod";
import type { Options } from "../../src/core/contract/index.js";

/** Shares such as 0.1, 0.2 and 0.7 add up to 1 only within this. */
const SLACK = 1e-9;

function totalOf(shares: Readonly<Record<string, number>>): number {
  return Object.values(shares).reduce((total, share) => total + share, 0);
}

const shares = z
  .record(z.string(), z.number().gt(0).lt(1))
  .refine((given) => totalOf(given) <= 1 + SLACK, "the shares add up to more than 1");

export const ratioOption = {
  ratio: z
    .union([z.literal("auto"), z.number().gt(0).max(1), shares])
    .default("auto")
    .describe(
      "Make the classes equal (auto), bring the smallest to this fraction of the largest, or give classes their shares.",
    ),
  classSizes: z
    .record(z.string(), z.int().min(1))
    .optional()
    .describe("In place of ratio: how many rows these classes are to have. The others stay as they are."),
};

type Aim = Options<typeof ratioOption>;

export function checkAim({ ratio, classSizes }: Aim): string | undefined {
  return ratio !== "auto" && classSizes !== undefined ? "give either ratio or classSizes." : undefined;
}

/** Whether the ratio is reached by adding rows, or by removing them. */
export type Direction = "over" | "under";

export type ClassSizes = ReadonlyMap<string, { readonly rows: number }>;

/** How many rows a class should have, given how many each has. */
export type Quota = (sizes: ClassSizes, label: string) => number;

export function quotaFor({ ratio, classSizes }: Aim, direction: Direction): Quota {
  const extreme = direction === "over" ? Math.max : Math.min;
  const rowsOf = (sizes: ClassSizes, label: string): number => sizes.get(label)?.rows ?? 0;
  if (classSizes !== undefined) {
    const wanted = new Map(Object.entries(classSizes).map(([label, rows]) => [label.normalize(), rows]));
    return (sizes, label) => extreme(rowsOf(sizes, label), wanted.get(label) ?? rowsOf(sizes, label));
  }
  if (typeof ratio !== "object") {
    const fraction = ratio === "auto" ? 1 : ratio;
    return (sizes, label) => {
      const own = rowsOf(sizes, label);
      let quota = own;
      for (const { rows } of sizes.values())
        quota = extreme(quota, direction === "over" ? rows * fraction : rows / fraction);
      return Math.round(quota);
    };
  }
  const named = new Map(Object.entries(ratio).map(([label, share]) => [label.normalize(), share]));
  const rest = 1 - totalOf(ratio);
  return (sizes, label) => {
    const own = rowsOf(sizes, label);
    // The classes that are not named keep their proportions, and share what is left. If nothing is, they stay as they are.
    if (!named.has(label) && rest < SLACK) return own;
    let others = 0;
    for (const [other, { rows }] of sizes) if (!named.has(other)) others += rows;
    const share = named.get(label) ?? (rest * own) / others;
    let total = others > 0 && rest >= SLACK ? extreme(own / share, others / rest) : own / share;
    for (const [other, itsShare] of named)
      if (sizes.has(other)) total = extreme(total, rowsOf(sizes, other) / itsShare);
    return Math.max(1, Math.round(total * share));
  };
}
