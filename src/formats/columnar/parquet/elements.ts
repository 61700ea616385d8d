// Fields as the elements of a Parquet schema: the way back from schema.ts.
import { childrenOf, type Digits, type Field, isList, type ScalarType } from "../types.js";
import {
  CONVERTED_DECIMAL,
  convertedTypes,
  type LogicalType,
  PHYSICAL,
  REPETITION,
  type SchemaElement,
} from "./metadata.js";

type Stored = Omit<SchemaElement, "name">;

function timeIn(digits: Digits, isUtc: boolean): NonNullable<LogicalType["time"]> {
  return { isUtc, unit: digits === 3 ? { milli: {} } : digits === 6 ? { micro: {} } : { nano: {} } };
}

function storedAs(type: ScalarType): Stored {
  switch (type.kind) {
    case "null":
      return { physical: PHYSICAL.int32, logical: { null: {} } };
    case "boolean":
      return { physical: PHYSICAL.boolean };
    case "int": {
      const { bits, signed } = type;
      return {
        physical: bits === 64 ? PHYSICAL.int64 : PHYSICAL.int32,
        logical: signed && bits >= 32 ? undefined : { integer: { bits, signed } },
      };
    }
    case "float":
      if (type.bits === 16) return { physical: PHYSICAL.fixed, width: 2, logical: { float16: {} } };
      return { physical: type.bits === 32 ? PHYSICAL.float : PHYSICAL.double };
    case "decimal": {
      const { precision, scale } = type;
      const width = Math.ceil((precision * Math.log2(10) + 1) / 8);
      return {
        physical: PHYSICAL.fixed,
        width,
        converted: CONVERTED_DECIMAL,
        scale,
        precision,
        logical: { decimal: { scale, precision } },
      };
    }
    case "string":
    case "json":
      return { physical: PHYSICAL.bytes, logical: { [type.kind]: {} } };
    case "uuid":
      return { physical: PHYSICAL.fixed, width: 16, logical: { uuid: {} } };
    case "bytes":
      return { physical: type.width === undefined ? PHYSICAL.bytes : PHYSICAL.fixed, width: type.width };
    case "date":
      return { physical: PHYSICAL.int32, logical: { date: {} } };
    case "time":
      return {
        physical: type.digits === 3 ? PHYSICAL.int32 : PHYSICAL.int64,
        logical: { time: timeIn(type.digits, false) },
      };
    case "timestamp":
      return { physical: PHYSICAL.int64, logical: { timestamp: timeIn(type.digits, type.zone !== undefined) } };
    case "duration":
      return { physical: PHYSICAL.int64 };
  }
}

/** With the older annotation too, for older readers. */
function annotated(name: string, stored: Stored): SchemaElement {
  const logical = JSON.stringify(stored.logical);
  const older = logical && [...convertedTypes()].find(([, meaning]) => JSON.stringify(meaning) === logical);
  return { name, converted: older ? older[0] : undefined, ...stored };
}

/** The names that the format fixes for the two levels below a list, and below a map. */
export const INNER_NAMES = { list: ["list", "element"], map: ["key_value"] } as const;

function elementsOfField({ name, type, nullable }: Field): SchemaElement[] {
  const repetition = nullable ? REPETITION.optional : REPETITION.required;
  if (type.kind === "struct")
    return [{ name, repetition, children: type.fields.length }, ...type.fields.flatMap(elementsOfField)];
  if (!isList(type)) return [annotated(name, { repetition, ...storedAs(type) })];
  const below = type.kind === "map" ? childrenOf(type.item.type) : [{ ...type.item, name: INNER_NAMES.list[1] }];
  return [
    annotated(name, { repetition, children: 1, logical: { [type.kind]: {} } }),
    { name: INNER_NAMES[type.kind][0], repetition: REPETITION.repeated, children: below.length },
    ...below.flatMap(elementsOfField),
  ];
}

export function elementsOf(fields: readonly Field[]): SchemaElement[] {
  return [{ name: "schema", children: fields.length }, ...fields.flatMap(elementsOfField)];
}
