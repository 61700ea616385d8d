// How to keep a row's own label out of a window over the target.

export const LAG_FIRST = "For a feature, put lag first, and name its column here.";

export function windowIncludesRow(options: {
  readonly includeCurrent: boolean;
  readonly functions: readonly string[];
}): string | undefined {
  const readsValues = options.functions.some((name) => name !== "rows" && name !== "count");
  return options.includeCurrent && readsValues ? "For a feature, pass --no-include-current." : undefined;
}
