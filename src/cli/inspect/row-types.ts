import { type Column, Output } from "../../core/data/column.js";
import { type ColumnType, holdsText, isUntyped, TRAITS } from "../../core/data/column-types.js";
import { type Nesting, nest } from "../../core/data/objects.js";
import { findColumn } from "../../core/input/match-columns.js";
import type { Chain } from "../../core/run/chain.js";

interface Field {
  readonly path: readonly string[];
  readonly type: string;
  /** A row may lack it. */
  readonly optional: boolean;
}

const IDENTIFIER = /^[A-Za-z_$][\w$]*$/;

/** A time that no step wrote stays as the input has it: a Date, text, or a number since the epoch. */
function valueType(type: ColumnType, asInput: boolean): string {
  const { isTime, isVector, toCell } = TRAITS[type];
  if (isUntyped(type)) return "unknown";
  if (isVector) return "{ size: number; indices: number[]; values: number[] } | null";
  if (isTime) return asInput ? "Date | string | number | null" : "Date | null";
  return `${holdsText(type) ? "string" : typeof toCell(0)} | null`;
}

function outputField({ path, type, store }: Column, label: Column["store"] | undefined): Field {
  const asInput = !(store instanceof Output) || store.origin !== undefined;
  return { path, type: valueType(type, asInput), optional: store === label };
}

function objectType(
  fields: readonly Field[],
  indent = "",
  nesting: Nesting = nest(fields.map(({ path }) => path)),
): string {
  const inner = `${indent}  `;
  const lines = Array.from(nesting, ([key, at]) => {
    const name = IDENTIFIER.test(key) ? key : JSON.stringify(key);
    if (typeof at !== "number") return `${inner}${name}: ${objectType(fields, inner, at)};\n`;
    return `${inner}${name}${fields[at].optional ? "?" : ""}: ${fields[at].type};\n`;
  });
  return `{\n${lines.join("")}${indent}}`;
}

/** The rows that a fitted pipeline takes and gives, as a TypeScript module. Rows to predict for need no label. */
export function rowTypes({ environment, schema }: Chain): string {
  const { intake, settings } = environment;
  const label = settings.target === undefined ? undefined : findColumn(intake.columns, settings.target);
  const inputs = intake.columns.map((column) => ({
    path: column.path,
    type: valueType(column.type, true),
    optional: column === label,
  }));
  const target = schema.paired ? schema.columns.find(({ name }) => name === schema.target) : undefined;
  const features = schema.columns.filter((column) => column !== target).map((column) => outputField(column, label));
  const output =
    target === undefined
      ? objectType(features)
      : `{\n  features: ${objectType(features, "  ")};\n  target: ${outputField(target, label).type};\n}`;
  return `export interface InputRow ${objectType(inputs)}\n\nexport interface OutputRow ${output}\n`;
}
