import * as is from "../../stats/forms.js";
import type { KeyStore } from "../../stats/keyed/key-store.js";
import { UndoLog } from "../../stats/keyed/undo-log.js";
import type { Saveable } from "../../stats/saveable.js";
import { checkShape, damaged } from "../../stats/shape.js";
import type { KeyedState } from "../contract/context.js";
import { KeyOrder, NOBODY } from "./key-order.js";

/** The keys, least recently used first, and for each slot what its store makes of them. */
export interface SavedKeys {
  slots: string[];
  clock: number;
  evicted: number;
  keys: string[];
  usedAt: Float64Array;
  states: unknown[];
}

/** Format 1 had a list of states for each key. */
interface OldKeys extends Pick<SavedKeys, "slots" | "clock" | "evicted"> {
  entries: [key: string, usedAt: number, states: unknown[]][];
}

/** One key as it was. It is plain data, and has no `keys` if the key was not known. */
export interface KeyBackup extends SavedKeys {
  key: string;
}

const UNSETTLED = -1;
/** When there are this many keys, room is made for all that may come, up to `MOST_RESERVED`. */
const MANY_KEYS = 2 ** 14;
const MOST_RESERVED = 2 ** 20;

/** A step's state for each key, in order of use. A row looks its key up once, however many stores the step keeps. */
export class KeyTable implements KeyedState, Saveable<SavedKeys | OldKeys> {
  evicted = 0;
  readonly undoLog = new UndoLog();
  isLive: (id: number) => boolean = () => true;
  private readonly order = new KeyOrder();
  private readonly slots: string[] = [];
  private readonly stores: KeyStore[] = [];
  /** The latest time of any row, which is what keys grow idle by. */
  private clock = Number.NEGATIVE_INFINITY;
  private key = "";
  private time = Number.NaN;
  private trusted = Number.NaN;
  /** A key expires by its own row's time, also before that is trusted. Not so where timers would have to fire first. */
  expiresEarly = true;
  private selected = NOBODY;
  /** What `current` has given for the row in hand. */
  private settled = UNSETTLED;
  private hasNobody = false;
  /** The keys that rows have been tried on since `prepareUndo`, each followed by its number. */
  private readonly tried: (string | number)[] = [];

  /** `onLoss` is told when a key that `isLive` has to make room, until it returns true. */
  constructor(
    private readonly maxKeys: number,
    private readonly ttl: number,
    private onLoss?: () => boolean,
  ) {}

  get size(): number {
    return this.order.size;
  }

  add<Store extends KeyStore>(name: string, store: Store): Store {
    this.slots.push(name);
    this.stores.push(store);
    return store;
  }

  /** Turns to the next row. This alone changes nothing: a row may only be looking. Other keys grow idle by `trusted`. */
  select(key: string, time: number, trusted: number = time): void {
    this.trusted = trusted;
    this.key = key;
    this.time = Number.isNaN(time) ? Number.NEGATIVE_INFINITY : time;
    this.selected = this.order.idOf(key);
    this.settled = UNSETTLED;
  }

  /** The number of the row's key, if it is known. */
  peek(): number | undefined {
    return this.selected || undefined;
  }

  current(enters: boolean = true): number {
    if (this.settled === UNSETTLED) this.settled = this.undoLog.isActive ? this.tryKey() : this.useKey(enters);
    return this.settled;
  }

  idOf(key: string): number | undefined {
    return this.order.idOf(key) || undefined;
  }

  *inOrderOfUse(): Generator<[key: string, id: number]> {
    for (const id of this.order.all()) yield [this.order.keyOf(id), id];
  }

  /** The rows from here to the undoing are only tried: they evict nothing, and leave no trace. */
  prepareUndo(): () => void {
    this.undoLog.isActive = true;
    return this.undo;
  }

  private readonly undo = (): void => {
    this.undoLog.undo();
    while (this.tried.length > 0) this.tried.pop();
    this.settled = UNSETTLED;
  };

  /** By default, of the key of the row in hand. */
  backUp(key: string = this.key): KeyBackup {
    const id = this.order.idOf(key);
    return { key, ...this.saveKeys(id === NOBODY ? new Int32Array(0) : Int32Array.of(id)) };
  }

  /** Puts a key back as it was. It is then the most recently used. */
  restore(backup: KeyBackup): void {
    if (this.undoLog.isActive) {
      const id = this.borrow();
      if (backup.keys.length > 0 && !this.hasExpired(backup.usedAt[0])) this.loadStates(backup, Int32Array.of(id));
      this.tried.push(backup.key, id);
      return;
    }
    const id = this.order.idOf(backup.key);
    if (id !== NOBODY) this.remove(id);
    this.loadKeys(backup);
    this.select(this.key, this.time, this.trusted);
  }

  /** Forgets the other keys, which do not count as evicted. */
  retain(isKept: (key: string) => boolean): void {
    for (const id of this.order.all()) if (!isKept(this.order.keyOf(id))) this.remove(id);
  }

  clear(): void {
    this.retain(() => false);
  }

  merge(other: KeyTable): void {
    for (const [key, theirs] of other.inOrderOfUse()) {
      this.select(key, other.order.usedAt[theirs]);
      for (const [i, store] of this.stores.entries()) store.merge?.(this.current(), other.stores[i], theirs);
    }
    this.evicted += other.evicted;
  }

  save(): SavedKeys {
    return this.saveKeys(this.order.all());
  }

  load(saved: SavedKeys | OldKeys): void {
    checkShape("its keys", saved, { slots: is.set(is.text), clock: is.limit, evicted: is.count });
    this.clear();
    if ("entries" in saved) this.loadOld(saved);
    else this.loadKeys(saved);
    while (this.order.size > this.maxKeys) this.remove(this.order.oldest);
    [this.clock, this.evicted] = [saved.clock, saved.evicted];
  }

  private useKey(enters: boolean): number {
    const { order } = this;
    if (this.time > this.clock && this.trusted > this.clock) {
      this.clock = Math.min(this.time, this.trusted);
      while (order.size > 0 && this.clock - order.usedAt[order.oldest] > this.ttl) this.evict(order.oldest);
    }
    if (this.selected !== NOBODY && this.hasExpired(order.usedAt[this.selected])) this.evict(this.selected);
    if (!enters) return this.selected || this.nobody();
    if (this.selected !== NOBODY) order.use(this.selected);
    else {
      if (order.size >= this.maxKeys) this.makeRoom();
      this.selected = this.open(order.add(this.key));
    }
    order.usedAt[this.selected] = Math.max(this.time, this.clock);
    return this.selected;
  }

  /** Of the key of the row in hand. */
  private hasExpired(usedAt: number): boolean {
    return (this.expiresEarly ? Math.max(this.time, this.clock) : this.clock) - usedAt > this.ttl;
  }

  /** A key that is new, or would have expired, gets a number of its own until the undoing. */
  private tryKey(): number {
    const { tried, order, selected, stores } = this;
    const place = tried.indexOf(this.key);
    const isKept = selected !== NOBODY && !this.hasExpired(order.usedAt[selected]);
    const id = place >= 0 ? (tried[place + 1] as number) : isKept ? selected : this.borrow();
    if (place < 0) tried.push(this.key, id);
    for (let i = 0; i < stores.length; i++) stores[i].remember(id);
    return id;
  }

  private borrow(): number {
    const id = this.open(this.order.take());
    this.undoLog.add(() => {
      this.close(id);
      this.order.giveBack(id);
    });
    return id;
  }

  /** Empty state, for a row that takes no place in the table. */
  private nobody(): number {
    if (this.hasNobody) this.close(NOBODY);
    this.hasNobody = true;
    return this.open(NOBODY);
  }

  private makeRoom(): void {
    const { oldest } = this.order;
    if (this.onLoss !== undefined && this.isLive(oldest) && this.onLoss()) this.onLoss = undefined;
    this.evict(oldest);
  }

  private evict(id: number): void {
    this.evicted++;
    for (let i = 0; i < this.stores.length; i++) this.stores[i].evict?.(id);
    this.remove(id);
  }

  private remove(id: number): void {
    if (id === this.selected) [this.selected, this.settled] = [NOBODY, UNSETTLED];
    this.close(id);
    this.order.remove(id);
  }

  private open(id: number): number {
    // There is also a number for nobody, and one for a key that is only tried.
    if (id === MANY_KEYS) for (const store of this.stores) store.reserve?.(Math.min(this.maxKeys + 2, MOST_RESERVED));
    for (let i = 0; i < this.stores.length; i++) this.stores[i].open(id);
    return id;
  }

  private close(id: number): void {
    for (let i = 0; i < this.stores.length; i++) this.stores[i].close(id);
  }

  private saveKeys(ids: Int32Array): SavedKeys {
    const { order, clock, evicted } = this;
    const keys = new Array<string>(ids.length);
    const usedAt = new Float64Array(ids.length);
    for (let i = 0; i < ids.length; i++) {
      keys[i] = order.keyOf(ids[i]);
      usedAt[i] = order.usedAt[ids[i]];
    }
    return {
      slots: [...this.slots],
      clock,
      evicted,
      keys,
      usedAt,
      states: this.stores.map((store) => store.save(ids)),
    };
  }

  private loadKeys(saved: SavedKeys): void {
    checkShape("its keys", saved, {
      keys: is.list(is.text),
      usedAt: is.vector(is.limit, saved.keys?.length),
      states: is.list(is.anything, saved.slots.length),
    });
    const { keys, usedAt } = saved;
    this.loadStates(
      saved,
      new Int32Array(keys.length).map((_, i) => this.admit(keys[i], usedAt[i])),
    );
  }

  private loadStates({ slots, states }: SavedKeys, ids: Int32Array): void {
    for (const [i, store] of this.stores.entries()) store.load(states[placeOf(this.slots[i], slots)], ids);
  }

  private loadOld(saved: OldKeys): void {
    const { slots, entries } = saved;
    checkShape("its keys", saved, {
      entries: is.list(is.tuple(is.text, is.number, is.list(is.anything, slots.length))),
    });
    for (const [key, usedAt, states] of entries) {
      const id = this.admit(key, usedAt);
      for (const [i, store] of this.stores.entries())
        store.loadOld(id, (name) => states[placeOf(name, slots)], this.slots[i]);
    }
  }

  private admit(key: string, usedAt: number): number {
    if (this.order.idOf(key) !== NOBODY) throw damaged("its keys", "keys");
    const id = this.open(this.order.add(key));
    this.order.usedAt[id] = usedAt;
    return id;
  }
}

function placeOf(slot: string, slots: readonly string[]): number {
  const place = slots.indexOf(slot);
  if (place < 0) throw new Error("its keys lack some of their state");
  return place;
}
