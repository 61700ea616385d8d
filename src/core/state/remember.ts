import type { Saveable } from "../../stats/saveable.js";
import { pack, unpack } from "../saved/pack.js";

/** Returns what puts the state back as it is now, whatever happens to it. */
export function rememberAll(state: Saveable): () => void {
  const saved = pack(state.save());
  return () => state.load(unpack(saved));
}

/** The same for one row, which a state may have a cheaper way to take back. */
export function remember(state: Saveable): () => void {
  return state.prepareUndo?.() ?? rememberAll(state);
}
