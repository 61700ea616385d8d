import { quote } from "../../core/errors.js";

/** The name of a column that has none: `column1` for the first. */
export function defaultName(column: number): string {
  return `column${column + 1}`;
}

/** The header's cells as names that are all different, and not empty. `skipRows` leads to a row below that may be names too. */
export function columnNames(cells: readonly string[], warn: (message: string) => void, skipRows?: number): string[] {
  const given = cells.map((cell) => cell.normalize("NFC"));
  const reserved = new Set(given);
  /** For each name in use, the last number that was tried after it. */
  const used = new Map<string, number>();
  const changes: string[] = [];
  const names = given.map((cell, column) => {
    const stem = cell === "" ? defaultName(column) : cell;
    let name = stem;
    let number = used.get(stem) ?? 1;
    while (used.has(name) || (name !== cell && reserved.has(name))) name = `${stem}_${++number}`;
    used.set(name, 1).set(stem, number);
    const fault = cell === "" ? "has no name" : `repeats the name ${quote(cell)}`;
    if (name !== cell) changes.push(`column ${column + 1} ${fault}, and is called ${quote(name)}`);
    return name;
  });
  const more = changes.length > 3 ? `; ${changes.length - 3} more are renamed likewise` : "";
  const remedy =
    skipRows === undefined
      ? "To choose the names, edit the header."
      : `If the header takes two rows, pass --skip-rows ${skipRows} for the names in the second, or --header-rows 2 for these.`;
  if (changes.length > 0) warn(`${changes.slice(0, 3).join("; ")}${more}. ${remedy}`);
  return names;
}
