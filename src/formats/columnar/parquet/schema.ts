import { quote } from "../../../core/errors.js";
import { damaged, unreadable } from "../faults.js";
import { childrenOf, type DataType, type Digits, type Field, isList, type ScalarType } from "../types.js";
import {
  CONVERTED_DECIMAL,
  convertedTypes,
  type LogicalType,
  PHYSICAL,
  REPETITION,
  type SchemaElement,
} from "./metadata.js";

/** A column that holds values, with the levels that place them in its lists and structs. */
export interface Leaf {
  readonly type: ScalarType;
  readonly nullable: boolean;
  readonly physical: number;
  readonly width: number | undefined;
  readonly maxDefinition: number;
  readonly maxRepetition: number;
}

export interface SchemaNode {
  readonly field: Field;
  /** The level from which it is not null. */
  readonly definition: number;
  /** How many lists it lies in. */
  readonly repetition: number;
  readonly children: readonly SchemaNode[];
  /** The places of the leaves below it. */
  readonly leaves: readonly number[];
}

interface Branch extends SchemaElement {
  readonly below: readonly Branch[];
}

const MOST_DECIMAL_DIGITS = 76;
const WIDTHS: Readonly<Record<number, number | undefined>> = { 1: 4, 2: 8, 3: 12, 4: 4, 5: 8 };

/** How many bytes a plain value takes, if that is fixed. */
export function widthOf({
  physical = PHYSICAL.bytes,
  width,
}: Pick<SchemaElement, "physical" | "width">): number | undefined {
  return physical === PHYSICAL.fixed ? width : WIDTHS[physical];
}

function branchesOf(elements: readonly SchemaElement[], maxDepth: number): readonly Branch[] {
  let next = 0;
  const take = (depth: number): Branch => {
    // A list takes two levels of the schema.
    if (depth > 2 * maxDepth) unreadable(`is nested more than ${maxDepth} deep. Raise --max-depth if that is right.`);
    const element = elements[next++] ?? damaged("its schema lacks fields");
    const below: Branch[] = [];
    while (below.length < (element.children ?? 0)) below.push(take(depth + 1));
    return { ...element, below };
  };
  return take(0).below;
}

function logicalOf({ logical = {}, converted = -1, scale = 0, precision = 0 }: SchemaElement): LogicalType {
  if (Object.keys(logical).length > 0) return logical;
  return converted === CONVERTED_DECIMAL ? { decimal: { scale, precision } } : (convertedTypes().get(converted) ?? {});
}

function digitsOf({ unit }: NonNullable<LogicalType["time"]>): Digits {
  return unit.milli ? 3 : unit.micro ? 6 : 9;
}

/** An annotation that does not suit the physical type is ignored, as the format asks. */
function scalarOf(element: SchemaElement): ScalarType {
  const { physical, width = 0, name } = element;
  const logical = logicalOf(element);
  const { decimal, integer, time, timestamp } = logical;
  if (physical === PHYSICAL.fixed && width < 1) damaged(`${quote(name)} has no width`);
  if (logical.null) return { kind: "null" };
  switch (physical) {
    case PHYSICAL.boolean:
      return { kind: "boolean" };
    case PHYSICAL.float:
    case PHYSICAL.double:
      return { kind: "float", bits: physical === PHYSICAL.float ? 32 : 64 };
    case PHYSICAL.int96:
      return { kind: "timestamp", digits: 9, isInt96: true };
  }
  if (decimal) {
    const { precision, scale } = decimal;
    if (precision > MOST_DECIMAL_DIGITS || scale < 0 || scale > precision)
      damaged(`${quote(name)} is no valid decimal`);
    return { kind: "decimal", precision, scale };
  }
  switch (physical) {
    case PHYSICAL.int32:
      if (logical.date) return { kind: "date" };
      if (time) return { kind: "time", digits: 3 };
      return {
        kind: "int",
        bits: [8, 16].find((bits) => bits === integer?.bits) ?? 32,
        signed: integer?.signed ?? true,
      };
    case PHYSICAL.int64:
      if (time) return { kind: "time", digits: digitsOf(time) };
      if (timestamp)
        return { kind: "timestamp", digits: digitsOf(timestamp), zone: timestamp.isUtc ? "UTC" : undefined };
      return { kind: "int", bits: 64, signed: integer?.signed ?? true };
    case PHYSICAL.bytes:
      return { kind: logical.json ? "json" : logical.string || logical.enum ? "string" : "bytes" };
    case PHYSICAL.fixed:
      if (logical.float16 && width === 2) return { kind: "float", bits: 16 };
      return logical.uuid && width === 16 ? { kind: "uuid" } : { kind: "bytes", width };
    default:
      return damaged(`${quote(name)} has no known type`);
  }
}

/** A repeated field is a list by itself, as older writers have it. */
function fieldOf(branch: Branch): Field {
  const { name, repetition } = branch;
  if (repetition !== REPETITION.repeated)
    return { name, type: typeOf(branch), nullable: repetition === REPETITION.optional };
  return { name, type: { kind: "list", item: { name, type: typeOf(branch), nullable: false } }, nullable: false };
}

function typeOf(branch: Branch): DataType {
  const { below, name } = branch;
  if (below.length === 0) return scalarOf(branch);
  const { list, map } = logicalOf(branch);
  const [middle] = below;
  if (!(list || map) || below.length > 1 || middle.repetition !== REPETITION.repeated)
    return { kind: "struct", fields: below.map(fieldOf) };
  if (map && middle.below.length === 2)
    return {
      kind: "map",
      item: { name: middle.name, type: { kind: "struct", fields: middle.below.map(fieldOf) }, nullable: false },
    };
  // In the older form of two levels, the repeated field is itself the item.
  const isItem =
    middle.below.length !== 1 ||
    middle.below[0].repetition === REPETITION.repeated ||
    ["array", `${name}_tuple`].includes(middle.name);
  return {
    kind: "list",
    item: isItem ? { name: middle.name, type: typeOf(middle), nullable: false } : fieldOf(middle.below[0]),
  };
}

/** Takes from the field that Arrow's writer recorded what Parquet could not say. */
function refined(field: Field, hint: Field | undefined): Field {
  if (hint === undefined) return field;
  let { type } = field;
  const hinted = hint.type;
  if (type.kind === "int" && type.bits === 64 && hinted.kind === "duration") type = hinted;
  if (type.kind !== hinted.kind) return field;
  const children = childrenOf(type).map((child, i) => refined(child, childrenOf(hinted)[i]));
  if (type.kind === "struct") type = { ...type, fields: children };
  else if (isList(type)) type = { ...type, item: children[0] };
  else if (type.kind === "timestamp" && type.zone && hinted.kind === "timestamp")
    type = { ...type, zone: hinted.zone ?? type.zone };
  return { ...field, type, arrow: hint.arrow };
}

export function fieldsOf(elements: readonly SchemaElement[], hints: readonly Field[], maxDepth: number): Field[] {
  return branchesOf(elements, maxDepth).map((branch, i) =>
    refined(fieldOf(branch), hints[i]?.name === branch.name ? hints[i] : undefined),
  );
}

export interface Schema {
  readonly nodes: readonly SchemaNode[];
  readonly leaves: readonly Leaf[];
}

/** Works out the levels of `fields`, which `elements` describe. */
export function schemaOf(fields: readonly Field[], elements: readonly SchemaElement[]): Schema {
  const stored = elements.slice(1).filter(({ children = 0 }) => children <= 0);
  const leaves: Leaf[] = [];
  const nodeOf = (field: Field, above: number, repetition: number): SchemaNode => {
    const { type, nullable } = field;
    const definition = above + Number(nullable);
    if (type.kind === "struct" || isList(type)) {
      const step = Number(isList(type));
      const children = childrenOf(type).map((child) => nodeOf(child, definition + step, repetition + step));
      return { field, definition, repetition, children, leaves: children.flatMap((child) => child.leaves) };
    }
    const element = stored[leaves.length];
    const physical = element.physical ?? PHYSICAL.bytes;
    leaves.push({
      type,
      nullable,
      physical,
      width: widthOf(element),
      maxDefinition: definition,
      maxRepetition: repetition,
    });
    return { field, definition, repetition, children: [], leaves: [leaves.length - 1] };
  };
  return { nodes: fields.map((field) => nodeOf(field, 0, 0)), leaves };
}
