import { wordsOf } from "../../operators/text/characters.js";
import { TRAITS } from "../core/data/column-types.js";
import { Moments } from "../stats/moments/moments.js";
import type { Roles } from "./roles.js";
import type { TableColumn } from "./table.js";

/** What a column is to a model. The last four are of no use to one. */
export type Kind = "number" | "category" | "date" | "text" | "identifier" | "constant" | "empty" | "excluded";

/** An input column, and what the choice of steps needs to know of it. None of that depends on the labels. */
export interface Feature extends TableColumn {
  readonly kind: Kind;
  /** The key and the time are passed on unchanged, so their features go beside them. */
  readonly role: "key" | "time" | undefined;
  readonly distinct: number;
  readonly hasGaps: boolean;
  /** The values of a column that is not text, without its gaps. */
  readonly numbers: readonly number[];
  readonly moments: Moments;
}

/** With fewer values, that all differ says nothing. */
const FEWEST_TO_JUDGE = 20;
const NAMES_AN_ID = /(?:^|[^a-zA-Z])(?:id|Id|ID)$|[a-z](?:Id|ID)$/;

/** Rows numbered from 0 or 1, of which the sample has some. In a file that is sorted by label, they give it away. */
function countsRows(numbers: readonly number[], rowsRead: number): boolean {
  return numbers.every((x, i) => x > (numbers[i - 1] ?? -1) && x <= rowsRead);
}

function kindOf(column: Omit<Feature, "kind">, rowsRead: number): Kind {
  const { name, type, values, numbers, distinct, hasGaps } = column;
  if (distinct === 0) return "empty";
  if (distinct === 1 && !hasGaps) return "constant";
  if (column.role === "key") return "category";
  const { isTime, isNumeric, categories } = TRAITS[type];
  if (isTime) return "date";
  if (categories !== undefined) return "category";
  const present = values.filter((value) => value !== undefined);
  const variety = present.length < FEWEST_TO_JUDGE ? 0 : distinct / present.length;
  if (isNumeric) {
    if (!numbers.every(Number.isInteger)) return "number";
    if (NAMES_AN_ID.test(name)) return distinct > 0.9 * present.length ? "identifier" : "category";
    return variety === 1 && countsRows(numbers, rowsRead) ? "identifier" : "number";
  }
  const words = present.reduce((total: number, text) => total + wordsOf(String(text)).length, 0);
  if (variety > 0.5 && words >= 2.5 * present.length) return "text";
  return variety > 0.9 || (distinct === values.length && NAMES_AN_ID.test(name)) ? "identifier" : "category";
}

export function featureOf(column: TableColumn, rowsRead: number, roles: Roles): Feature {
  const isExcluded = roles.excluded.includes(column) || column === roles.foldColumn;
  const role: Feature["role"] = column === roles.time ? "time" : roles.keys.includes(column) ? "key" : undefined;
  const seen = new Set(column.values);
  const hasGaps = seen.delete(undefined);
  const numbers = column.values.filter((value) => typeof value === "number");
  const moments = new Moments();
  for (const x of numbers) moments.add(x);
  const facts = { ...column, role, distinct: seen.size, hasGaps, numbers, moments };
  return { ...facts, kind: isExcluded ? "excluded" : kindOf(facts, rowsRead) };
}

/** Most of its values differ, but some come again, as a user's do in a sample of clicks. */
export function isRepeatedId({ kind, distinct, values }: Feature): boolean {
  return (kind === "identifier" || kind === "text") && distinct < 0.99 * values.filter((x) => x !== undefined).length;
}

/** The size of the third standardised moment. */
export function skewness({ numbers, moments: { mean, std } }: Feature): number {
  return Math.abs(numbers.reduce((total, x) => total + ((x - mean) / std) ** 3, 0) / numbers.length);
}

export function hasOutliers({ moments: { min, max, mean, std } }: Feature): boolean {
  return Math.max(max - mean, mean - min) > 4 * std;
}
