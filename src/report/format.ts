import type { ColumnProfile } from "../../operators/inspection/column-summary.js";
import type { ColumnType } from "../core/data/column.js";
import { TRAITS } from "../core/data/column-types.js";
import { grouped, listed, shortened } from "./words.js";

/** Four digits, or all those before the point. A number of up to six digits is not rounded. */
export function figure(x: number): string {
  const size = Math.abs(x);
  if (!Number.isFinite(x) || size === 0) return String(x);
  if (size >= 1e15 || size < 1e-4) return x.toExponential(2).replace(/\.?0*e\+?/, "e");
  const isShort = Number(x.toPrecision(6)) === x;
  if (isShort && size < 1e4) return String(x);
  // Four digits stand ungrouped, as years do.
  if (size >= 9999.5) return (x < 0 ? "-" : "") + grouped(size);
  return String(Number(x.toPrecision(4)));
}

/** Never 0% or 100%, unless it is. */
export function percent(part: number, total: number): string {
  if (part === 0 || part === total) return part === 0 ? "0%" : "100%";
  const share = (100 * part) / total;
  if (share < 0.1 || share > 99.9) return share < 0.1 ? "<0.1%" : ">99.9%";
  return `${share.toFixed(share < 9.95 || share >= 99.5 ? 1 : 0)}%`;
}

/** How common a value is: as a share, or if that is tiny, as a count. */
export function frequency(count: number, total: number): string {
  return count < total / 1000 ? `×${grouped(count)}` : percent(count, total);
}

/** In UTC, without the parts at its end that are zero. */
export function instant(time: number): string {
  const date = new Date(time);
  if (Number.isNaN(date.getTime())) return String(time);
  return date
    .toISOString()
    .replace(/(?:T00:00:00\.000|:00\.000|\.000)?Z$/, "")
    .replace("T", " ");
}

/** A statistic of a column, such as its median. */
export function measure(x: number, type: ColumnType): string {
  return TRAITS[type].isTime ? instant(x) : figure(x);
}

/** A value of a column, as a profile or a snapshot holds it. */
export function cell(value: unknown): string {
  if (typeof value === "number")
    return Number.isSafeInteger(value) || String(value).length <= 10
      ? String(value)
      : figure(value).replaceAll(",", "");
  if (typeof value === "string" && /^\d{4}-\d\d-\d\dT[\d:]{8}\.\d{3}Z$/.test(value)) return instant(Date.parse(value));
  return value === null || value === undefined ? "" : String(value);
}

export function distinctCount({ distinct, exact, count }: ColumnProfile): string {
  return exact ? grouped(distinct) : `~${grouped(Math.min(count, Number(distinct.toPrecision(3))))}`;
}

export function strayNote({ type, strays }: ColumnProfile): string | undefined {
  if (strays === undefined) return undefined;
  const examples = strays.commonest.slice(0, 3).map(({ value }) => `"${shortened(String(value), 20)}"`);
  return `${grouped(strays.count)} not a ${type}: ${examples.join(", ")}`;
}

/** Any plain data on one line, with the first `most` entries of each list and record. */
export function inline(data: unknown, most: number = 12, depth: number = 0): string {
  if (typeof data === "number") return cell(data);
  if (typeof data !== "object" || data === null) return data === "" ? '""' : shortened(String(data), 200);
  if (depth > 4) return "…";
  const isList = Symbol.iterator in data;
  const entries = Object.entries(isList ? Array.from(data as Iterable<unknown>) : data);
  const items = entries.map(([key, value], i) =>
    i > most ? "" : `${isList ? "" : `${key} `}${inline(value, most, depth + 1)}`,
  );
  const text = listed(items, most);
  if (depth === 0) return text || "none";
  return isList ? `[${text}]` : `(${text})`;
}
