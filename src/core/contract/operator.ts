import * as z from "zod";
import { kebabCase } from "../names.js";
import type { AnyGiven, CheckedParams, TypedStep, Uninferred } from "../row-types/typed-step.js";
import { parseOptions } from "../spec/parse-options.js";
import type { PipelineOptions } from "../spec/settings.js";
import type { Kernel, StepContext } from "./context.js";

/**
 * What an operator keeps, and so how the engine runs it.
 * - `nothing`: no state.
 * - `sketch`: a bounded summary that goes on learning, and merges unless the operator says that it is not `mergeable`.
 * - `sample`: a reservoir of rows, fitted again each time the rows seen have doubled.
 * - `once`: a decision taken in the warm-up, which may fix the output columns.
 * - `history`: recent rows or running values. It advances on every row, also in a frozen pipeline.
 */
export type Learns = "nothing" | "sketch" | "sample" | "once" | "history";

/** How an operator reads its target column. */
export interface Supervision {
  /**
   * - `auto`: classes if the target is not numeric or has two values, else numbers.
   * - `number`: numbers as they are, or two classes as 0 and 1.
   * - `classes`, `two_classes`: classes, whatever the type.
   */
  readonly as: "auto" | "number" | "classes" | "two_classes";
  /** Warm-up rows are transformed by copies fitted on the other folds, so that no row sees its own label. */
  readonly heldOut?: boolean;
}

/** A worked example, as lines of CSV. It is shown in help and in the docs, and the tests run it and build on it. */
export interface Example<Params> {
  readonly params: Params;
  readonly settings?: PipelineOptions;
  readonly input: readonly string[];
  /** What comes out with `--warmup all --precision 3`. */
  readonly output: readonly string[];
}

export type Params<Shape extends z.ZodRawShape> = z.input<z.ZodObject<Shape>>;
export type Options<Shape extends z.ZodRawShape> = z.output<z.ZodObject<Shape>>;

export interface OperatorDefinition<Shape extends z.ZodRawShape = z.ZodRawShape> {
  /** As in a pipeline file: `StandardScaler`. */
  readonly name: string;
  /** One line. */
  readonly summary: string;
  /** What else a user needs: the formula, the names of the output columns, the limits. */
  readonly notes?: string;
  readonly learns: Learns;
  /** Where that depends on the options. */
  learnsWith?(options: Options<Shape>): Learns;
  /** False for a sketch that depends on the order of its rows, so that those of two shards do not add up. */
  readonly mergeable?: boolean;
  /** `learn` is shown the warm-up rows only to type the outputs, which does not make the pipeline wait for more. */
  readonly findsTypes?: boolean;
  /** Its history is of sums that never let a value go, so it is shown a gap for a number that would overflow them. */
  readonly accumulates?: boolean;
  /** For a window that reaches as far as the row in hand: how to leave that row out. It is advised for the target. */
  includesRow?(options: Options<Shape>): string | undefined;
  /** It takes rows in, and lets out only fresh ones: see `Outputs.emitter`. The steps after it have a warm-up of their own. */
  readonly emits?: boolean;
  /** Each option's schema, with its default and its description. */
  readonly options: Shape;
  /** The option that bare words after the operator's name give on the command line. */
  readonly positional?: string;
  /** What is wrong with the options taken together, if anything. */
  validate?(options: Options<Shape>): string | undefined;
  /** Options that count only with some values of another, as `{ exponent: { method: ["power"] } }`. Elsewhere they get a warning. */
  readonly onlyWith?: NoInfer<{
    readonly [Name in keyof Shape]?: { readonly [Other in keyof Shape]?: readonly string[] };
  }>;
  /** @internal Options that lose their default when another is given, as `{ functions: "measures" }`. */
  readonly noDefaultWith?: Readonly<Record<string, string>>;
  /** Makes the operator supervised: it then has `step.target`, and learns only from rows with a label. */
  supervision?(options: Options<Shape>): Supervision | undefined;
  /** Loads what fitting needs and cannot be loaded synchronously; undefined if there is nothing to wait for. */
  prepare?(options: Options<Shape>): Promise<void> | undefined;
  readonly example: Example<NoInfer<Params<Shape>>>;
  /** Binds the operator to its input columns and makes its state. */
  create(step: StepContext, options: Options<Shape>): Kernel;
}

/** An operator with its options: an immutable description, which any number of pipelines can share. */
export interface Step {
  readonly name?: string;
  readonly transformer: string;
  readonly params: Readonly<Record<string, unknown>>;
  readonly definition: OperatorDefinition;
}

/** Makes steps. The second argument gives the step a name of its own, for messages and `describe()`. */
export interface Operator<Shape extends z.ZodRawShape = z.ZodRawShape, Name extends string = string> {
  <const Given extends AnyGiven = Record<never, never>>(
    ...args: Record<never, never> extends Params<Shape>
      ? [params?: CheckedParams<Name, Params<Shape>, Given>, name?: string]
      : [params: CheckedParams<Name, Params<Shape>, Given>, name?: string]
  ): TypedStep<Name, Uninferred<Given>>;
  readonly definition: OperatorDefinition;
}

/** Checks a step's options, however their names are spelt, and fills in the defaults. */
export function resolveOptions(
  definition: OperatorDefinition,
  params: unknown,
  label: string,
): Record<string, unknown> {
  return parseOptions(z.object(definition.options), params, label, definition.validate, definition.noDefaultWith);
}

export function defineOperator<Shape extends z.ZodRawShape, Name extends string = string>(
  declaration: OperatorDefinition<Shape> & { readonly name: Name },
): Operator<Shape, Name> {
  const definition = declaration as unknown as OperatorDefinition;
  const makeStep = (params: object = {}, name?: string): Step => {
    resolveOptions(definition, params, kebabCase(definition.name));
    const step = { ...(name !== undefined && { name }), transformer: definition.name, params: { ...params } };
    // Hidden, so that a step prints and serialises as it stands in a pipeline file.
    return Object.freeze(Object.defineProperty(step, "definition", { value: definition })) as Step;
  };
  return Object.assign(makeStep, { definition }) as Operator<Shape, Name>;
}

/** Declares an operator of your own. */
export const defineOwnOperator: typeof defineOperator = (declaration) =>
  defineOperator({
    ...declaration,
    create(step, options) {
      // Ours say when they may, which spares the others the cost.
      step.rejectsRows();
      return declaration.create(step, options);
    },
  });
