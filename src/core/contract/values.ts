import { compareText } from "../../stats/order.js";
import { parseNumber } from "../data/cell-reader.js";
import type { Column, ColumnType, Value } from "../data/column.js";
import { holdsText, TRAITS } from "../data/column-types.js";
import { dateParser, habitsOf } from "../input/dates.js";
import { normalised } from "../input/decoders.js";

/** An option's value, or a category, as this column holds it. What its type has no room for stays text. */
export function toValue(given: string | number | boolean | null | undefined, column: Column): Value {
  const { type } = column;
  if (given === null || given === undefined) return undefined;
  const text = normalised(String(given));
  if (holdsText(type)) return text;
  const code = TRAITS[type].categories?.indexOf(text.toLowerCase()) ?? -1;
  if (code >= 0) return code;
  if (typeof given === "number") return given;
  if (!TRAITS[type].isTime) return parseNumber(text) ?? text;
  return dateParser(habitsOf(column))(text) ?? text;
}

/** The order of a column's categories: numbers by value, and text by code point after them. */
export function categoryOrder(type: ColumnType): (a: string, b: string) => number {
  if (!TRAITS[type].isNumeric) return compareText;
  const rank = (category: string): number => parseNumber(category) ?? Number.POSITIVE_INFINITY;
  return (a, b) => rank(a) - rank(b) || compareText(a, b);
}
