/** A key's state in format 1, by the name that it was saved under. */
export type OldStates = (name: string) => unknown;

/** One kind of state for all the keys of a step, each of which is known by a small whole number. */
export interface KeyStore {
  /** There may come to be this many keys. To make room at once spares the copies that growing leaves behind. */
  reserve?(keys: number): void;
  /** Gives a key its empty state. */
  open(id: number): void;
  /** The key has been idle too long, or must make room. It is closed next. */
  evict?(id: number): void;
  /** Frees what a key holds. Its number may then be opened again. */
  close(id: number): void;
  /** The key is about to change while the undo log is active. */
  remember(id: number): void;
  merge?(id: number, other: this, otherId: number): void;
  /** The state of these keys, in this order. It does not depend on where anything lies in memory. */
  save(ids: Int32Array): unknown;
  /** The keys have just been opened. */
  load(saved: unknown, ids: Int32Array): void;
  loadOld(id: number, states: OldStates, name: string): void;
}
