// How to keep a row's own label out of a window over the target.
import { functionsOf, type MeasureOptions } from "./functions.js";

export const LAG_FIRST = "For a feature, put lag first, and name its column here.";

export function windowIncludesRow(
  options: MeasureOptions & {
    readonly includeCurrent: boolean;
    readonly when?: string | undefined;
    readonly closed?: string;
  },
): string | undefined {
  const { includeCurrent, closed, measures, when } = options;
  const readsValues =
    (measures ?? when) !== undefined || functionsOf(options).some((name) => name !== "rows" && name !== "count");
  return includeCurrent && closed !== "left" && readsValues ? "For a feature, pass --no-include-current." : undefined;
}
