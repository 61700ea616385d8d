import { Shape, whereIs } from "../../core/data/batch.js";
import { ShapeTree } from "../../core/data/shape-tree.js";
import { quote } from "../../core/errors.js";
import { EQUALS, QUOTE, SPACE } from "../ascii.js";
import { escapedText } from "../input/escaped-text.js";
import { skipBlanks } from "../input/line-splitter.js";
import { DEFAULT_LIMITS, type ReadContext, type ReadOptions } from "../reader.js";
import { Interner } from "../spans/interner.js";
import { expected, tooManyFields } from "../spans/span-rows.js";
import { closingQuote, type LogRow } from "./log-row.js";

const ESCAPES: Record<string, string> = { '"': '"', "\\": "\\", "/": "/", b: "\b", f: "\f", n: "\n", r: "\r", t: "\t" };

/** Undoes the escapes of JSON. Any other backslash stays, as in a Windows path. */
function decode(text: string): string {
  return text.replace(/\\(?:(["\\/bfnrt])|u([\da-fA-F]{4}))/g, (_, letter: string | undefined, hex: string) =>
    letter === undefined ? String.fromCharCode(Number.parseInt(hex, 16)) : ESCAPES[letter],
  );
}

/** A row's keys, each once, and the cell that has each one's value. */
interface Distinct {
  readonly shape: Shape;
  readonly cells: readonly number[];
}

/** Reads `key=value key="a value" flag`. A bare key is true, and a line needs one pair, so that prose is no row. */
export class Logfmt {
  private readonly tree: ShapeTree;
  private readonly keys = new Interner();
  private readonly maxColumns: number;
  private readonly distinct = new WeakMap<Shape, Distinct>();
  private hasWarned = false;

  constructor(
    private readonly row: LogRow,
    options: ReadOptions,
    private readonly context: ReadContext,
  ) {
    this.tree = new ShapeTree(row.rows.dialect);
    this.maxColumns = options.maxColumns ?? DEFAULT_LIMITS.maxColumns;
  }

  read(bytes: Buffer, start: number, end: number, line: number): Shape {
    const { row } = this;
    let node = this.tree.start();
    let hasPair = false;
    for (let at = skipBlanks(bytes, start); at < end; at = skipBlanks(bytes, at)) {
      if (row.rows.count === this.maxColumns) throw tooManyFields(this.maxColumns);
      const keyStart = at;
      while (bytes[at] > SPACE && bytes[at] !== EQUALS && bytes[at] !== QUOTE) at++;
      if (at === keyStart || bytes[at] === QUOTE) throw expected("key=value", bytes, keyStart, end);
      const key = this.keys.text(bytes, keyStart, at);
      node = node.field(key.includes("\ufffd") ? escapedText(bytes, keyStart, at) : key);
      if (bytes[at] === EQUALS) {
        at = this.value(bytes, at + 1, end);
        hasPair = true;
      } else {
        row.string("true");
      }
    }
    if (!hasPair) throw expected("key=value", bytes, start, end);
    return this.withoutRepeats(node.shape, line);
  }

  /** Of a key that comes twice, as when a logger's context and its message both set it, the last value counts. */
  private withoutRepeats(written: Shape, line: number): Shape {
    const { shape, cells } = this.distinct.get(written) ?? this.learn(written, line);
    if (shape === written) return shape;
    const { rows } = this.row;
    rows.count = 0;
    for (const [kind, start, end] of cells.map((cell) => [rows.kinds[cell], rows.starts[cell], rows.ends[cell]])) {
      rows.add(kind, start, end);
    }
    return shape;
  }

  private learn(written: Shape, line: number): Distinct {
    const { names, dialect } = written;
    const last = new Map(names.map((name, cell) => [name, cell]));
    const repeated = names.find((name, cell) => last.get(name) !== cell);
    if (repeated !== undefined && !this.hasWarned) {
      this.hasWarned = true;
      this.context.warn(
        `${whereIs(dialect, line)}: the key ${quote(repeated)} comes twice. Where one does, its last value is read.`,
      );
    }
    const shape =
      repeated === undefined
        ? written
        : new Shape(
            Array.from(last.keys(), (name) => [name]),
            dialect,
          );
    const distinct = { shape, cells: [...last.values()] };
    this.distinct.set(written, distinct);
    return distinct;
  }

  private value(bytes: Buffer, start: number, end: number): number {
    if (bytes[start] !== QUOTE) {
      let at = start;
      while (at < end && (bytes[at] > SPACE || skipBlanks(bytes, at) === at)) at++;
      this.row.text(start, at);
      return at;
    }
    const close = closingQuote(bytes, start + 1, end);
    if (close === end) throw expected("a closing quote", bytes, end, end);
    if (bytes[close + 1] > SPACE) throw expected("a space after the closing quote", bytes, close + 1, end);
    this.row.text(start + 1, close, decode);
    return close + 1;
  }
}
