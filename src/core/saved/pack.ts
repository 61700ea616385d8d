import { type Dialect, Shape } from "../data/batch.js";
import { Verbatim } from "../data/cell.js";

export type Json = null | boolean | number | string | Json[] | { [key: string]: Json };

/**
 * State as JSON. What JSON has no form for is written as `{"$": kind, "value": ...}`, and so is an object that has
 * a key "$" of its own. The shapes of held rows are written once each, in `shapes`, and referred to by index.
 */
export interface Packed {
  readonly shapes: Json[];
  readonly data: Json;
}

/** What a program's rows may carry. Where there is no Buffer, its bytes load as a Uint8Array. */
const TYPED_ARRAYS: Record<string, { from(items: never[]): unknown }> = {
  Int8Array,
  Uint8Array,
  Uint8ClampedArray,
  Int16Array,
  Uint16Array,
  Uint32Array,
  Float32Array,
  BigInt64Array,
  BigUint64Array,
  Buffer: globalThis.Buffer ?? Uint8Array,
};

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

export function pack(state: unknown): Packed {
  const shapes = new Map<Shape, number>();
  const tagged = ($: string, value: Json): Json => ({ $, value });

  function packObject(value: object): Json {
    if (Array.isArray(value)) return Array.from(value, packValue);
    if (value instanceof Float64Array) return tagged("numbers", Array.from(value, packNumber));
    if (value instanceof Int32Array) return tagged("integers", Array.from(value));
    if (ArrayBuffer.isView(value) && Object.hasOwn(TYPED_ARRAYS, value.constructor.name))
      return tagged("typed", packValue([value.constructor.name, [...(value as Float32Array)]]));
    if (value instanceof Set) return tagged("set", packValue([...value]));
    if (value instanceof Map) return tagged("map", packValue([...value]));
    if (value instanceof Date) return tagged("date", packNumber(value.getTime()));
    if (value instanceof Verbatim) return tagged("verbatim", value.json);
    if (value instanceof Shape) {
      if (!shapes.has(value)) shapes.set(value, shapes.size);
      return tagged("shape", shapes.get(value) ?? 0);
    }
    const fields = Object.entries(value).filter(([, field]) => field !== undefined);
    if (Object.hasOwn(value, "$")) return tagged("object", packValue(fields));
    return Object.fromEntries(fields.map(([key, field]) => [key, packValue(field)]));
  }

  function packValue(value: unknown): Json {
    switch (typeof value) {
      case "number": {
        const packed = packNumber(value);
        return typeof packed === "number" ? packed : tagged("number", packed);
      }
      case "string":
      case "boolean":
        return value;
      case "bigint":
        return tagged("bigint", String(value));
      case "object":
        return value === null ? null : packObject(value);
      default:
        return { $: "undefined" };
    }
  }

  const data = packValue(state);
  return { shapes: Array.from(shapes.keys(), ({ paths, dialect }) => packValue({ paths, dialect })), data };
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
        return Object.hasOwn(TYPED_ARRAYS, name) ? TYPED_ARRAYS[name].from(items) : invalid("list");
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
