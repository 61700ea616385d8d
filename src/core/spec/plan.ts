import * as z from "zod";
import { type Learns, type OperatorDefinition, resolveOptions, type Step } from "../contract/operator.js";
import type { CommonOptions } from "../contract/options.js";
import { PipelineError } from "../errors.js";
import { foldName, kebabCase } from "../names.js";
import type { Extras } from "./extras.js";
import { isPlainObject, parseOptions } from "./parse-options.js";
import type { Registry } from "./registry.js";
import { type PipelineOptions, type Settings, settingsSchema } from "./settings.js";

/** A step as a pipeline file has it. */
export interface StepSpec {
  readonly name?: string | undefined;
  readonly transformer: string;
  readonly params?: Readonly<Record<string, unknown>> | undefined;
}

/** The contents of a pipeline file. */
export interface PipelineSpec extends PipelineOptions {
  readonly steps: readonly StepSpec[];
}

export interface PlannedStep {
  readonly definition: OperatorDefinition;
  /** Checked, with the defaults filled in. */
  readonly options: CommonOptions & Record<string, unknown>;
  readonly name: string | undefined;
  /** For messages: `step 2 (standard-scaler)`. */
  readonly label: string;
  readonly learns: Learns;
}

/** A pipeline that has been checked as far as it can be without data. */
export interface Plan {
  readonly steps: readonly PlannedStep[];
  readonly settings: Settings;
  /** As it was written. */
  readonly spec: PipelineSpec;
  readonly extras: Extras;
}

const stepSchema = z.object({ name: z.string().optional(), transformer: z.string(), params: z.unknown().optional() });

export function isFitted({ learns }: PlannedStep): boolean {
  return learns !== "nothing" && learns !== "history";
}

export function planStep(definition: OperatorDefinition, params: unknown, label: string, name?: string): PlannedStep {
  const options = resolveOptions(definition, params ?? {}, label);
  return { definition, options, name, label, learns: definition.learnsWith?.(options) ?? definition.learns };
}

/** A warning for each option that is off its default, and that the step's other options leave without effect. */
export function idleOptions({ definition, options, label }: PlannedStep): string[] {
  return Object.entries(definition.onlyWith ?? {}).flatMap(([name, conditions = {}]) => {
    if (options[name] === z.safeParse(definition.options[name], undefined).data) return [];
    return Object.entries(conditions)
      .filter(([other, values]) => ![options[other]].flat().some((value) => values?.includes(String(value))))
      .map(([other, values]) => `${label}: ${name} has no effect unless ${other} is ${values?.join(" or ")}.`);
  });
}

export function parseSettings(options: unknown): Settings {
  return parseOptions(settingsSchema, options, "");
}

/** Checks a pipeline file's contents. Its steps may also be Step objects, which bring their own operators. */
export function planPipeline(spec: unknown, registry: Registry): Plan {
  if (!isPlainObject(spec) || !Array.isArray(spec.steps)) {
    throw new PipelineError(
      'a pipeline is an object with a list of "steps", such as {"steps": [{"transformer": "StandardScaler"}]}.',
    );
  }
  const { steps: given, $schema: _, ...options } = registry.translate({ ...spec, steps: spec.steps }, registry);
  const specs: StepSpec[] = [];
  const steps = (given as readonly (Step | undefined)[]).map((step, i) => {
    const { name, transformer, params } = parseOptions(stepSchema, step, `step ${i + 1}`);
    const definition = step?.definition ?? registry.get(transformer);
    specs.push({
      ...(name !== undefined && { name }),
      transformer: definition.name,
      params: { ...(params as object) },
    });
    return planStep(definition, params, `step ${i + 1} (${name ?? kebabCase(definition.name)})`, name);
  });
  return { steps, settings: parseSettings(options), spec: { ...options, steps: specs }, extras: registry.extras };
}

/**
 * A pipeline with these settings in place of its own, however it spells them. One that is undefined changes nothing,
 * and `types` are added to its own.
 */
export function withSettings(spec: PipelineSpec, settings: PipelineOptions): PipelineSpec {
  const types = settings.types && isPlainObject(settings.types) ? { ...spec.types, ...settings.types } : settings.types;
  const given = Object.entries({ ...settings, types }).filter(([, value]) => value !== undefined);
  const replaced = new Set(given.map(([name]) => foldName(name)));
  const kept = Object.entries(spec).filter(([name]) => !replaced.has(foldName(name)));
  return { ...Object.fromEntries([...kept, ...given]), steps: spec.steps };
}

/** The pipeline with every default written out, so that a saved file means the same whatever later defaults are. */
export function resolvedSpec({ steps, settings }: Plan): PipelineSpec {
  const specs = steps.map(({ name, definition, options }) => ({ name, transformer: definition.name, params: options }));
  return JSON.parse(JSON.stringify({ ...settings, steps: specs }));
}

/** Waits for what the steps must load before they can be fitted; undefined if there is nothing. */
export function prepare({ steps }: Plan): Promise<unknown> | undefined {
  const loading = steps.flatMap(({ definition, options }) => definition.prepare?.(options) ?? []);
  return loading.length === 0 ? undefined : Promise.all(loading);
}
