import { cellText } from "../data/cell.js";
import { parseNumber } from "../data/cell-reader.js";
import type { Column } from "../data/column.js";
import { BadRow, quote } from "../errors.js";
import type { Fields, Kernel, RowFunction, StepContext, Sweep, Transform } from "./context.js";

function inTurn<Argument>(
  functions: readonly (((argument: Argument) => void) | undefined)[],
): ((argument: Argument) => void) | undefined {
  const present = functions.filter((call) => call !== undefined);
  if (present.length <= 1) return present[0];
  return (argument) => {
    for (let i = 0; i < present.length; i++) present[i](argument);
  };
}

export function withSweep(transform: RowFunction, sweep: Sweep): Transform {
  return Object.assign(transform, { sweep });
}

/** If every part can sweep, so can the whole: a column at a time. */
function transformInTurn(transforms: readonly (Transform | undefined)[]): Transform | undefined {
  const all = inTurn(transforms);
  const sweeps = transforms.flatMap((transform) => transform?.sweep ?? []);
  if (all === undefined || sweeps.length === 0 || transforms.length === 1) return all;
  // `all` may be a lone part's own transform, whose sweep would leave out what the others learn.
  if (sweeps.length < transforms.length) return (row) => all(row);
  return withSweep(all, (from, to, learns) => {
    for (let i = 0; i < sweeps.length; i++) sweeps[i](from, to, learns);
  });
}

/** One kernel from a kernel for each column. Output runs by column, and `describe` gives an entry a column. */
export function perColumn<C extends Column>(columns: readonly C[], create: (column: C) => Kernel): Kernel {
  return together(columns.map((column) => [column.name, create(column)]));
}

/** One kernel that runs several in turn. The names are for `describe`. */
export function together(parts: readonly (readonly [name: string, kernel: Kernel])[]): Kernel {
  const kernels = parts.map(([, kernel]) => kernel);
  const counts = kernels.flatMap(({ labelParameters }) => labelParameters ?? []);
  return {
    learnsAnyNumber: kernels.every(({ learnsAnyNumber }) => learnsAnyNumber),
    labelParameters: counts.length === 0 ? undefined : () => Math.max(...counts.map((count) => count())),
    learn: inTurn(kernels.map(({ learn }) => learn)),
    bind: (out) => transformInTurn(kernels.map((kernel) => kernel.bind(out))),
    finish(): void {
      for (const kernel of kernels) kernel.finish?.();
    },
    describe(): unknown {
      const entries = parts.flatMap(([name, kernel]) => (kernel.describe ? [[name, kernel.describe()]] : []));
      return entries.length === 0 ? undefined : Object.fromEntries(entries);
    },
    inverse: kernels.every(({ inverse }) => inverse)
      ? (inTurn(kernels.map(({ inverse }) => inverse)) ?? (() => {}))
      : undefined,
  };
}

/** The number in a field of a row that is being inverted; NaN for a gap. */
export function numberIn(fields: Fields, name: string): number {
  const text = cellText(fields.get(name) ?? "");
  const x = text === "" || text === "NaN" ? Number.NaN : parseNumber(text);
  if (x === undefined) throw new BadRow(`expected a number, found ${quote(text)}`, name);
  return x;
}

/** The inverse of a step that replaces a numeric column, or with `suffix` appends to it. */
export function numberInverse(
  { suffix }: StepContext,
  { name }: Column,
  invert: (y: number, fields: Fields) => number,
): (fields: Fields) => void {
  const resultName = name + (suffix ?? "");
  return (fields) => {
    const y = numberIn(fields, resultName);
    if (suffix !== undefined) fields.delete(resultName);
    if (Number.isNaN(y)) return;
    const x = invert(y, fields);
    fields.set(name, Number.isFinite(x) ? x : null);
  };
}

const MOST_REMEMBERED = 10_000;
const LONGEST_REMEMBERED = 256;

/** Computes once a category, not once a row, in bounded memory. `compute` must depend on nothing that is learnt later. */
export function perCategory<Result>(compute: (category: string) => Result): (category: string) => Result {
  const results = new Map<string, Result>();
  let hits = 0;
  let resting = 0;
  return (category) => {
    if (resting > 0 || category.length > LONGEST_REMEMBERED) {
      resting--;
      return compute(category);
    }
    let result = results.get(category);
    if (result !== undefined) {
      hits++;
      return result;
    }
    if (results.size === MOST_REMEMBERED) {
      // In a column of ids or free text, remembering costs more than it saves.
      if (hits < MOST_REMEMBERED / 4) resting = 20 * MOST_REMEMBERED;
      results.clear();
      hits = 0;
    }
    result = compute(category);
    results.set(category, result);
    return result;
  };
}
