import { existsSync } from "node:fs";
import type * as z from "zod";
import { registry } from "../../../operators/index.js";
import type { OperatorDefinition } from "../../core/contract/operator.js";
import { PipelineError, quote } from "../../core/errors.js";
import { foldName, kebabCase, nearest } from "../../core/names.js";
import { takesAssignments } from "../../core/spec/option-type.js";
import type { StepSpec } from "../../core/spec/plan.js";
import type { Command, Invocation } from "../command.js";
import { COMMANDS } from "../commands/index.js";
import { typedStep } from "../help/options.js";
import { FlagParser, flagOf } from "./flag-parser.js";
import { flagValue } from "./flag-value.js";

function noSuchFlag(flag: string, meant: string | undefined, help: string): string {
  return `no option ${flag}. ${meant === undefined ? `\`fe-stream ${help}\` lists them.` : `Did you mean ${meant}?`}`;
}

function operatorNamed(word: string): OperatorDefinition {
  if (registry.find(word) === undefined && registry.equivalentsOf(word).length === 0) {
    if (COMMANDS.has(word)) throw new PipelineError(`${word} is a command, and goes first: fe-stream ${word} ...`);
    if (existsSync(word) || /\.\w+$/.test(word))
      throw new PipelineError(`no operator ${quote(word)}. To read a file, put -i before it.`);
    const command = nearest(word, [...COMMANDS.keys(), ...registry.definitions.map(({ name }) => name)]) ?? "";
    if (COMMANDS.has(command))
      throw new PipelineError(`no command or operator ${quote(word)}. Did you mean ${quote(command)}?`);
  }
  return registry.get(word, typedStep);
}

function splitAtThen(words: readonly string[]): string[][] {
  const segments: string[][] = [[]];
  for (const word of words) {
    if (word === "then") segments.push([]);
    else segments[segments.length - 1].push(word);
  }
  if (segments.some(({ length }) => length === 0)) throw new PipelineError('"then" goes between two steps.');
  return segments;
}

/** Puts words of the form `name = expression` into the option that takes them, if there is one. Returns the others. */
function takeAssignments(
  words: readonly string[],
  options: z.ZodRawShape,
  positional: string | undefined,
  params: Record<string, unknown>,
): readonly string[] {
  const name = Object.keys(options).find((option) => takesAssignments(options[option]));
  if (name === undefined) return words;
  // A word that only lacks its name goes there too, for the error to be about that.
  const isTaken = (word: string): boolean => /[=(]/.test(word) || (name === positional && !registry.find(word));
  const typed = words.filter(isTaken).flatMap((word) => flagValue(options[name], word));
  if (typed.length > 0) params[name] = [params[name] ?? [], typed].flat();
  return words.filter((word) => !isTaken(word));
}

/** A run flag may stand among the steps' own, unless some step has an option of that name. */
function parseSteps(words: readonly string[], runFlags: z.ZodRawShape, flags: Record<string, unknown>): StepSpec[] {
  const segments = splitAtThen(words).map(([name, ...args]) => ({ definition: operatorNamed(name), args }));
  const taken = new Set(segments.flatMap(({ definition }) => Object.keys(definition.options)));
  const free = Object.fromEntries(Object.entries(runFlags).filter(([name]) => !taken.has(name)));
  return segments.map(({ definition: { name, options, positional }, args }, index) => {
    const params: Record<string, unknown> = {};
    const unknownFlag = (flag: string, meant?: string): string =>
      Object.keys(runFlags).some((runFlag) => foldName(runFlag) === foldName(flag))
        ? `${flag} is also an option of another step. To set it for the whole run, put it before the first step.`
        : noSuchFlag(flag, meant, `help ${kebabCase(name)}`);
    try {
      const operands = new FlagParser().add(options, params).add(free, flags).parse(args, unknownFlag);
      const bare = takeAssignments(operands, options, positional, params);
      if (bare.length === 0) return { transformer: name, params };
      if (positional === undefined || positional in params) {
        const advice = registry.find(bare[0])
          ? 'Put "then" between two steps.'
          : "Lists take commas, and files -i or -o.";
        throw new PipelineError(`unexpected ${quote(bare[0])}. ${advice}`);
      }
      const value = bare.length === 1 ? flagValue(options[positional], bare[0]) : bare;
      return { transformer: name, params: { [positional]: value, ...params } };
    } catch (error) {
      throw error instanceof PipelineError
        ? new PipelineError(`step ${index + 1} (${kebabCase(name)}): ${error.message}`)
        : error;
    }
  });
}

/** Advice on a flag that stands before the steps, and is closer to an option of one of them than to the run flag `meant`. */
function misplaced(flag: string, meant: string | undefined, args: readonly string[]): string | undefined {
  for (const { name, options } of args.flatMap((word) => registry.find(word) ?? [])) {
    const own = nearest(flag, [meant ?? "", ...Object.keys(options).map(flagOf)]);
    if (own !== undefined && own !== meant)
      return `no option ${flag} before the first step. A step's options follow its name: ${kebabCase(name)} ${own}`;
  }
  return undefined;
}

/** `name` is "" for the default command. */
export function parseInvocation(name: string, command: Command, args: readonly string[]): Invocation {
  const shape: z.ZodRawShape = Object.assign({}, ...Object.values(command.flags));
  const flags: Record<string, unknown> = {};
  const unknownFlag = (flag: string, meant?: string): string =>
    misplaced(flag, meant, args) ?? noSuchFlag(flag, meant, `${name} --help`.trim());
  const words = new FlagParser().add(shape, flags).parse(args, unknownFlag, command.words === "steps");
  if (command.words === "steps")
    return { flags, operands: [], steps: words.length === 0 ? [] : parseSteps(words, shape, flags) };
  const { least, most } = command.words;
  if (words.length < least || words.length > most) {
    const fault = words.length < least ? "something is missing" : `unexpected ${quote(words[most])}`;
    throw new PipelineError(`${fault}. Usage: fe-stream ${name} ${command.usage}`);
  }
  return { flags, operands: words, steps: [] };
}
