import * as z from "zod";
import { Pattern, patternProblem } from "../../src/core/patterns/pattern.js";
import type { Rewrite } from "../text/rewrite.js";

/** Each operation's modes, the default first. */
const MODES = {
  trim: ["both", "leading", "trailing"],
  case: ["lower", "upper", "title", "sentence"],
  remove_special: ["keep_alphanumeric", "keep_alphanumeric_space", "letters_only", "digits_only"],
  regex: ["collapse_whitespace", "extract_digits", "custom"],
} as const;

const spelledOut = z.object({
  op: z.enum(["trim", "case", "remove_special", "regex"]),
  mode: z.enum(Object.values(MODES).flat()).optional(),
  replacement: z.string().optional(),
  pattern: z.string().min(1).optional(),
  repl: z.string().optional(),
});

const shorthand = z.enum([
  "trim",
  "trim_leading",
  "trim_trailing",
  ...MODES.case,
  ...MODES.remove_special,
  "collapse_whitespace",
  "extract_digits",
]);

export const textOperation = z.union([shorthand, spelledOut]);

type Operation = z.output<typeof textOperation>;
type Mode = NonNullable<z.output<typeof spelledOut>["mode"]>;

function modeOf(operation: Operation): Mode {
  if (typeof operation === "object")
    return operation.mode ?? (operation.op === "regex" && operation.pattern ? "custom" : MODES[operation.op][0]);
  if (operation === "trim") return "both";
  if (operation === "trim_leading") return "leading";
  return operation === "trim_trailing" ? "trailing" : operation;
}

export function operationProblem(operation: Operation): string | undefined {
  if (typeof operation === "string") return undefined;
  const { op, replacement, pattern, repl } = operation;
  const mode = modeOf(operation);
  const modes: readonly Mode[] = MODES[op];
  if (!modes.includes(mode)) return `${op} has no mode ${mode}. Its modes are ${modes.join(", ")}.`;
  if (replacement !== undefined && op !== "remove_special")
    return "replacement is for remove_special; regex takes repl.";
  if (mode !== "custom")
    return (pattern ?? repl) === undefined ? undefined : "pattern and repl are for the mode custom of regex.";
  if (pattern === undefined) return "the mode custom needs a pattern.";
  const problem = patternProblem(pattern);
  return problem && `${problem}.`;
}

const trimStart = (text: string): string => text.replace(/^\p{White_Space}+/u, "");
// Without the lookbehind, each space of a long run inside the text would start a search to that run's end.
const trimEnd = (text: string): string => text.replace(/(?<!\p{White_Space})\p{White_Space}+$/u, "");

/** The text is lowered whole, because a Greek sigma's form depends on the letter before it. */
function capitalise(text: string): string {
  const [first = ""] = text;
  return first.toUpperCase() + text.toLowerCase().slice(first.toLowerCase().length);
}

/** `special` matches one code point to replace, or else captures a letter with its marks, which stay. */
function removing(special: RegExp, replacement: string): Rewrite {
  return (text) =>
    text.replace(special, (_, letters: unknown) => (typeof letters === "string" ? letters : replacement));
}

export function compileOperation(operation: Operation): Rewrite {
  const { replacement = "", pattern = "", repl = "" } = typeof operation === "string" ? {} : operation;
  switch (modeOf(operation)) {
    case "both":
      return (text) => trimEnd(trimStart(text));
    case "leading":
      return trimStart;
    case "trailing":
      return trimEnd;
    case "lower":
      return (text) => text.toLowerCase();
    case "upper":
      return (text) => text.toUpperCase();
    case "title":
      return (text) => text.replace(/\P{White_Space}+/gu, capitalise);
    case "sentence":
      return capitalise;
    case "keep_alphanumeric":
      return removing(/(\p{L}\p{M}+)|[^\p{L}\p{Nd}]/gu, replacement);
    case "keep_alphanumeric_space":
      return removing(/(\p{L}\p{M}+)|[^\p{L}\p{Nd}\p{White_Space}]/gu, replacement);
    case "letters_only":
      return removing(/(\p{L}\p{M}+)|\P{L}/gu, replacement);
    case "digits_only":
      return removing(/\P{Nd}/gu, replacement);
    case "collapse_whitespace":
      return (text) => text.replace(/\p{White_Space}+/gu, " ").replace(/^ | $/g, "");
    case "extract_digits":
      return (text) => /\p{Nd}+/u.exec(text)?.[0];
    case "custom": {
      const matches = new Pattern(pattern);
      return (text) => matches.replaceAll(text, repl);
    }
  }
}
