import type * as z from "zod";
import type { StepSpec } from "../core/spec/plan.js";

/** What was typed after a command's name. */
export interface Invocation {
  /** Only the flags that were given, as values of their options' types, but not yet checked. */
  readonly flags: Record<string, unknown>;
  readonly operands: readonly string[];
  readonly steps: readonly StepSpec[];
}

export type Commands = ReadonlyMap<string, Command>;

export interface Command {
  readonly summary: string;
  /** What follows the command's name. */
  readonly usage: string;
  /** Flags in groups, by the heading that they have in help. */
  readonly flags: Readonly<Record<string, z.ZodRawShape>>;
  /** What the words that are no flags are: steps joined by `then`, or a number of plain operands. */
  readonly words: "steps" | { readonly least: number; readonly most: number };
  readonly examples: readonly string[];
  run(invocation: Invocation): Promise<void>;
}
