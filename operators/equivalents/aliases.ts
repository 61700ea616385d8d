// Runs the steps of another library's pipeline files, by writing them as ours before the pipeline is planned.

import type { OperatorDefinition } from "../../src/core/contract/operator.js";
import { PipelineError, quote } from "../../src/core/errors.js";
import { foldName } from "../../src/core/names.js";
import type { EquivalentRow } from "../../src/core/spec/equivalents.js";
import { isPlainObject } from "../../src/core/spec/parse-options.js";
import type { Translator } from "../../src/core/spec/registry.js";

export type Params = Record<string, unknown>;
export type OurStep = readonly [transformer: string, params: Params];

/** What becomes of one of their parameters. A bare string is our name for it. */
export type Rule =
  | string
  | {
      readonly to?: string;
      /** Their values that we spell otherwise. Any other passes as it is, and without `to` the name is ours as well. */
      readonly values?: Readonly<Params>;
      readonly isPercent?: boolean;
      /** For one that is left to the node's `steps`: what it does, to follow its name. */
      readonly does?: string;
      /** Why it is accepted and left out. */
      readonly needless?: string;
    };

/** The pipeline's settings, where a step has a say in them. What the pipeline itself gives stays. */
export interface Implied {
  target?: unknown;
  warmup?: unknown;
}

export interface Alias {
  readonly names: readonly string[];
  readonly ours: string;
  /** Their defaults, as our options. They apply only under a name that is not ours too. */
  readonly defaults?: Readonly<Params>;
  readonly rules?: Readonly<Record<string, Rule>>;
  /** For a node that is not always the one step `ours`. It is given the parameters as the rules leave them. */
  steps?(params: Params, implied: Implied): OurStep[];
  readonly difference?: string;
}

/** The entry for a name, whatever its case, `_` or `-`. */
export function entryFor<Entry>(table: Readonly<Record<string, Entry>> | undefined, name: unknown): Entry | undefined {
  if (typeof name === "object") return undefined;
  return Object.entries(table ?? {}).find(([key]) => foldName(key) === foldName(String(name)))?.[1];
}

/** Undefined if none of the parameters is theirs alone. */
function renamed({ rules = {} }: Alias, given: Params): Params | undefined {
  const result: Params = {};
  let isTheirs = false;
  for (const [key, value] of Object.entries(given)) {
    const theirs = Object.keys(rules).find((name) => foldName(name) === foldName(key));
    const rule = theirs === undefined ? {} : rules[theirs];
    const { to, values, isPercent, does, needless }: Exclude<Rule, string> =
      typeof rule === "string" ? { to: rule } : rule;
    const respelt = entryFor(values, value);
    isTheirs ||= (to ?? (values ? respelt : (does ?? needless))) !== undefined;
    // Python's None leaves a parameter unset, except as the value that something is replaced by.
    if (needless !== undefined || (value === null && theirs !== undefined && theirs !== "value")) continue;
    const name = to ?? theirs ?? key;
    if (entryFor(result, name) !== undefined)
      throw new PipelineError(`option ${quote(name)} is given under two names.`);
    result[name] = isPercent && typeof value === "number" ? value / 100 : (respelt ?? value);
  }
  return isTheirs ? result : undefined;
}

function stepsFor(alias: Alias, name: string, given: Params, implied: Implied): OurStep[] | undefined {
  const isShared = foldName(name) === foldName(alias.ours);
  const own = renamed(alias, given) ?? (isShared ? undefined : given);
  if (own === undefined) return undefined;
  const defaults = Object.entries(isShared ? {} : (alias.defaults ?? {}));
  const unset = defaults.filter(([option]) => (entryFor(own, option) ?? undefined) === undefined);
  const set = Object.entries(own).filter(([key]) => !unset.some(([option]) => foldName(option) === foldName(key)));
  const params = Object.fromEntries([...unset, ...set]);
  return alias.steps?.(params, implied) ?? [[alias.ours, params]];
}

/** A step that runs as it stands is left so, and an operator that is not among `builtIn` keeps its name. */
export function translator(aliases: readonly Alias[], builtIn: readonly OperatorDefinition[]): Translator {
  return (spec, registry) => {
    const implied: Implied = { target: entryFor(spec, "target") };
    const steps = spec.steps.flatMap((step, index) => {
      if (!isPlainObject(step) || step.definition !== undefined) return [step];
      const { transformer: name, params } = step;
      const given = params ?? {};
      if (typeof name !== "string" || !isPlainObject(given)) return [step];
      const alias = aliases.find(({ names }) => names.some((known) => foldName(known) === foldName(name)));
      const found = registry.find(name);
      if (alias === undefined || (found !== undefined && !builtIn.includes(found))) return [step];
      try {
        const ours = stepsFor(alias, name, given, implied);
        // Where one step becomes several, their numbers no longer say which it was.
        const label = ours !== undefined && ours.length > 1 && { name };
        return ours?.map(([transformer, options]) => ({ ...label, ...step, transformer, params: options })) ?? [step];
      } catch (error) {
        if (!(error instanceof PipelineError)) throw error;
        throw new PipelineError(`step ${index + 1} (${step.name ?? name}): ${error.message}`);
      }
    });
    const settings = Object.entries(implied).filter(
      ([name, value]) => value != null && entryFor(spec, name) === undefined,
    );
    return { ...spec, ...Object.fromEntries(settings), steps };
  };
}

function sentenceOn(name: string, rule: Rule): string {
  const {
    to,
    values = {},
    isPercent,
    does,
    needless,
  }: Exclude<Rule, string> = typeof rule === "string" ? { to: rule } : rule;
  const spellings = Object.entries(values).map(([theirs, ours]) => `\`${theirs}\` is \`${ours}\``);
  if (needless !== undefined) return `\`${name}\` is not needed: ${needless}.`;
  if (does !== undefined) return `\`${name}\` ${does}.`;
  if (to === undefined) return `In \`${name}\`, ${spellings.join(", ")}.`;
  return `\`${name}\` is \`${to}\`${isPercent ? ", in percent" : ""}${spellings.length > 0 ? ` (${spellings.join(", ")})` : ""}.`;
}

/** The same table, for help and the page on other libraries. */
export function rowsOf(aliases: readonly Alias[]): EquivalentRow[] {
  return aliases.flatMap(({ names, ours, defaults, rules = {}, difference }) => {
    const sentences = [
      ...Object.entries(rules).map(([name, rule]) => sentenceOn(name, rule)),
      ...(difference ? [difference] : []),
    ];
    return names.map((name): EquivalentRow => {
      const params = foldName(name) === foldName(ours) ? {} : defaults;
      return [name, ours, params, sentences.join(" ") || undefined];
    });
  });
}
