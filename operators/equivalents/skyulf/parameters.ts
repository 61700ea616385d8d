import * as z from "zod";
import { foldName } from "../../../src/core/names.js";
import { parseOptions } from "../../../src/core/spec/parse-options.js";
import type { Params } from "../aliases.js";

/** Checks the parameters that `shape` names. Returns them, and the others, which the operator will check. */
export function take<Shape extends z.ZodRawShape>(
  params: Params,
  shape: Shape,
): [z.output<z.ZodObject<Shape>>, Params] {
  const names = new Set(Object.keys(shape).map(foldName));
  const part = (isNamed: boolean): Params =>
    Object.fromEntries(Object.entries(params).filter(([name]) => names.has(foldName(name)) === isNamed));
  return [parseOptions(z.object(shape), part(true), ""), part(false)];
}

export const TARGET = { target_column: "target" };
export const SEED = { random_state: "seed" };
