import { PipelineError, quote } from "../../core/errors.js";
import { apacheVariable, nginxVariable, type Variable } from "./log-variables.js";

/** A variable as the format writes it, and the literal text that follows it. */
export interface Slot extends Variable {
  readonly written: string;
  after: string;
}

export interface Template {
  /** The literal text before the first variable. */
  readonly before: string;
  readonly slots: readonly Slot[];
}

const NGINX_VARIABLE = /\$(?:(\w+)|\{(\w+)\})/g;
const APACHE_DIRECTIVE = /%(?:%|[<>!\d,]*(?:\{([^}]*)\})?[<>]?([a-zA-Z]))/g;
const STRING = /'((?:[^'\\]|\\.)*)'|"((?:[^"\\]|\\.)*)"/gs;

/** Parses an nginx `log_format` or an Apache `LogFormat`: its text alone, or the whole directive. Throws a PipelineError. */
export function parseTemplate(given: string): Template {
  const text = formatIn(given).replace(/\\(["'t\\])/g, (_, escaped) => (escaped === "t" ? "\t" : escaped));
  const isNginx = text.search(NGINX_VARIABLE) >= 0;
  const head = { after: "" };
  const slots: Slot[] = [];
  const addText = (literal: string): void => {
    (slots.at(-1) ?? head).after += literal;
  };
  let at = 0;
  for (const match of text.matchAll(isNginx ? NGINX_VARIABLE : APACHE_DIRECTIVE)) {
    const [written, first, second] = match;
    addText(text.slice(at, match.index) + (written === "%%" ? "%" : ""));
    at = match.index + written.length;
    if (written === "%%") continue;
    const variable = isNginx ? nginxVariable(first ?? second) : apacheVariable(second, first);
    if (variable === undefined) throw unusable(`${written} is not a directive that Apache has.`);
    const hasBrackets = !isNginx && variable.kind === "local time";
    if (hasBrackets) addText("[");
    checkApart(slots.at(-1), variable, written);
    slots.push({ ...variable, written, after: hasBrackets ? "]" : "" });
  }
  addText(text.slice(at));
  if (slots.length === 0) {
    throw unusable(
      `${quote(given)} has no variable such as $status or %h. In a shell, put it in single quotes. For a format by name, pass --from.`,
    );
  }
  return { before: head.after, slots: isNginx ? slots : withSize(slots) };
}

/** A directive has a name, and its format in one or more strings. */
function formatIn(text: string): string {
  if (!/^\s*(?:log_format|LogFormat)\s/i.test(text)) return text;
  return Array.from(text.matchAll(STRING), ([, single, double]) => single ?? double).join("");
}

function checkApart(previous: Slot | undefined, { lead }: Variable, written: string): void {
  if (previous === undefined || previous.after !== "" || previous.kind === "mark" || lead !== undefined) return;
  throw unusable(
    `nothing stands between ${previous.written} and ${written}, to tell them apart. Write one variable for both.`,
  );
}

/** Debian's Apache has %O in its combined format, in the place of %b. */
function withSize(slots: readonly Slot[]): readonly Slot[] {
  if (slots.some(({ name }) => name === "bytes")) return slots;
  return slots.map((slot) => (slot.name === "bytes_sent" ? { ...slot, name: "bytes" } : slot));
}

function unusable(problem: string): PipelineError {
  return new PipelineError(`--log-format: ${problem}`);
}
