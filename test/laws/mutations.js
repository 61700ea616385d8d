import { pack, unpack } from "../../src/core/saved/pack.js";
import { seal } from "../../src/core/saved/snapshot.js";
import { Pipeline } from "../../src/index.js";
import { Random } from "../../src/stats/sampling/random.js";

const isList = (value) => Array.isArray(value) || ArrayBuffer.isView(value);
const isRecord = (value) => typeof value === "object" && value !== null && value.constructor === Object;

/** The changes of structure that a value can undergo: to its presence, its type, its length or its finiteness. */
function changesOf(value, holder) {
  const changes = {};
  if (!ArrayBuffer.isView(holder)) {
    changes.null = null;
    changes.retyped = typeof value === "string" ? [value] : "text";
    if (isRecord(holder)) changes.removed = undefined;
  }
  if (Number.isFinite(value)) Object.assign(changes, { nan: Number.NaN, infinite: Number.POSITIVE_INFINITY });
  if (isList(value) && value.length > 0) {
    changes.shorter = value.slice(0, -1);
    changes.longer = value.constructor.from([...value, value.at(-1)]);
  }
  return Object.entries(changes);
}

/** Every field of a state, and one item of each list, as a place that can be read and written. */
function* placesIn(holder, path, random) {
  let keys = [];
  if (isRecord(holder)) keys = Object.keys(holder);
  else if (isList(holder) || holder instanceof Map) {
    const all = [...holder.keys()];
    keys = all.length > 0 ? [all[random.int(all.length)]] : [];
  }
  for (const key of keys) {
    const value = holder instanceof Map ? holder.get(key) : holder[key];
    if (value === undefined || value === null) continue;
    const set = (other) => (holder instanceof Map ? holder.set(key, other) : Reflect.set(holder, key, other));
    const where = `${path}.${isRecord(holder) ? key : "*"}`;
    yield { where, holder, value, set };
    // A held row's cells are the input's, and may be anything.
    if (!(key === "cells" && Array.isArray(value))) yield* placesIn(value, where, random);
  }
}

/** Changes the saved state of a pipeline's step in one place at a time, mends the checksum, and tries to load it. */
export function* mutations(pipeline, seed) {
  const snapshot = pipeline.toJSON();
  const state = unpack(snapshot.state);
  const { learnt, fitted, history } = state.chain.steps[0];
  const random = new Random(seed);
  for (const [group, members] of Object.entries({ learnt, fitted, history })) {
    for (const { where, holder, value, set } of placesIn(members, group, random)) {
      for (const [change, other] of changesOf(value, holder)) {
        const load = () => {
          set(other);
          const mended = seal({ pipeline: snapshot.pipeline, state: pack(state) });
          set(value);
          return Pipeline.fromJSON(mended);
        };
        yield { where, change, load };
      }
    }
  }
}
