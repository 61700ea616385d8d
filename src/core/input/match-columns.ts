import { PipelineError, quote } from "../errors.js";
import { foldColumn, suggest } from "../names.js";

/** The index of each name; -1 for a name that stands twice. */
function index(
  names: readonly string[],
  places: readonly number[],
  spell: (name: string) => string,
): Map<string, number> {
  const found = new Map<string, number>();
  for (const place of places) {
    const name = spell(names[place]);
    found.set(name, found.has(name) ? -1 : place);
  }
  return found;
}

/**
 * For each wanted name, its index among those on offer, or -1. Names match exactly or, failing that and if `loosely`,
 * whatever their case, spaces and `_`, provided that only one name on each side could be meant.
 */
export function matchColumns(wanted: readonly string[], offered: readonly string[], loosely: boolean = true): number[] {
  const exact = new Map(offered.map((name, place) => [name, place]));
  const matches = wanted.map((name) => exact.get(name) ?? -1);
  if (!loosely || !matches.includes(-1)) return matches;
  const taken = new Set(matches);
  const spare = index(
    offered,
    [...offered.keys()].filter((place) => !taken.has(place)),
    foldColumn,
  );
  const unmatched = index(
    wanted,
    [...wanted.keys()].filter((place) => matches[place] < 0),
    foldColumn,
  );
  for (const [name, place] of unmatched) if (place >= 0) matches[place] = spare.get(name) ?? -1;
  return matches;
}

interface Named {
  readonly name: string;
}

export function findColumn<Column extends Named>(columns: readonly Column[], name: string): Column | undefined {
  const exact = columns.find((column) => column.name === name);
  if (exact !== undefined) return exact;
  const names = columns.map((column) => column.name);
  return columns[matchColumns([name], names)[0]];
}

export class MissingColumn extends PipelineError {
  constructor(
    message: string,
    readonly column: string,
  ) {
    super(message);
  }
}

/** The same, for a column that must be there. `asker` is the step or the option that names it. */
export function columnNamed<Column extends Named>(columns: readonly Column[], name: string, asker: string): Column {
  const column = findColumn(columns, name);
  if (column !== undefined) return column;
  const names = columns.map((other) => other.name);
  throw new MissingColumn(`${asker}: no column ${quote(name)}. ${suggest(name, names, "columns")}`, name);
}
