/**
 * State that can be written out and read back. What `save` returns is part of the file format.
 *
 * It is plain data: JSON's values, and also NaN, the infinities, -0, `undefined`, `Map` and `Float64Array`,
 * which the snapshot encodes. It shares nothing mutable with the state, and saving changes nothing:
 * after `load`, an object built with the same arguments behaves exactly as the saved one would have.
 */
export interface Saveable<Saved = unknown> {
  save(): Saved;
  /** Replaces the whole state, in place. */
  load(saved: Saved): void;
  /** Takes in what another has learnt, as if its values had come after these. `other` is left as it was. */
  merge?(other: this): void;
  /** For history: notes how it stands, and returns what takes back the next row. By default it is saved and loaded. */
  prepareUndo?(): () => void;
  /** @internal Older files lack it, and it then stays as it was made. */
  readonly isOptional?: boolean;
  /** How many keys or categories it has let go to stay within its bounds. */
  readonly evicted?: number;
  /** For state that is a random sample. */
  readonly sampling?: Sampling | undefined;
}

/** How many items a sample holds, of how many. */
export interface Sampling {
  readonly size: number;
  readonly seen: number;
}
