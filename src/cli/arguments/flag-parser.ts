import { Command, CommanderError, Option } from "commander";
import type * as z from "zod";
import { PipelineError } from "../../core/errors.js";
import { foldName, kebabCase, nearest } from "../../core/names.js";
import { formsOf } from "../../core/spec/option-type.js";
import { isPlainObject } from "../../core/spec/parse-options.js";
import { flagValue } from "./flag-value.js";

export const SHORT_FLAGS: Readonly<Record<string, string>> = { pipeline: "-p", in: "-i", out: "-o", quiet: "-q" };

export function flagOf(option: string): string {
  return `--${kebabCase(option)}`;
}

export function isSwitch(schema: z.core.$ZodType): boolean {
  return formsOf(schema).every(({ kind }) => kind === "boolean");
}

/** A list or a mapping that is given again grows. Anything else is replaced. */
function accumulate(before: unknown, value: unknown): unknown {
  if (Array.isArray(before) && Array.isArray(value)) return [...before, ...value];
  return isPlainObject(before) && isPlainObject(value) ? { ...before, ...value } : value;
}

/** Parses the flags that some option schemas declare, each into the record that it belongs to. */
export class FlagParser {
  private readonly command = new Command()
    .helpOption(false)
    .exitOverride()
    .configureOutput({ outputError: () => {} });
  private readonly flags = new Map<string, { readonly flag: string; readonly isSwitch: boolean }>();

  /** Where two shapes have an option of one name, the first has the flag. */
  add(shape: z.ZodRawShape, into: Record<string, unknown>): this {
    for (const [name, schema] of Object.entries(shape)) {
      if (this.flags.has(foldName(name))) continue;
      const flag = flagOf(name);
      const spellings = name in SHORT_FLAGS ? `${SHORT_FLAGS[name]}, ${flag}` : flag;
      this.flags.set(foldName(name), { flag, isSwitch: isSwitch(schema) });
      if (isSwitch(schema)) {
        this.listen(spellings, () => Object.assign(into, { [name]: true }));
        this.listen(`--no-${flag.slice(2)}`, () => Object.assign(into, { [name]: false }));
      } else {
        // A comma in a file's name is no separator.
        const read = (text: string): unknown => (name === "in" ? [text] : flagValue(schema, text));
        this.listen(`${spellings} <value>`, (text) =>
          Object.assign(into, { [name]: accumulate(into[name], read(text)) }),
        );
      }
    }
    return this;
  }

  /** Returns the other words. With `untilWord` it stops at the first, and returns all from there on as they were. */
  parse(
    args: readonly string[],
    unknownFlag: (flag: string, meant?: string) => string,
    untilWord: boolean = false,
  ): string[] {
    const respelt = this.respell(args);
    try {
      const { operands, unknown } = this.command
        .passThroughOptions(untilWord)
        .parseOptions(respelt.map(({ text }) => text));
      if (unknown.length > 0) {
        const [flag] = unknown[0].split("=");
        throw new PipelineError(
          unknownFlag(
            flag,
            nearest(
              flag,
              Array.from(this.flags.values(), (known) => known.flag),
            ),
          ),
        );
      }
      return untilWord && operands.length > 0 ? args.slice(respelt[respelt.length - operands.length].at) : operands;
    } catch (error) {
      if (!(error instanceof CommanderError)) throw error;
      throw new PipelineError(`${/--[\w-]+/.exec(error.message)?.[0] ?? "the last option"} needs a value.`);
    }
  }

  private listen(spellings: string, act: (text: string) => void): void {
    const option = new Option(spellings);
    this.command.addOption(option).on(`option:${option.name()}`, act);
  }

  /** `--dropFirst` as `--drop-first`, and `--with-mean false` as `--no-with-mean`. Each keeps its place in `args`. */
  private respell(args: readonly string[]): { text: string; at: number }[] {
    const respelt: { text: string; at: number }[] = [];
    for (let at = 0; at < args.length; at++) {
      const [, name = "", value] = /^--([^=]+)(?:=(.*))?$/s.exec(args[at]) ?? [];
      const negated = this.flags.has(foldName(name)) ? undefined : this.flags.get(foldName(name).replace(/^no/, ""));
      const known = negated?.isSwitch ? negated : this.flags.get(foldName(name));
      const word = value ?? args[at + 1];
      if (known === undefined) {
        respelt.push({ text: args[at], at });
      } else if (known.isSwitch) {
        const hasValue = word === "true" || word === "false";
        if (value !== undefined && !hasValue)
          throw new PipelineError(`${known.flag} takes true or false, or no value.`);
        respelt.push({
          text: (word === "false") === (known === negated) ? known.flag : `--no-${known.flag.slice(2)}`,
          at,
        });
        if (hasValue && value === undefined) at++;
      } else {
        respelt.push({ text: value === undefined ? known.flag : `${known.flag}=${value}`, at });
      }
    }
    return respelt;
  }
}
