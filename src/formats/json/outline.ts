import type * as StreamParser from "@streamparser/json";
import { BadRow, quote } from "../../core/errors.js";
import { suggest } from "../../core/names.js";
import { streamParser } from "../../lazy-imports/packages.js";
import { DEFAULT_LIMITS, type ReadOptions } from "../reader.js";
import { type PathStep, parsePath } from "./path.js";

const MOST_SUGGESTIONS = 100;

/** An open array or object. */
interface Level {
  readonly isArray: boolean;
  /** The path leads to it, or through it. */
  readonly isOnPath: boolean;
  /** The index or key of the member in hand; undefined while an object's next key is awaited. */
  member: number | string | undefined;
}

/**
 * Follows a JSON document around its records, with @streamparser/json. The value at the path is one record or an
 * array of them. The caller reads each record's inside itself, and writes only its brackets. A fault is a BadRow.
 */
export class Outline {
  /** The last byte that was written opened a record. */
  isInRecord = false;
  /** How many of the documents so far do not have the path. */
  misses = 0;
  private hasPath = false;
  private readonly tokenizer: StreamParser.Tokenizer;
  private readonly grammar: StreamParser.TokenParser;
  private readonly tokens = streamParser().TokenType;
  private readonly path: readonly PathStep[];
  private readonly levels: Level[] = [];
  private readonly maxDepth: number;
  private readonly maxRecordSize: number;
  private valueSize = 0;
  /** The most steps of the path that any value has matched, and the keys that stood where the next should. */
  private reached = -1;
  private readonly nearKeys = new Set<string>();

  /** `onScalar` is given what stands in the place of a record or a document, and is neither an object nor an array. */
  constructor(
    options: ReadOptions,
    private readonly onScalar: (json: string) => void,
  ) {
    const { Tokenizer, TokenParser } = streamParser();
    this.path = parsePath(options.jsonPath ?? "$");
    this.maxDepth = options.maxDepth ?? DEFAULT_LIMITS.maxDepth;
    this.maxRecordSize = options.maxRecordSize ?? DEFAULT_LIMITS.maxRecordSize;
    this.grammar = new TokenParser({ paths: [], keepStack: false, separator: "" });
    this.tokenizer = new Tokenizer();
    this.tokenizer.onToken = (token) => this.take(token);
    this.tokenizer.onError = (error) => {
      throw explain(error);
    };
  }

  /** Whether the record in hand is a whole document. */
  get isAtTop(): boolean {
    return this.levels.length === 0;
  }

  /** Takes bytes in which a comma or an opening bracket can only be the last. */
  write(bytes: Uint8Array): void {
    this.valueSize += bytes.length;
    if (this.valueSize > this.maxRecordSize) {
      throw new BadRow(`a value is longer than ${this.maxRecordSize} bytes. Raise --max-record-size`);
    }
    this.tokenizer.write(bytes);
  }

  /** Throws if the document is unfinished. If there was one and the path is not in it, returns a suggestion. */
  end(): string | undefined {
    if (this.levels.length > 0) throw cutShort();
    this.tokenizer.end();
    if (this.reached < 0 || this.reached === this.path.length) return undefined;
    const missing = this.path[this.reached];
    if (missing === undefined) return undefined;
    return suggest(missing, [...this.nearKeys], "keys at that place");
  }

  private take(info: StreamParser.ParsedTokenInfo): void {
    const { tokens, levels } = this;
    const { token, value } = info;
    try {
      this.grammar.write(info);
    } catch {
      throw unexpected(String(value));
    }
    const level = levels.at(-1);
    if (token === tokens.RIGHT_BRACE || token === tokens.RIGHT_BRACKET) {
      if (!this.isInRecord) levels.pop();
      if (levels.length === 0 && !this.hasPath) this.misses++;
      this.isInRecord = false;
    } else if (token === tokens.COMMA && level !== undefined) {
      level.member = level.isArray ? Number(level.member) + 1 : undefined;
      this.valueSize = 0;
    } else if (level !== undefined && level.member === undefined) {
      level.member = String(value);
    } else if (token === tokens.LEFT_BRACE || token === tokens.LEFT_BRACKET) {
      this.open(token === tokens.LEFT_BRACKET);
      this.valueSize = 0;
    } else if (
      token !== tokens.COLON &&
      (level === undefined || (this.isOnPath() && levels.length >= this.path.length))
    ) {
      this.onScalar(typeof value === "string" ? JSON.stringify(value) : String(value));
    }
  }

  private open(isArray: boolean): void {
    const { levels } = this;
    const isOnPath = this.isOnPath();
    this.isInRecord = isOnPath && levels.length >= this.path.length + Number(isArray);
    if (!this.isInRecord && levels.push({ isArray, isOnPath, member: isArray ? 0 : undefined }) > this.maxDepth) {
      throw new BadRow(`the JSON is nested more than ${this.maxDepth} deep. Raise --max-depth`);
    }
  }

  /** Whether the path leads to, or through, the value that starts here. */
  private isOnPath(): boolean {
    const depth = this.levels.length;
    if (depth > 0) {
      const { isOnPath, isArray, member } = this.levels[depth - 1];
      if (!isOnPath) return false;
      const step = this.path.at(depth - 1);
      if (step !== undefined && step !== String(member)) {
        const isNear = depth - 1 === this.reached && !isArray && this.nearKeys.size < MOST_SUGGESTIONS;
        if (isNear) this.nearKeys.add(String(member).slice(0, 100));
        return false;
      }
    }
    // The records are here, or in each of any number of members.
    this.hasPath = this.path.at(depth) === undefined || (depth > 0 && this.hasPath);
    if (depth > this.reached && depth <= this.path.length) {
      this.reached = depth;
      this.nearKeys.clear();
    }
    return true;
  }
}

function unexpected(text: string): BadRow {
  return new BadRow(`invalid JSON: unexpected ${quote(text)}. Fix the file`);
}

function cutShort(): BadRow {
  return new BadRow("the JSON is cut short. Check that the whole file was written");
}

/** The tokenizer's own errors in our words. It also passes on whatever its callbacks throw. */
function explain(error: Error): unknown {
  if (error instanceof streamParser().TokenizerError) {
    const character = /^Unexpected "(.)"/s.exec(error.message)?.[1];
    return character === undefined ? cutShort() : unexpected(character);
  }
  const isEncoding = "code" in error && error.code === "ERR_ENCODING_INVALID_ENCODED_DATA";
  return isEncoding ? new BadRow("the JSON is not valid UTF-8. Save the file as UTF-8") : error;
}
