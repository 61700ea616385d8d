import { type Dialect, Shape } from "../data/batch.js";
import { Verbatim } from "../data/cell.js";
import { joinPieces, kindNamed, piecesOf } from "./typed-arrays.js";

export type Json = null | boolean | number | string | Json[] | { [key: string]: Json };

/**
 * State as JSON. What JSON has no form for is written as `{"$": kind, "value": ...}`, and so is an object that has
 * a key "$" of its own. The shapes of held rows are written once each, in `shapes`, and referred to by index.
 */
export interface Packed {
  readonly shapes: Json[];
  readonly data: Json;
}

/** A longer typed array is saved as its bytes, which is many times faster than spelling its numbers. */
const MOST_SPELT = 1024;

function packNumber(x: number): number | string {
  if (Object.is(x, -0)) return "-0";
  return Number.isFinite(x) ? x : String(x);
}

function invalid(kind: string): never {
  throw new Error(`it holds a ${kind} that is not valid`);
}

function unpackNumber(packed: Json): number {
  if (typeof packed === "number") return packed;
  return packed === packNumber(Number(packed)) ? Number(packed) : invalid("number");
}

const tagged = ($: string, value: unknown): object => ({ $, value });

/** A value that is made only once it is reached. */
class Later {
  constructor(readonly make: () => unknown) {}
}

/** State that is packed while it is walked, a layer at a time, so that no second copy of it need exist. */
export class Packer {
  /** Where a walk starts. It must come to `data` before `shapes`. */
  readonly root: object;
  private readonly shapes = new Map<Shape, number>();

  constructor(state: unknown) {
    const shapes = () => Array.from(this.shapes.keys(), ({ paths, dialect }) => ({ paths, dialect }));
    this.root = { data: state, shapes: new Later(shapes) };
  }

  /** The outermost layer of a value's JSON. Its members are still to be packed; fields that are undefined are left out. */
  layer(value: unknown): unknown {
    switch (typeof value) {
      case "number":
        return Number.isFinite(value) && !Object.is(value, -0) ? value : tagged("number", packNumber(value));
      case "string":
      case "boolean":
        return value;
      case "bigint":
        return tagged("bigint", String(value));
      case "object":
        return value === null || Array.isArray(value) ? value : this.layerOfObject(value);
      default:
        return { $: "undefined" };
    }
  }

  private layerOfObject(value: object): unknown {
    if (value.constructor === Object && !Object.hasOwn(value, "$")) return value;
    if (value instanceof Later) return value.make();
    if (ArrayBuffer.isView(value)) return layerOfView(value as Float64Array);
    if (value instanceof Set) return tagged("set", [...value]);
    if (value instanceof Map) return tagged("map", [...value]);
    if (value instanceof Date) return tagged("date", packNumber(value.getTime()));
    if (value instanceof Verbatim) return tagged("verbatim", value.json);
    if (value instanceof Shape) {
      if (!this.shapes.has(value)) this.shapes.set(value, this.shapes.size);
      return tagged("shape", this.shapes.get(value));
    }
    const fields = Object.entries(value).filter(([, field]) => field !== undefined);
    return Object.hasOwn(value, "$") ? tagged("object", fields) : Object.fromEntries(fields);
  }
}

function layerOfView(array: Float64Array): unknown {
  const { name } = array.constructor;
  const kind = kindNamed(name);
  if (kind === undefined) return { ...array };
  if (array.length > MOST_SPELT)
    return tagged("bytes", [name, array.length, piecesOf(array, kind).map((piece) => new Later(piece))]);
  const items = new Array<number | string>(array.length);
  const isPlain = name === "Float64Array" || name === "Int32Array";
  for (let i = 0; i < array.length; i++) items[i] = isPlain ? packNumber(array[i]) : array[i];
  return isPlain ? tagged(name === "Int32Array" ? "integers" : "numbers", items) : tagged("typed", [name, items]);
}

export function pack(state: unknown): Packed {
  const packer = new Packer(state);
  const whole = (value: unknown): unknown => {
    const layer = packer.layer(value);
    if (typeof layer !== "object" || layer === null) return layer;
    if (Array.isArray(layer)) return Array.from(layer, whole);
    const fields = Object.entries(layer).filter(([, field]) => field !== undefined);
    return Object.fromEntries(fields.map(([key, field]) => [key, whole(field)]));
  };
  return whole(packer.root) as Packed;
}

export function unpack<State>({ shapes, data }: Packed): State {
  const known = shapes.map((shape) => {
    const { paths, dialect } = unpackValue(shape) as { paths: string[][]; dialect: Dialect };
    const isSound = paths.every((path) => path.length > 0 && path.every((part) => typeof part === "string"));
    return isSound && typeof dialect.unit === "string" ? new Shape(paths, dialect) : invalid("row");
  });

  function unpackTagged(kind: Json, value: Json): unknown {
    switch (kind) {
      case "number":
        return unpackNumber(value);
      case "numbers":
        return new Float64Array((value as Json[]).map(unpackNumber));
      case "integers":
        return new Int32Array((value as Json[]).map(unpackNumber));
      case "typed": {
        const [name, items] = unpackValue(value) as [string, never[]];
        return kindNamed(name)?.from(items) ?? invalid("list");
      }
      case "bytes": {
        const [name, length, pieces] = value as [string, number, string[]];
        return joinPieces(pieces, kindNamed(name) ?? invalid("list"), length) ?? invalid("list");
      }
      case "set":
        return new Set(unpackValue(value) as unknown[]);
      case "map":
        return new Map(unpackValue(value) as [unknown, unknown][]);
      case "object":
        return Object.fromEntries(unpackValue(value) as [string, unknown][]);
      case "date":
        return new Date(unpackNumber(value));
      case "verbatim":
        return typeof value === "string" && value !== "" ? new Verbatim(value) : invalid("cell");
      case "bigint":
        return BigInt(String(value));
      case "shape":
        return known[unpackNumber(value)] ?? invalid("row");
      case "undefined":
        return undefined;
      default:
        throw new Error(`it holds a value of the unknown kind ${JSON.stringify(kind)}`);
    }
  }

  function unpackValue(value: Json): unknown {
    if (typeof value !== "object" || value === null) return value;
    if (Array.isArray(value)) return value.map(unpackValue);
    if (Object.hasOwn(value, "$")) return unpackTagged(value.$, value.value);
    return Object.fromEntries(Object.entries(value).map(([key, field]) => [key, unpackValue(field)]));
  }

  return unpackValue(data) as State;
}
