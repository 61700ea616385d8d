import * as is from "../../stats/forms.js";
import type { KeyStore, OldStates } from "../../stats/keyed/key-store.js";
import type { UndoLog } from "../../stats/keyed/undo-log.js";
import type { Saveable } from "../../stats/saveable.js";
import { checkForm } from "../../stats/shape.js";
import { remember } from "./remember.js";

/** An object for each key. */
export class ObjectStore<State extends Saveable> implements KeyStore {
  private readonly states: (State | undefined)[] = [];

  constructor(
    private readonly undo: UndoLog,
    private readonly create: () => State,
    private readonly onEvict?: (state: State) => void,
  ) {}

  at(id: number): State {
    return this.states[id] as State;
  }

  open(id: number): void {
    this.states[id] = this.create();
  }

  evict(id: number): void {
    this.onEvict?.(this.at(id));
  }

  close(id: number): void {
    this.states[id] = undefined;
  }

  remember(id: number): void {
    this.undo.add(remember(this.at(id)));
  }

  merge(id: number, other: this, otherId: number): void {
    this.at(id).merge?.(other.at(otherId));
  }

  save(ids: Int32Array): unknown[] {
    return Array.from(ids, (id) => this.at(id).save());
  }

  load(saved: unknown[], ids: Int32Array): void {
    checkForm("its keys", saved, is.list(is.anything, ids.length));
    for (const [i, id] of ids.entries()) this.at(id).load(saved[i]);
  }

  loadOld(id: number, states: OldStates, name: string): void {
    this.at(id).load(states(name));
  }
}
