import * as is from "../forms.js";
import { checkForm } from "../shape.js";
import { enlarged } from "./enlarged.js";
import type { KeyStore, OldStates } from "./key-store.js";
import type { UndoLog } from "./undo-log.js";

/** A few numbers for each key, in one array: those of key `id` start at `id * width`. */
export class Records implements KeyStore {
  /** It is replaced as it grows, so read it after the row's key has been looked up. */
  cells = new Float64Array(0);
  readonly width: number;

  /** `forms` are those of the cells. `fromOld` makes a record of what format 1 saved. */
  constructor(
    private readonly undo: UndoLog,
    private readonly blank: readonly number[],
    private readonly forms: readonly is.Form[] = blank.map(() => is.number),
    private readonly fromOld: (saved: never) => unknown = (saved) => saved,
  ) {
    this.width = blank.length;
  }

  reserve(keys: number): void {
    this.cells = enlarged(this.cells, keys * this.width);
  }

  open(id: number): void {
    const { width, blank } = this;
    this.reserve(id + 1);
    for (let i = 0; i < width; i++) this.cells[id * width + i] = blank[i];
  }

  close(): void {}

  remember(id: number): void {
    this.undo.keep(this, id * this.width, this.width);
  }

  save(ids: Int32Array): Float64Array {
    const { width, cells } = this;
    const saved = new Float64Array(ids.length * width);
    for (let key = 0; key < ids.length; key++)
      for (let i = 0; i < width; i++) saved[key * width + i] = cells[ids[key] * width + i];
    return saved;
  }

  load(saved: Float64Array, ids: Int32Array): void {
    const { width, cells, forms } = this;
    checkForm("its keys", saved, is.vector(is.number, ids.length * width));
    checkForm("its keys", saved, () => saved.every((cell, i) => forms[i % width](cell)));
    for (let key = 0; key < ids.length; key++)
      for (let i = 0; i < width; i++) cells[ids[key] * width + i] = saved[key * width + i];
  }

  loadOld(id: number, states: OldStates, name: string): void {
    const record = this.fromOld(states(name) as never);
    checkForm("its keys", record, is.tuple(...this.forms));
    this.cells.set(record as number[], id * this.width);
  }
}
