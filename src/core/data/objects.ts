import { BadRow } from "../errors.js";
import type { Dialect, InputRow } from "./batch.js";
import { type Cell, cellText, Verbatim } from "./cell.js";
import { type ShapeNode, ShapeTree } from "./shape-tree.js";

/** A row as programs see it. */
export type Row = Record<string, unknown>;

/**
 * A number has no room for its spelling, so an object made from `1.50` remembers that under this hidden key.
 * The spelling is used again as long as the field still holds that number.
 */
const SPELLINGS = Symbol("spellings");
type Spelled = Row & { [SPELLINGS]?: Map<string, Verbatim> };

function isPlain(value: object): boolean {
  const prototype = Object.getPrototypeOf(value);
  // Each realm, such as a test runner's sandbox, has an Object of its own.
  return prototype === Object.prototype || prototype === null || Object.getPrototypeOf(prototype) === null;
}

function hasFields(value: unknown): value is Row {
  if (typeof value !== "object" || value === null || !isPlain(value)) return false;
  for (const _ in value) return true;
  return false;
}

/** Whether a cell is an object that may have fields, and is carried along as it is. */
export function isInstance(cell: Cell): boolean {
  if (typeof cell !== "object" || cell === null) return false;
  return !(isPlain(cell) || Array.isArray(cell) || cell instanceof Verbatim || cell instanceof Date);
}

/** The fields of an instance of a class: its own, and then what its getters give. */
function fieldsOf(instance: object): Row {
  if (ArrayBuffer.isView(instance)) throw new BadRow("expected an object, found bytes; parse them with readRows()");
  if (instance instanceof Map) throw new BadRow("expected an object, found a Map; pass Object.fromEntries(row)");
  if (instance instanceof Promise) throw new BadRow("expected an object, found a promise; await it");
  if (instance instanceof Date || instance instanceof Set) throw noObject(instance);
  const fields: Row = {};
  for (const key in instance) define(fields, key, (instance as Row)[key]);
  for (let heir = instance; !isPlain(heir); heir = Object.getPrototypeOf(heir)) {
    for (const [key, { get }] of Object.entries(Object.getOwnPropertyDescriptors(Object.getPrototypeOf(heir))))
      if (get !== undefined && !Object.hasOwn(fields, key)) define(fields, key, get.call(instance));
  }
  return fields;
}

const MAX_DEPTH = 100;

/** Turns objects into rows of cells. Nested objects become paths; an array is one cell. */
export class Flattener {
  private readonly tree: ShapeTree;

  constructor(dialect: Dialect) {
    this.tree = new ShapeTree(dialect);
  }

  /** Throws a BadRow for what is no object, or is nested too deep. */
  flatten(object: unknown, line: number, raw?: string): InputRow {
    if (typeof object !== "object" || object === null || Array.isArray(object) || object instanceof Verbatim)
      throw noObject(object);
    const cells: Cell[] = [];
    const { shape } = this.walk(isPlain(object) ? (object as Row) : fieldsOf(object), this.tree.start(), cells, 1);
    return { shape, cells, line, raw };
  }

  private walk(object: Spelled, start: ShapeNode, cells: Cell[], depth: number): ShapeNode {
    if (depth > MAX_DEPTH) throw new BadRow(`objects are nested more than ${MAX_DEPTH} deep`);
    const spellings = object[SPELLINGS];
    let node = start;
    for (const key in object) {
      const value = object[key];
      if (hasFields(value)) {
        node = this.walk(value, node.open(key), cells, depth + 1).close();
      } else {
        node = node.field(key);
        cells.push(spellings === undefined ? (value as Cell) : respell(value as Cell, spellings.get(key)));
      }
    }
    return node;
  }
}

function noObject(value: unknown): BadRow {
  return new BadRow(`expected an object with named fields, found ${kindOf(value)}`);
}

function kindOf(value: unknown): string {
  if (value === null || value === undefined) return String(value);
  if (value instanceof Verbatim) return value.isNumber ? "a number" : "an array";
  if (Array.isArray(value)) return "an array";
  return `a ${typeof value === "object" ? value.constructor.name : typeof value}`;
}

function respell(value: Cell, spelling: Verbatim | undefined): Cell {
  if (spelling === undefined || value === null || value === undefined) return value;
  const original = spelling.value as object;
  return value === original || (Array.isArray(value) && cellText(value) === cellText(original)) ? spelling : value;
}

function define(object: object, key: string, value: unknown): void {
  Object.defineProperty(object, key, { value, enumerable: true, writable: true, configurable: true });
}

/** Sets a field to a cell. `__proto__` is a name like any other. */
export function setField(object: Spelled, key: string, cell: Cell): void {
  let value: unknown = cell;
  if (cell instanceof Verbatim) {
    if (object[SPELLINGS] === undefined) Object.defineProperty(object, SPELLINGS, { value: new Map() });
    object[SPELLINGS]?.set(key, cell);
    value = cell.value;
  }
  if (key === "__proto__") define(object, key, value);
  else object[key] = value;
}

/** Where each cell of a row goes in an object: a field holds the index of its cell, or the fields within it. */
export type Nesting = Map<string, number | Nesting>;

/**
 * Arranges paths as nested fields, in order of first mention. Where one path is the parent of another, which
 * happens when a field is an object in some rows only, the longer keeps its dots rather than replace the shorter.
 */
export function nest(paths: readonly (readonly string[] | undefined)[]): Nesting {
  const isFlat = paths.every((path) => path === undefined || path.length === 1);
  const leaves = new Set(isFlat ? [] : paths.map((path) => JSON.stringify(path)));
  const root: Nesting = new Map();
  paths.forEach((path, index) => {
    if (path === undefined) return;
    let fields = root;
    let depth = 0;
    for (; depth < path.length - 1 && !leaves.has(JSON.stringify(path.slice(0, depth + 1))); depth++) {
      const inner = fields.get(path[depth]) ?? new Map();
      if (typeof inner === "number") break;
      fields.set(path[depth], inner);
      fields = inner;
    }
    fields.set(path.slice(depth).join("."), index);
  });
  return root;
}

export function buildObject(nesting: Nesting, cellAt: (index: number) => Cell): Row {
  const object: Row = {};
  for (const [key, field] of nesting) {
    setField(object, key, typeof field === "number" ? cellAt(field) : buildObject(field, cellAt));
  }
  return object;
}

/** Undefined if it has none of its fields. */
function buildStruct(nesting: Nesting, cellAt: (index: number) => Cell): Row | undefined {
  const object: Row = {};
  let isThere = false;
  for (const [key, field] of nesting) {
    const cell = typeof field === "number" ? cellAt(field) : buildStruct(field, cellAt);
    isThere ||= cell !== undefined;
    setField(object, key, cell ?? null);
  }
  return isThere ? object : undefined;
}

/** The same for a format with a schema, where an object without any of its fields is one that is null. */
export function buildRecord(nesting: Nesting, cellAt: (index: number) => Cell): Row {
  return buildStruct(nesting, cellAt) ?? Object.fromEntries(Array.from(nesting.keys(), (key) => [key, null]));
}

/** A row as it came in, as an object. */
export function objectOf({ shape, cells }: InputRow): Row {
  return buildObject(nest(shape.paths), (index) => cells[index]);
}
