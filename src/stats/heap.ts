import * as is from "./forms.js";
import type { Saveable } from "./saveable.js";
import { checkForm } from "./shape.js";

/** A binary heap of plain data that is never changed in place. The least item by `compare` comes out first. */
export class Heap<Item> implements Saveable<Item[]> {
  private items: Item[] = [];

  /** `form` is what a saved item must look like. */
  constructor(
    private readonly compare: (a: Item, b: Item) => number,
    private readonly form: is.Form = is.anything,
  ) {}

  get size(): number {
    return this.items.length;
  }

  /** The heap must not be empty, here or in `pop`. */
  peek(): Item {
    return this.items[0];
  }

  push(item: Item): void {
    const { items } = this;
    let at = items.length;
    for (let parent = (at - 1) >> 1; at > 0 && this.compare(item, items[parent]) < 0; parent = (at - 1) >> 1) {
      items[at] = items[parent];
      at = parent;
    }
    items[at] = item;
  }

  pop(): Item {
    const { items } = this;
    const least = items[0];
    const last = items.pop() as Item;
    if (items.length === 0) return least;
    let at = 0;
    for (let child = 1; child < items.length; child = 2 * at + 1) {
      if (child + 1 < items.length && this.compare(items[child + 1], items[child]) < 0) child++;
      if (this.compare(last, items[child]) <= 0) break;
      items[at] = items[child];
      at = child;
    }
    items[at] = last;
    return least;
  }

  save(): Item[] {
    return [...this.items];
  }

  load(saved: Item[]): void {
    checkForm("a queue", saved, is.list(this.form));
    this.items = [...saved];
  }
}
