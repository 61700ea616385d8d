import { type Cell, Verbatim } from "../../../core/data/cell.js";
import { holdsText, TRAITS } from "../../../core/data/column-types.js";
import type { Layout } from "../../../core/data/layout.js";
import type { Nesting } from "../../../core/data/objects.js";
import { isNumber } from "../../../formats/columnar/write/fit.js";
import { misfit, type OutputColumns, type OutputFormat, type TypedColumn } from "./output-columns.js";

type JsonType = "number" | "boolean" | "string";

/** Undefined for a column that may hold anything. */
function jsonTypeOf({ column, type, isStated }: TypedColumn): JsonType | undefined {
  if (column.output === undefined && column.input?.quoted) return undefined;
  if (type === undefined) return isStated && TRAITS[column.type].isTime ? "string" : undefined;
  if (["int", "float", "decimal"].includes(type.kind)) return "number";
  // An epoch goes out as the number it is.
  if (type.kind === "timestamp" && TRAITS[column.type].isNumeric) return "number";
  if (type.kind === "boolean") return "boolean";
  if ("item" in type || "fields" in type) return undefined;
  return isStated || !holdsText(column.type) ? "string" : undefined;
}

function isOfType(cell: NonNullable<Cell>, type: JsonType): boolean {
  if (type === "number") return isNumber(cell);
  return !(cell instanceof Verbatim) && (cell instanceof Date ? "string" : typeof cell) === type;
}

/** The object is closed, since under Confluent's rules only then may a later version add a property. */
function objectOf(nesting: Nesting, types: readonly (JsonType | undefined)[]): object {
  const properties = Array.from(nesting, ([name, entry]) => {
    if (typeof entry !== "number") return [name, { type: ["object", "null"], ...objectOf(entry, types) }];
    return [name, types[entry] === undefined ? {} : { type: [types[entry], "null"] }];
  });
  return { properties: Object.fromEntries(properties), additionalProperties: false };
}

export function jsonSchemaOutput({ columns, nesting, check }: OutputColumns, layout: Layout): OutputFormat {
  const types = columns.map(jsonTypeOf);
  const schema = { $schema: "http://json-schema.org/draft-07/schema#", title: "Row", type: "object" };
  return {
    schemaType: "JSON",
    schema: JSON.stringify({ ...schema, ...objectOf(nesting, types) }),
    encode(batch, row) {
      check(batch, row);
      for (const [i, { column }] of columns.entries()) {
        const type = types[i];
        const cell = type && layout.typedCell(column, batch, row);
        if (type && cell !== null && cell !== undefined && !isOfType(cell, type))
          throw misfit(column.name, `a ${type}`, cell);
      }
      return undefined;
    },
  };
}
