import type { Saveable } from "../../stats/saveable.js";

export type SavedGroup = Record<string, unknown>;

/** Named states that are saved, loaded and merged as one. */
export class StateGroup<Member extends Saveable = Saveable> implements Saveable<SavedGroup> {
  readonly members = new Map<string, Member>();

  add<State extends Member>(name: string, state: State): State {
    if (this.members.has(name)) throw new Error(`two states of one step are named "${name}"`);
    this.members.set(name, state);
    return state;
  }

  /** How many keys or categories the members have let go. */
  get evicted(): number {
    let total = 0;
    for (const state of this.members.values()) total += state.evicted ?? 0;
    return total;
  }

  get mergeable(): boolean {
    return [...this.members.values()].every((state) => state.merge !== undefined);
  }

  merge(other: StateGroup<Member>): void {
    for (const [name, state] of this.members) state.merge?.(other.members.get(name) as Member);
  }

  save(): SavedGroup {
    return Object.fromEntries(Array.from(this.members, ([name, state]) => [name, state.save()]));
  }

  load(saved: SavedGroup): void {
    for (const [name, state] of this.members) {
      if (Object.hasOwn(saved, name)) state.load(saved[name]);
      else if (!state.isOptional) throw new Error(`its state "${name}" is missing`);
    }
  }
}
