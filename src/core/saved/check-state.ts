import * as z from "zod";
import * as is from "../../stats/forms.js";
import { keyOf } from "../contract/options.js";
import { Shape } from "../data/batch.js";
import { COLUMN_TYPES } from "../data/column-types.js";
import { DECLARATIONS } from "../data/declared-types.js";
import { isInputProfile } from "../profile/input-profile.js";
import { emptyTally } from "../run/journal.js";
import { DATE_ORDERS } from "../time/spelled.js";
import type { EngineState } from "./engine-state.js";
import { type Packed, unpack } from "./pack.js";

/** Format 1 had none of these. */
const NEWER_COUNTS = ["unkeyed", "unknown", "absorbed", "unmatched"];

/** Made on use: most runs load no state, and should not pay for this at start-up. */
function stateSchema(): z.ZodType {
  const count = z.int().min(0);
  const isPlacedError = is.tuple(is.count, is.record({ where: is.text, reason: is.text }));
  const group = z.looseObject({});
  const learning = { learnt: group, fitted: group };
  const stage = z.object({
    ...learning,
    classes: z.array(z.string()).min(1).optional(),
    history: group.optional(),
    folds: z.array(z.object(learning)).optional(),
    foldSeed: z.number().optional(),
  });
  const column = z.object({
    name: z.string(),
    path: z.array(z.string()).min(1),
    type: z.enum(COLUMN_TYPES),
    declared: keyOf(DECLARATIONS).optional(),
    quoted: z.boolean().optional(),
    supplied: z.boolean().optional(),
    reserved: z.boolean().optional(),
    order: z.enum(DATE_ORDERS).optional(),
  });
  const row = z
    .object({ shape: z.instanceof(Shape), cells: z.array(z.unknown()), line: z.number(), raw: z.string().optional() })
    .refine(({ shape, cells }) => cells.length === shape.names.length);
  return z.object({
    held: z.array(row),
    tally: z.object(
      Object.fromEntries(
        Object.keys(emptyTally()).map((name) => [name, NEWER_COUNTS.includes(name) ? count.optional() : count]),
      ),
    ),
    evictedBefore: count,
    errors: z.array(z.custom(isPlacedError)).optional(),
    legacy: z.object({ columns: z.array(column), rows: count, offers: z.array(group) }).optional(),
    profile: z.custom(isInputProfile).optional(),
    chain: z
      .object({
        wholeInput: z.boolean(),
        columns: z.array(column),
        rows: count,
        lateness: stage.optional(),
        labels: stage.optional(),
        keepsHistory: z.boolean().optional(),
        steps: z.array(stage),
        pending: count.optional(),
        training: z.object({ rows: count, first: z.number(), all: z.number() }).optional(),
      })
      .optional(),
  });
}

/**
 * Unpacks a snapshot's state, and throws unless the engine's own part is well formed. A checksum does not vouch for
 * that: another program may have written it. What is inside a step's state is for that step to check as it loads.
 */
export function unpackState(packed: Packed): EngineState {
  const state = unpack<EngineState>(packed);
  const { error } = stateSchema().safeParse(state);
  if (error !== undefined) throw new Error(`it has no valid "${["state", ...error.issues[0].path].join(".")}"`);
  return state;
}
