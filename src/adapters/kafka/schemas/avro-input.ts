// Reads the values of one Avro schema as rows. avsc decodes a stand-in of the schema that has the same bytes, so that
// what it would refuse or lose (odd names, lax defaults, a map's key `__proto__`) is never put to it.
import { type Cell, cellText, Verbatim } from "../../../core/data/cell.js";
import { BadRow, messageOf } from "../../../core/errors.js";
import { type DataType, type Field, flatten, STRING } from "../../../formats/columnar/types.js";
import { avroDecoder, COLUMN_PROPERTY, ITEM_COUNTER } from "./avro-library.js";
import { type Annotated, isScalar, scalarOf } from "./avro-scalars.js";

interface Definition extends Annotated {
  readonly name?: string;
  readonly namespace?: string;
  readonly symbols?: readonly string[];
  readonly items?: Schema;
  readonly values?: Schema;
  readonly fields?: readonly { readonly name: string; readonly type: Schema; readonly [COLUMN_PROPERTY]?: string }[];
}
type Schema = string | Schema[] | Definition;
type Decoded = Readonly<Record<string, never>>;

interface Reading {
  readonly standIn: unknown;
  /** What avsc calls it in a union. */
  readonly branch: string;
  readonly type: DataType;
  /** The whole value as one cell. */
  cell(value: never): Cell;
  /** For a record: adds a cell for each of its columns. */
  readonly spread?: ((value: Decoded | null, cells: Cell[]) => void) | undefined;
}

export interface AvroInput {
  readonly fields: readonly Field[];
  /** One cell for each of the flattened fields. It throws a BadRow. */
  read(bytes: Buffer): Cell[];
}

const fieldOf = (name: string, type: DataType): Field => ({ name, type, nullable: true });
const fullName = (name: string, namespace: string): string =>
  name.includes(".") || namespace === "" ? name.replace(/^\./, "") : `${namespace}.${name}`;
const namespaceOf = (name: string): string => name.slice(0, Math.max(0, name.lastIndexOf(".")));
const isNamed = ({ type }: Definition): boolean => ["record", "error", "enum", "fixed"].includes(type);

/** JSON has no infinity, but reads this as one. NaN is a gap, as it is everywhere. */
function jsonOf(cell: Cell): string {
  if (cell === Number.POSITIVE_INFINITY || cell === Number.NEGATIVE_INFINITY) return cell > 0 ? "1e999" : "-1e999";
  return typeof cell === "bigint" || cell instanceof Verbatim ? cellText(cell) : JSON.stringify(cell);
}

function objectOf(entries: readonly (readonly [Cell, Cell])[]): Verbatim {
  return new Verbatim(`{${entries.map(([key, cell]) => `${jsonOf(key)}:${jsonOf(cell)}`).join(",")}}`);
}

class Compiler {
  /** The message in hand. */
  bytes: Buffer = Buffer.alloc(0);
  private readonly definitions = new Map<string, Definition>();
  private readonly named = new Map<string, Reading>();
  private names = 0;

  /** Notes the named types in a schema. */
  learn(schema: Schema | undefined, namespace: string): void {
    if (Array.isArray(schema)) for (const branch of schema) this.learn(branch, namespace);
    if (typeof schema !== "object" || Array.isArray(schema)) return;
    const name = isNamed(schema) ? fullName(schema.name ?? "", schema.namespace ?? namespace) : undefined;
    if (name !== undefined) this.definitions.set(name, schema);
    const parts = [schema.items, schema.values, ...(schema.fields ?? []).map(({ type }) => type)];
    for (const part of parts) this.learn(part, name === undefined ? namespace : namespaceOf(name));
  }

  compile(schema: Schema | undefined, namespace: string): Reading {
    if (schema === undefined) throw new Error("a type is missing");
    if (Array.isArray(schema)) return this.union(schema.map((branch) => this.compile(branch, namespace)));
    const definition = typeof schema === "string" ? { type: schema } : schema;
    const { type, name = "" } = definition;
    if (isNamed(definition)) return this.use(fullName(name, definition.namespace ?? namespace));
    if (type === "array") return this.array(this.compile(definition.items, namespace));
    if (type === "map") return this.map(this.compile(definition.values, namespace));
    if (type === "string") return { standIn: type, branch: type, type: STRING, cell: (text) => this.checked(text) };
    if (isScalar(type)) return { standIn: type, branch: type, ...scalarOf(definition) };
    return this.use(this.definitions.has(fullName(type, namespace)) ? fullName(type, namespace) : type);
  }

  /** avsc puts U+FFFD for bytes that are no UTF-8. */
  private checked(text: string): string {
    if (text.includes("\ufffd") && !this.bytes.includes(text)) throw new BadRow("a string is not valid UTF-8");
    return text;
  }

  private use(name: string): Reading {
    const known = this.named.get(name);
    if (known !== undefined) return { ...known, standIn: known.branch };
    const definition = this.definitions.get(name);
    if (definition === undefined) throw new Error(`the type ${name} is not defined`);
    const branch = this.newName();
    // Within itself a record has no end of columns, so there it is one cell of JSON.
    this.named.set(name, { standIn: branch, branch, type: STRING, cell: (value) => reading.cell(value) });
    const { type, size, symbols = [] } = definition;
    const reading: Reading = !isScalar(type)
      ? this.record(branch, definition, namespaceOf(name))
      : type === "fixed"
        ? { standIn: { type, name: branch, size }, branch, ...scalarOf(definition) }
        : {
            standIn: { type, name: branch, symbols: symbols.map((_, i) => `s${i}`) },
            branch,
            type: STRING,
            cell: (symbol: string) => symbols[Number(symbol.slice(1))],
          };
    this.named.set(name, reading);
    return reading;
  }

  private record(branch: string, definition: Definition, namespace: string): Reading {
    const parts = (definition.fields ?? []).map((field, i) => ({
      key: `f${i}`,
      name: field[COLUMN_PROPERTY] ?? field.name,
      ...this.compile(field.type, namespace),
    }));
    const fields = parts.map(({ name, type }) => fieldOf(name, type));
    const width = flatten(fields).length;
    return {
      standIn: {
        type: "record",
        name: branch,
        fields: parts.map(({ key, standIn }) => ({ name: key, type: standIn })),
      },
      branch,
      type: { kind: "struct", fields },
      cell: (value: Decoded) => objectOf(parts.map(({ key, name, cell }) => [name, cell(value[key])])),
      spread(value, cells) {
        if (value === null) for (let i = 0; i < width; i++) cells.push(undefined);
        else
          for (const { key, cell, spread } of parts) spread ? spread(value[key], cells) : cells.push(cell(value[key]));
      },
    };
  }

  /** With several types besides null, each value is what it is, and the column is text in a typed output. */
  private union(branches: readonly Reading[]): Reading {
    const present = branches.filter(({ branch }) => branch !== "null");
    const only = present.length === 1 ? present[0] : undefined;
    return {
      standIn: branches.map(({ standIn }) => standIn),
      branch: "union",
      type: only?.type ?? { kind: "json" },
      cell(value: Decoded | null) {
        const taken = value === null ? undefined : (only ?? present.find(({ branch }) => Object.hasOwn(value, branch)));
        return value === null || taken === undefined ? null : taken.cell(value[taken.branch]);
      },
      spread: only?.spread && ((value, cells) => only.spread?.(value === null ? null : value[only.branch], cells)),
    };
  }

  private array(item: Reading): Reading {
    return {
      standIn: this.countedArray({ item: item.standIn }),
      branch: "array",
      type: { kind: "list", item: fieldOf("element", item.type) },
      cell: (all: Decoded[]) => new Verbatim(`[${all.map((each) => jsonOf(item.cell(each.item))).join(",")}]`),
    };
  }

  private map(item: Reading): Reading {
    const branch = this.newName();
    const entries = this.countedArray({ key: "string", item: item.standIn });
    const fields = [fieldOf("key", STRING), fieldOf("value", item.type)];
    return {
      standIn: { type: "record", name: branch, fields: [{ name: "entries", type: entries }] },
      branch,
      type: { kind: "map", item: fieldOf("entry", { kind: "struct", fields }) },
      cell: (value: { entries: Decoded[] }) =>
        objectOf(value.entries.map((entry) => [this.checked(entry.key), item.cell(entry.item)])),
    };
  }

  private countedArray(parts: Record<string, unknown>): unknown {
    const fields = Object.entries({ counter: ITEM_COUNTER, ...parts }).map(([name, type]) => ({ name, type }));
    return { type: "array", items: { type: "record", name: this.newName(), fields } };
  }

  private newName(): string {
    return `T${this.names++}`;
  }
}

/** Undefined if the schema's values are not records. */
export function avroInput(schema: unknown, references: Iterable<unknown>): AvroInput | undefined {
  const compiler = new Compiler();
  for (const each of [...references, schema]) compiler.learn(each as Schema, "");
  const root = compiler.compile(schema as Schema, "");
  const { type, spread } = root;
  if (type.kind !== "struct" || spread === undefined) return undefined;
  const decode = avroDecoder(root.standIn);
  return {
    fields: type.fields,
    read(bytes) {
      const cells: Cell[] = [];
      compiler.bytes = bytes;
      try {
        const value = decode(bytes) as Decoded | null;
        if (value === null) throw new BadRow("expected a record, found null");
        spread(value, cells);
      } catch (error) {
        if (error instanceof BadRow) throw error;
        throw new BadRow(`the value does not follow its Avro schema: ${messageOf(error).replace(/ T\d+/, "")}`);
      }
      return cells;
    },
  };
}
