import { explainRejection, type Rejection } from "../core/errors.js";
import { plural, shortened } from "./words.js";

/** The rows that a profile leaves out. */
export interface BadRows {
  readonly count: number;
  readonly first: readonly { readonly line: number; readonly reason: string; readonly raw?: string | undefined }[];
}

/** Undefined if there are none. */
export function badRowsOf(count: number, rejections: readonly Rejection[]): BadRows | undefined {
  const first = rejections.map((rejection) => ({
    line: rejection.line,
    reason: explainRejection(rejection),
    raw: rejection.raw && shortened(rejection.raw, 300),
  }));
  return count === 0 ? undefined : { count, first };
}

export function badRowsTitle({ count, first }: BadRows): string {
  return `${plural(count, "bad row")} left out${count > first.length ? `, the first ${first.length}` : ""}`;
}
