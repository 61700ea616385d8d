// Writes and reads one JSON document that may be longer than any string can be.
import { Packer } from "../../core/saved/pack.js";
import { BACKSLASH, COMMA, LEFT_BRACE, LEFT_BRACKET, QUOTE, RIGHT_BRACE, RIGHT_BRACKET } from "../ascii.js";

const PIECE_LENGTH = 2 ** 15;

/** Hands `write` the text that JSON.stringify would give, in pieces. The state of a Packer is packed on the way. */
export function writeJson(document: object, write: (piece: string) => void): void {
  let text = "";
  const visit = (given: unknown, packer?: Packer): void => {
    const value = packer === undefined ? given : packer.layer(given);
    if (value instanceof Packer) {
      visit(value.root, value);
    } else if (typeof value !== "object" || value === null) {
      text += typeof value === "number" && Number.isFinite(value) ? value : (JSON.stringify(value) ?? null);
    } else if (Array.isArray(value)) {
      text += "[";
      for (let i = 0; i < value.length; i++) {
        if (i > 0) text += ",";
        visit(value[i], packer);
      }
      text += "]";
    } else {
      let mark = "{";
      for (const [key, field] of Object.entries(value)) {
        if (field === undefined) continue;
        text += `${mark}${JSON.stringify(key)}:`;
        visit(field, packer);
        mark = ",";
      }
      text += mark === "{" ? "{}" : "}";
    }
    if (text.length < PIECE_LENGTH) return;
    write(text);
    text = "";
  };
  visit(document);
  write(`${text}\n`);
}

/** An array or object whose end has not been seen. */
interface Open {
  readonly isArray: boolean;
  /** Where its members that are not parsed yet begin, and the last comma among them. */
  from: number;
  comma: number;
  /** Its members so far, once it has outlasted a chunk. */
  members: unknown[] | Record<string, unknown> | undefined;
}

/**
 * Parses a document that comes in chunks. It only follows the brackets: at the end of each chunk, the whole members
 * of all that is still open go to JSON.parse in runs, which is nearly as fast as one call.
 */
export class JsonAssembler {
  private bytes: Buffer = Buffer.alloc(0);
  private scanned = 0;
  /** The document is the one member of the outermost. */
  private readonly open: Open[] = [{ isArray: true, from: 0, comma: -1, members: [] }];

  /** The caller may reuse `chunk` afterwards. */
  push(chunk: Uint8Array): void {
    this.bytes = Buffer.concat([this.bytes, chunk]);
    this.scan();
    this.spill();
  }

  /** Throws a SyntaxError, as `push` may, if the text is no JSON. */
  end(): unknown {
    const [outermost] = this.open;
    this.parseRun(outermost, this.bytes.length);
    const documents = outermost.members as unknown[];
    if (this.open.length > 1 || documents.length !== 1) throw new SyntaxError("not one whole document");
    return documents[0];
  }

  private scan(): void {
    const { bytes, open } = this;
    let at = this.scanned;
    for (; at < bytes.length; at++) {
      const byte = bytes[at];
      if (byte === QUOTE) {
        const end = closingQuote(bytes, at);
        if (end < 0) break;
        at = end;
      } else if (byte === COMMA) {
        open[open.length - 1].comma = at;
      } else if (byte === LEFT_BRACKET || byte === LEFT_BRACE) {
        open.push({ isArray: byte === LEFT_BRACKET, from: at + 1, comma: -1, members: undefined });
      } else if (byte === RIGHT_BRACKET || byte === RIGHT_BRACE) {
        this.close(at);
      }
    }
    this.scanned = at;
  }

  private close(at: number): void {
    const closed = this.open.pop();
    if (this.open.length === 0 || closed?.isArray !== (this.bytes[at] === RIGHT_BRACKET))
      throw new SyntaxError("a bracket closes nothing");
    if (closed.members === undefined) return;
    this.parseRun(closed, at);
    this.open[this.open.length - 1].from = at + 1;
  }

  /** Parses all that is whole, and lets go of its bytes. */
  private spill(): void {
    const { open } = this;
    for (const [depth, container] of open.entries()) {
      if (container.members === undefined) this.adopt(open[depth - 1], container);
      if (container.comma >= container.from) this.parseRun(container, container.comma);
    }
    const innermost = open[open.length - 1];
    this.bytes = this.bytes.subarray(innermost.from);
    this.scanned -= innermost.from;
    for (const container of open) [container.from, container.comma] = [0, -1];
  }

  /** Makes `child` a member of `parent` now, to be filled later. */
  private adopt(parent: Open, child: Open): void {
    const [member] = this.parseRun(parent, child.from, child.isArray ? "]" : "}");
    child.members = member as Open["members"];
  }

  /** Adds the members up to `end`, where a comma or bracket stands, and returns them. */
  private parseRun(container: Open, end: number, suffix: string = ""): unknown[] {
    // A comma is left at the front by the run, or the member, before.
    const text = this.bytes.toString("utf8", container.from, end).replace(/^\s*,/, "") + suffix;
    container.from = end;
    if (Array.isArray(container.members)) {
      const items: unknown[] = JSON.parse(`[${text}]`);
      for (const item of items) container.members.push(item);
      return items;
    }
    const fields = JSON.parse(`{${text}}`);
    // Unlike an assignment, this takes a field named __proto__ for a field.
    Object.defineProperties(container.members, Object.getOwnPropertyDescriptors(fields));
    return Object.values(fields);
  }
}

/** The place of the quote that ends the string at `start`; -1 if that has not come. */
function closingQuote(bytes: Buffer, start: number): number {
  // Most strings are too short to repay a native search.
  for (let at = start + 1; at < bytes.length; at++) {
    if (at - start === 64) {
      const next = bytes.indexOf(QUOTE, at);
      if (next < 0 || bytes[next - 1] !== BACKSLASH) return next;
    }
    if (bytes[at] === QUOTE) return at;
    if (bytes[at] === BACKSLASH) at++;
  }
  return -1;
}
