import * as is from "../../stats/forms.js";
import { Heap } from "../../stats/heap.js";
import type { Saveable } from "../../stats/saveable.js";
import { checkForm, damaged } from "../../stats/shape.js";

type SavedTimers = [time: number, keys: string[]][];

/** One timer for each key's state. Timers with the same time, as those of aligned windows have, share a place in the queue. */
export class Timers<State extends object> implements Saveable<SavedTimers> {
  size = 0;
  /** No timer is set for an earlier time. */
  next = Number.POSITIVE_INFINITY;
  private times = new Heap<number>((a, b) => a - b);
  private readonly due = new Map<number, Set<State>>();
  /** What each was last set for. Those that have fired stay, since a table that is emptied again and again is slow. */
  private readonly setFor = new WeakMap<State, number>();

  /** A timer is saved by its key, so the states must be loaded first. */
  constructor(
    private readonly entries: () => Iterable<[key: string, state: State]>,
    private readonly fire: (time: number, due: State[]) => void,
  ) {}

  set(time: number, state: State): void {
    if (!Number.isFinite(time)) throw new RangeError(`a timer cannot be set for ${time}`);
    this.clear(state);
    let states = this.due.get(time);
    if (states === undefined) {
      states = new Set();
      this.due.set(time, states);
      this.times.push(time);
      this.next = this.times.peek();
    }
    states.add(state);
    this.size++;
    this.setFor.set(state, time);
  }

  clear(state: State): void {
    const time = this.setFor.get(state) ?? Number.NaN;
    const states = this.due.get(time);
    if (!states?.delete(state)) return;
    this.size--;
    if (states.size === 0) this.due.delete(time);
  }

  /** Clears the timers of states that have been forgotten without being evicted. */
  clearOrphans(): void {
    const kept = new Set(Array.from(this.entries(), ([, state]) => state));
    for (const states of this.due.values()) for (const state of states) if (!kept.has(state)) this.clear(state);
  }

  /** Fires the timers of the `next` time, if any is still set. */
  fireNext(): void {
    const time = this.times.pop();
    this.next = this.times.size > 0 ? this.times.peek() : Number.POSITIVE_INFINITY;
    const states = this.due.get(time);
    if (states === undefined) return;
    this.due.delete(time);
    this.size -= states.size;
    this.fire(time, [...states]);
  }

  save(): SavedTimers {
    const keys = new Map<State, string>();
    for (const [key, state] of this.size > 0 ? this.entries() : []) keys.set(state, key);
    return [...this.due]
      .sort(([a], [b]) => a - b)
      .map(([time, states]) => [time, Array.from(states, (state) => keys.get(state) ?? "")]);
  }

  load(saved: SavedTimers): void {
    checkForm("its timers", saved, is.list(is.tuple(is.finite, is.set(is.text))));
    const states = new Map(this.entries());
    this.times = new Heap((a, b) => a - b);
    this.due.clear();
    [this.size, this.next] = [0, Number.POSITIVE_INFINITY];
    for (const [time, keys] of saved) {
      for (const key of keys) {
        const state = states.get(key);
        if (state === undefined) throw damaged("its timers", "keys");
        this.set(time, state);
      }
    }
  }
}
