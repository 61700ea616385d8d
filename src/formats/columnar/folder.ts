import { readdirSync, statSync } from "node:fs";
import { join } from "node:path";
import { parseIso } from "../../core/time/iso.js";
import { TimeZone } from "../../core/time/zone.js";
import { detectColumnar, formatOfName, headOfFile } from "./detect.js";
import { type Constant, type DataType, INT64, STRING } from "./types.js";

export interface Part {
  readonly path: string;
  readonly constants: readonly Constant[];
}

const NO_VALUE = "__HIVE_DEFAULT_PARTITION__";

/** `part-2` comes before `part-10`, and `hour=9` before `hour=10`. */
function sortKey(name: string): string {
  return name.replace(/\d+/g, (digits) => digits.padStart(20, "0"));
}

function unescaped(text: string): string {
  return text.replace(/(?:%[\da-f]{2})+/gi, (codes) => Buffer.from(codes.replaceAll("%", ""), "hex").toString());
}

/** A name that starts with `_` or `.` is a writer's own note, or its work in progress. */
function* filesIn(folder: string, keys: ReadonlyMap<string, string>): Generator<{ path: string; keys: typeof keys }> {
  const names = readdirSync(folder).filter((name) => !/^\.|^_[^=]*$/.test(name));
  for (const name of names.sort((a, b) => (sortKey(a) + a < sortKey(b) + b ? -1 : 1))) {
    const path = join(folder, name);
    const stats = statSync(path);
    const [, key, value] = /^([^=]+)=(.*)$/s.exec(name) ?? [];
    if (stats.isDirectory()) yield* filesIn(path, key ? new Map(keys).set(unescaped(key), unescaped(value)) : keys);
    else if (stats.isFile() && (formatOfName(name) ?? detectColumnar(headOfFile(path)))) yield { path, keys };
  }
}

/** `month=03` is the number 3, but `zip=01234` is a code. */
function typeOf(values: readonly string[]): DataType {
  if (values.every((value) => /^(?:0?\d|-?[1-9]\d{0,14})$/.test(value))) return INT64;
  if (values.every((value) => /^(?:true|false)$/.test(value))) return { kind: "boolean" };
  const isDate = (value: string): boolean => value.length === 10 && parseIso(value, new TimeZone()) !== undefined;
  return values.every(isDate) ? { kind: "date" } : STRING;
}

/** The Parquet and Arrow files below a folder. Each folder named `key=value` gives those in it a column. */
export function partsIn(folder: string): Part[] {
  const files = [...filesIn(folder, new Map())];
  const fields = [...new Set(files.flatMap(({ keys }) => [...keys.keys()]))].map((name) => {
    const values = new Set(files.map(({ keys }) => keys.get(name) ?? NO_VALUE));
    values.delete(NO_VALUE);
    return { name, type: values.size === 0 ? STRING : typeOf([...values]), nullable: true };
  });
  return files.map(({ path, keys }) => ({
    path,
    constants: fields.map((field) => {
      const [value, { kind }] = [keys.get(field.name) ?? NO_VALUE, field.type];
      return {
        field,
        cell:
          value === NO_VALUE ? null : kind === "int" ? Number(value) : kind === "boolean" ? value === "true" : value,
      };
    }),
  }));
}
