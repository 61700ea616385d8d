import { isUtf8 } from "node:buffer";
import type { Shape } from "../../core/data/batch.js";
import { type ShapeNode, ShapeTree } from "../../core/data/shape-tree.js";
import { BadRow } from "../../core/errors.js";
import { COLON, COMMA, LEFT_BRACE, LEFT_BRACKET, QUOTE, RIGHT_BRACE } from "../ascii.js";
import type { InputBuffer } from "../input/input-buffer.js";
import { DEFAULT_LIMITS, type ReadOptions } from "../reader.js";
import { LITERAL, OPAQUE, TEXT } from "../spans/byte-batch.js";
import { expected, repeatedField, type SpanRows, tooManyFields } from "../spans/span-rows.js";
import { type KeyRun, KeyRuns } from "./key-runs.js";
import { containerEnd, isTrimmed, literalEnd, plainEnd, skipSpace, stringEnd, UPPER_N } from "./syntax.js";

const TOO_DEEP = -(2 ** 31);

/** An object that is being read. */
interface OpenObject {
  readonly keys: Set<string>;
  /** The length of its path, as the names of its columns spell it. */
  readonly prefix: number;
}

/** Finds the cells of one JSON object, and leaves them as the row in hand of `rows`. */
export class RecordScanner {
  /** Where the last object that was read ends. */
  end = 0;
  private readonly runs = new KeyRuns();
  private readonly tree: ShapeTree;
  private readonly maxDepth: number;
  private readonly maxColumns: number;
  private readonly maxRecordSize: number;

  constructor(
    private readonly rows: SpanRows,
    options: ReadOptions,
    private readonly multiline: boolean,
  ) {
    this.tree = new ShapeTree(rows.dialect);
    this.maxDepth = options.maxDepth ?? DEFAULT_LIMITS.maxDepth;
    this.maxColumns = options.maxColumns ?? DEFAULT_LIMITS.maxColumns;
    this.maxRecordSize = options.maxRecordSize ?? DEFAULT_LIMITS.maxRecordSize;
  }

  /** The fast path, for an object of valid UTF-8 whose keys are laid out as in one that `parse` has read. */
  match({ bytes, view }: InputBuffer, start: number): Shape | undefined {
    this.rows.count = 0;
    let runs = this.runs.first;
    let at = start;
    for (let i = 0; i < runs.length; ) {
      const run: KeyRun = runs[i++];
      if (!run.isAt(view, at)) continue;
      if (run.shape !== undefined) {
        this.end = at + run.length;
        return run.shape;
      }
      // One run can be the start of another, but a cell follows only the right one.
      const end = this.cell(bytes, at + run.length, run.depth);
      if (end < 0) continue;
      at = end;
      runs = run.next;
      i = 0;
    }
    return undefined;
  }

  /** Reads any object that starts at `start` and ends by `limit`, or throws a BadRow. */
  parse({ bytes, view }: InputBuffer, start: number, limit: number): Shape {
    const { rows, multiline } = this;
    let at = skipSpace(bytes, start, multiline);
    if (bytes[at] !== LEFT_BRACE) throw expected("a JSON object", bytes, at, limit);
    rows.count = 0;
    const open: OpenObject[] = [{ keys: new Set(), prefix: 0 }];
    let node: ShapeNode = this.tree.start();
    let runs = this.runs.start();
    let runStart = start;
    let namesLength = 0;

    at = skipSpace(bytes, at + 1, multiline);
    for (let hasField = bytes[at] !== RIGHT_BRACE; hasField; ) {
      const { keys, prefix } = open[open.length - 1];
      const keyEnd = bytes[at] === QUOTE ? stringEnd(bytes, at) : ~at;
      if (keyEnd < 0) throw expected("a key in double quotes", bytes, ~keyEnd, limit, at);
      const key: string = JSON.parse(bytes.toString("utf8", at, keyEnd));
      if (keys.has(key)) throw repeatedField(key);
      keys.add(key);
      at = skipSpace(bytes, keyEnd, multiline);
      if (bytes[at] !== COLON) throw expected("a colon", bytes, at, limit);
      at = skipSpace(bytes, at + 1, multiline);

      if (this.opensObject(bytes, at)) {
        if (open.push({ keys: new Set(), prefix: prefix + key.length + 1 }) > this.maxDepth) throw this.tooDeep();
        node = node.open(key);
        at = skipSpace(bytes, at + 1, multiline);
        continue;
      }

      if (rows.count === this.maxColumns) throw tooManyFields(this.maxColumns);
      // Each column's name repeats its parents' keys, so a small record could have names of any size.
      namesLength += prefix + key.length;
      if (namesLength > this.maxRecordSize) throw new BadRow("the fields' names are longer than --max-record-size");
      const end = this.cell(bytes, at, open.length);
      if (end < 0) throw end === TOO_DEEP ? this.tooDeep() : badValue(bytes, at, ~end, limit);
      node = node.field(key);
      runs = this.runs.follow(runs, view, runStart, at, open.length).next;
      runStart = end;

      at = skipSpace(bytes, end, multiline);
      for (; bytes[at] === RIGHT_BRACE && open.length > 1; at = skipSpace(bytes, at + 1, multiline)) {
        open.pop();
        node = node.close();
      }
      hasField = bytes[at] === COMMA;
      if (hasField) at = skipSpace(bytes, at + 1, multiline);
      else if (bytes[at] !== RIGHT_BRACE) throw expected("a comma or a closing brace", bytes, at, limit);
    }

    this.end = at + 1;
    if (!isUtf8(bytes.subarray(start, this.end))) throw new BadRow("the row is not valid UTF-8");
    const shape = rows.vet(node.shape);
    this.runs.follow(runs, view, runStart, this.end, 0).shape = shape;
    return shape;
  }

  /** Adds the cell at `start`, within `depth` objects, and returns its end; a negative number if there is none. */
  private cell(bytes: Buffer, start: number, depth: number): number {
    const first = bytes[start];
    if (first === QUOTE) {
      const end = plainEnd(bytes, start + 1);
      if (bytes[end] !== QUOTE || !isTrimmed(bytes, start + 1, end)) return this.opaque(start, stringEnd(bytes, start));
      this.rows.add(TEXT, start + 1, end);
      return end + 1;
    }
    if (first === LEFT_BRACKET || first === LEFT_BRACE) {
      if (this.opensObject(bytes, start)) return ~start;
      return this.opaque(start, containerEnd(bytes, start, this.maxDepth - depth, this.multiline) ?? TOO_DEEP);
    }
    const end = literalEnd(bytes, start);
    if (end >= 0) this.rows.add(first === UPPER_N ? OPAQUE : LITERAL, start, end);
    return end;
  }

  private opaque(start: number, end: number): number {
    if (end >= 0) this.rows.add(OPAQUE, start, end);
    return end;
  }

  /** An object with fields holds columns. An empty one is a cell. */
  private opensObject(bytes: Buffer, at: number): boolean {
    return bytes[at] === LEFT_BRACE && bytes[skipSpace(bytes, at + 1, this.multiline)] !== RIGHT_BRACE;
  }

  private tooDeep(): BadRow {
    return new BadRow(`the row is nested more than ${this.maxDepth} deep, the limit that --max-depth sets`);
  }
}

function badValue(bytes: Buffer, start: number, wrong: number, limit: number): BadRow {
  if (bytes[start] === QUOTE) return expected("a closing quote or a valid escape", bytes, wrong, limit);
  if (bytes[start] === LEFT_BRACKET) return expected("the rest of an array", bytes, wrong, limit);
  return expected("a JSON value", bytes, wrong, limit, start);
}
