import type { Fields } from "../core/contract/context.js";
import { buildObject, Flattener, nest, type Row } from "../core/data/objects.js";
import { BadRow, RowError } from "../core/errors.js";
import type { Stage } from "../core/run/stage.js";

/** What takes an output row back through the stages, last first and in place. */
export function inverseOf(stages: readonly Stage[]): (fields: Fields) => void {
  const inverses = stages.toReversed().map(({ main }) => main.kernel.inverse ?? main.fail("it has no inverse."));
  return (fields) => {
    for (const inverse of inverses) inverse(fields);
  };
}

export function invertRows(stages: readonly Stage[], rows: Iterable<object>): Row[] {
  const invert = inverseOf(stages);
  const paths = new Map(stages[0]?.main.columns.map(({ name, path }) => [name, path]));
  const flattener = new Flattener({ typed: true, fixed: false, unit: "row" });
  return Array.from(rows, (object, index) => {
    try {
      const { shape, cells } = flattener.flatten(object, index + 1);
      const fields: Fields = new Map(shape.names.map((name, at) => [name, cells[at]]));
      invert(fields);
      const names = [...fields.keys()];
      const nesting = nest(names.map((name) => paths.get(name) ?? shape.paths[shape.names.indexOf(name)] ?? [name]));
      return buildObject(nesting, (at) => fields.get(names[at]));
    } catch (error) {
      throw error instanceof BadRow ? new RowError({ where: `row ${index + 1}`, line: index + 1, ...error }) : error;
    }
  });
}
