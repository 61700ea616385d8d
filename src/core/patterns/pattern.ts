import { BadRow, messageOf, quote } from "../errors.js";
import { Matcher } from "./matcher.js";
import { Program } from "./program.js";
import { parsePattern, type Syntax } from "./syntax.js";
import { longestSafeText } from "./worst-case.js";

/** The most steps that the runtime's engine may need for one text: a fraction of a second. */
const MOST_STEPS = 5e7;

type GuardedCopy = RegExp & { matcher(): Matcher };

/**
 * A user's regular expression, which cannot hang. The runtime's engine cannot be interrupted, so it gets only the texts
 * on which it is sure to be quick. The others go to `Matcher`, with the same results. If that gives up, each method throws a BadRow.
 */
export class Pattern {
  /** The named groups, in order. */
  readonly names: readonly string[];
  private readonly native: RegExp;
  private readonly guarded: GuardedCopy;
  private readonly longestSafe: number;

  /** Works on code points, unless the source has an escape that only the older syntax allows. Throws a SyntaxError. */
  constructor(source: string, { ignoreCase = false }: { readonly ignoreCase?: boolean } = {}) {
    const flags = ignoreCase ? "gi" : "g";
    try {
      this.native = new RegExp(source, `${flags}u`);
    } catch {
      this.native = new RegExp(source, flags);
    }
    const syntax = parsePattern(this.native);
    this.names = [...new Set(syntax.names.flatMap((name) => name ?? []))];
    this.longestSafe = longestSafeText(syntax.root, MOST_STEPS);
    this.guarded = guardedCopy(this.native, syntax, source);
  }

  test(text: string): boolean {
    return this.engineFor(text).test(text);
  }

  /** The first match. */
  exec(text: string): RegExpExecArray | null {
    return this.engineFor(text).exec(text);
  }

  /** Replaces every match. The replacement may hold `$1`, `$<name>` and the like. */
  replaceAll(text: string, replacement: string): string {
    return text.replace(this.engineFor(text), replacement);
  }

  /** How far a text that does not match fits, from its start. */
  reach(text: string): number {
    return this.guarded.matcher().reach(text);
  }

  private engineFor(text: string): RegExp {
    const engine = text.length <= this.longestSafe ? this.native : this.guarded;
    engine.lastIndex = 0;
    return engine;
  }
}

/** A global expression whose `exec`, which `test` and `replace` call, is that of a `Matcher`. */
export function guardedCopy(native: RegExp, syntax: Syntax, source: string): GuardedCopy {
  const giveUp = (): never => {
    const cause = "a repetition within another, as in (a*)*, is the usual cause";
    throw new BadRow(`the pattern ${quote(source)} takes too many steps on this text (${cause})`);
  };
  let built: Matcher | undefined;
  const matcher = (): Matcher => {
    built ??= new Matcher(new Program(syntax, giveUp), native.unicode, giveUp);
    return built;
  };
  const copy = Object.assign(new RegExp(native), { matcher });
  copy.exec = (input) => {
    const found = matcher().search(input, copy.lastIndex);
    copy.lastIndex = found === undefined ? 0 : found.index + (found.texts[0] as string).length;
    if (found === undefined) return null;
    let groups: Record<string, string | undefined> | undefined;
    for (const [group, name] of syntax.names.entries()) {
      if (name === undefined) continue;
      groups ??= Object.create(null) as Record<string, string | undefined>;
      groups[name] ??= found.texts[group];
    }
    return Object.assign(found.texts, { index: found.index, input, groups }) as RegExpExecArray;
  };
  return copy;
}

/** What is wrong with a regular expression, if anything. */
export function patternProblem(source: string): string | undefined {
  try {
    new Pattern(source);
    return undefined;
  } catch (error) {
    if (error instanceof SyntaxError) return error.message.replace("Invalid", "invalid").replace("/g:", "/:");
    throw error;
  }
}

/** What is wrong with a regular expression whose named groups are to be columns, if anything. */
export function groupsProblem(source: string): string | undefined {
  const remedy = "Write each column as (?<name>...).";
  try {
    return new Pattern(source).names.length > 0 ? undefined : `the pattern has no named group. ${remedy}`;
  } catch (error) {
    const reason = messageOf(error).split(": ").at(-1)?.toLowerCase();
    return `the pattern is not a regular expression: ${reason}.${source.includes("(?P<") ? ` ${remedy}` : ""}`;
  }
}
