import { enlarged } from "../../stats/keyed/enlarged.js";
import { ownText } from "../../stats/own-text.js";
import { KeyIndex } from "./key-index.js";

/** The number of no key. It is also where the list of keys starts and ends. */
export const NOBODY = 0;

/** Gives each key a small number, and keeps them in order of use. The number of a key that has gone is used again. */
export class KeyOrder {
  /** By number: the time at which each key was last used. */
  usedAt = new Float64Array(1);
  private readonly keys: string[] = [""];
  private readonly ids = new KeyIndex(this.keys);
  /** By number: the key that was used before, and the one after. */
  private links = new Int32Array(2);
  private readonly spare: number[] = [];

  get size(): number {
    return this.ids.size;
  }

  get oldest(): number {
    return this.links[2 * NOBODY + 1];
  }

  idOf(key: string): number {
    return this.ids.get(key);
  }

  keyOf(id: number): string {
    return this.keys[id];
  }

  /** The least recently used first. */
  all(): Int32Array {
    const ids = new Int32Array(this.size);
    for (let i = 0, id = this.oldest; id !== NOBODY; id = this.links[2 * id + 1]) ids[i++] = id;
    return ids;
  }

  /** A number that no key has. */
  take(): number {
    const id = this.spare.pop() ?? this.keys.push("") - 1;
    if (id >= this.usedAt.length) {
      this.usedAt = enlarged(this.usedAt, id + 1);
      this.links = enlarged(this.links, 2 * (id + 1));
    }
    return id;
  }

  giveBack(id: number): void {
    this.spare.push(id);
  }

  add(key: string): number {
    const id = this.take();
    this.keys[id] = ownText(key);
    this.ids.add(id);
    this.link(id);
    return id;
  }

  use(id: number): void {
    this.unlink(id);
    this.link(id);
  }

  remove(id: number): void {
    this.unlink(id);
    this.ids.delete(this.keys[id]);
    this.keys[id] = "";
    this.giveBack(id);
  }

  private link(id: number): void {
    const { links } = this;
    const newest = links[2 * NOBODY];
    links[2 * id] = newest;
    links[2 * id + 1] = NOBODY;
    links[2 * newest + 1] = id;
    links[2 * NOBODY] = id;
  }

  private unlink(id: number): void {
    const { links } = this;
    links[2 * links[2 * id] + 1] = links[2 * id + 1];
    links[2 * links[2 * id + 1]] = links[2 * id];
  }
}
