import * as is from "../../stats/forms.js";
import type { Saveable } from "../../stats/saveable.js";
import { checkShape, damaged } from "../../stats/shape.js";

interface KeyState extends Saveable {
  /** Makes it as good as new. If all of an evicted key's states can do so, they serve the key that takes its place. */
  recycle?(): void;
}

interface Entry {
  key: string;
  readonly states: KeyState[];
  /** The table's clock when the key was last used. */
  usedAt: number;
  older: Entry | undefined;
  newer: Entry | undefined;
}

interface Slot {
  readonly name: string;
  readonly create: () => Saveable;
  readonly onEvict: ((state: never) => void) | undefined;
}

interface SavedKeys {
  slots: string[];
  clock: number;
  evicted: number;
  entries: [key: string, usedAt: number, states: unknown[]][];
}

/** A step's state for each key, in order of use. A row looks its key up once, however many states the step keeps. */
export class KeyTable implements Saveable<SavedKeys> {
  evicted = 0;
  private readonly entries = new Map<string, Entry>();
  private readonly slots: Slot[] = [];
  private oldest: Entry | undefined;
  private newest: Entry | undefined;
  /** The latest time of any row, which is what keys grow idle by. */
  private clock = Number.NEGATIVE_INFINITY;
  private key = "";
  private time = Number.NaN;
  private selected: Entry | undefined;
  private touched = false;

  constructor(
    private readonly maxKeys: number,
    private readonly ttl: number,
  ) {}

  /** Adds a kind of state to every key, and returns its index. */
  addSlot(slot: Slot): number {
    return this.slots.push(slot) - 1;
  }

  /** Turns to the next row. This alone changes nothing: a row may only be looking. */
  select(key: string, time: number): void {
    this.key = key;
    this.time = time;
    this.selected = this.entries.get(key);
    this.touched = false;
  }

  peek(): readonly Saveable[] | undefined {
    return this.selected?.states;
  }

  current(): readonly Saveable[] {
    if (this.touched && this.selected !== undefined) return this.selected.states;
    if (this.time > this.clock) {
      this.clock = this.time;
      while (this.oldest !== undefined && this.clock - this.oldest.usedAt > this.ttl) this.evict(this.oldest);
    }
    const entry = this.selected ?? this.admit(this.key);
    if (entry !== this.newest) {
      this.unlink(entry);
      this.link(entry);
    }
    entry.usedAt = this.clock;
    this.selected = entry;
    this.touched = true;
    return entry.states;
  }

  get(key: string): readonly Saveable[] | undefined {
    return this.entries.get(key)?.states;
  }

  *inOrderOfUse(): Generator<Entry> {
    for (let entry = this.oldest; entry !== undefined; entry = entry.newer) yield entry;
  }

  clear(): void {
    this.entries.clear();
    this.oldest = this.newest = this.selected = undefined;
  }

  merge(other: KeyTable): void {
    for (const { key, usedAt, states } of other.inOrderOfUse()) {
      this.select(key, usedAt);
      for (const [i, state] of this.current().entries()) state.merge?.(states[i]);
    }
    this.evicted += other.evicted;
  }

  save(): SavedKeys {
    return {
      slots: this.slots.map(({ name }) => name),
      clock: this.clock,
      evicted: this.evicted,
      entries: Array.from(this.inOrderOfUse(), ({ key, usedAt, states }) => [
        key,
        usedAt,
        states.map((state) => state.save()),
      ]),
    };
  }

  load(saved: SavedKeys): void {
    const entry = is.tuple(is.text, is.number, is.list(is.anything, saved?.slots?.length));
    checkShape("its keys", saved, {
      slots: is.set(is.text),
      clock: is.limit,
      evicted: is.count,
      entries: is.list(entry),
    });
    const { slots, clock, evicted, entries } = saved;
    if (new Set(entries.map(([key]) => key)).size < entries.length) throw damaged("its keys", "entries");
    const places = this.slots.map(({ name }) => slots.indexOf(name));
    if (places.includes(-1)) throw new Error("its keys lack some of their state");
    this.clear();
    for (const [key, usedAt, states] of entries) {
      const entry = this.admit(key);
      entry.usedAt = usedAt;
      for (const [i, state] of entry.states.entries()) state.load(states[places[i]]);
    }
    [this.clock, this.evicted] = [clock, evicted];
  }

  private admit(key: string): Entry {
    const entry = this.makeRoom() ?? {
      key,
      states: this.slots.map((slot) => slot.create()),
      usedAt: this.clock,
      older: undefined,
      newer: undefined,
    };
    entry.key = key;
    this.entries.set(key, entry);
    this.link(entry);
    return entry;
  }

  /** Returns an entry to use again, if there is one. Evicted state is old, and so the costliest kind of garbage. */
  private makeRoom(): Entry | undefined {
    const { oldest } = this;
    if (oldest === undefined || this.entries.size < this.maxKeys) return undefined;
    this.evict(oldest);
    if (!oldest.states.every((state, i) => state.recycle && !this.slots[i].onEvict)) return undefined;
    for (const state of oldest.states) state.recycle?.();
    return oldest;
  }

  private evict(entry: Entry): void {
    this.unlink(entry);
    this.entries.delete(entry.key);
    if (entry === this.selected) this.selected = undefined;
    this.evicted++;
    for (let i = 0; i < this.slots.length; i++) this.slots[i].onEvict?.(entry.states[i] as never);
  }

  private link(entry: Entry): void {
    entry.older = this.newest;
    if (this.newest === undefined) this.oldest = entry;
    else this.newest.newer = entry;
    this.newest = entry;
  }

  private unlink(entry: Entry): void {
    const { older, newer } = entry;
    if (older === undefined) this.oldest = newer;
    else older.newer = newer;
    if (newer === undefined) this.newest = older;
    else newer.older = older;
    entry.older = entry.newer = undefined;
  }
}
