import * as is from "../forms.js";
import type { KeyStore, OldStates } from "../keyed/key-store.js";
import { Records } from "../keyed/records.js";
import type { UndoLog } from "../keyed/undo-log.js";
import { Moments, type SavedMoments } from "../moments/moments.js";
import { checkShape } from "../shape.js";
import { needsValues, type SavedSketches, Sketches } from "./sketches.js";
import { Totals } from "./totals.js";
import { TotalsView } from "./totals-view.js";
import type { Needs, Observation } from "./window-summary.js";

interface SavedExpanding {
  totals: Float64Array;
  sketches: SavedSketches[];
}

/** One key in format 1: its count, sum, residue, cubes and fourths, and then its moments, quantiles and distinct count. */
interface OldExpanding {
  totals: number[];
  parts: unknown[];
}

/** Statistics of all the values that each key has had, in bounded memory. */
export class ExpandingWindows implements KeyStore {
  private readonly totals: Totals;
  private readonly view: TotalsView;
  private readonly records: Records;
  private readonly sketches: (Sketches | undefined)[] | undefined;

  constructor(
    private readonly undo: UndoLog,
    private readonly needs: Needs,
    private readonly onEstimate: () => void,
  ) {
    this.totals = new Totals(needs);
    this.view = new TotalsView(this.totals);
    const blank = new Array<number>(this.totals.width).fill(0);
    this.records = new Records(undo, blank, [is.count, ...blank.slice(1).map(() => is.number)]);
    this.sketches = needsValues(needs) ? [] : undefined;
  }

  add(id: number, observation: Observation): void {
    this.totals.add(this.records.cells, id * this.totals.width, observation.x, observation.y);
    this.sketches?.[id]?.add(observation, this.undo.isActive ? this.undo : undefined);
  }

  /** The result holds until the next call. */
  read(id: number): TotalsView {
    return this.view.of(this.records.cells, id * this.totals.width, this.sketches?.[id]);
  }

  /** Call it when a row is done with. */
  settle(id: number): void {
    if (!this.undo.isActive && this.sketches?.[id]?.bound()) this.onEstimate();
  }

  reserve(keys: number): void {
    this.records.reserve(keys);
  }

  open(id: number): void {
    this.records.open(id);
    if (this.sketches) this.sketches[id] = new Sketches(this.needs);
  }

  close(id: number): void {
    if (this.sketches) this.sketches[id] = undefined;
  }

  remember(id: number): void {
    this.records.remember(id);
  }

  save(ids: Int32Array): SavedExpanding {
    return { totals: this.records.save(ids), sketches: this.sketchesOf(ids).map((sketches) => sketches.save()) };
  }

  load(saved: SavedExpanding, ids: Int32Array): void {
    const all = this.sketchesOf(ids);
    checkShape("an expanding window", saved, { totals: "numbers", sketches: is.list(is.anything, all.length) });
    this.records.load(saved.totals, ids);
    for (const [i, sketches] of all.entries()) sketches.load(saved.sketches[i]);
  }

  loadOld(id: number, states: OldStates, name: string): void {
    const saved = states(name) as OldExpanding;
    checkShape("an expanding window", saved, { totals: is.list(is.number, 5), parts: "list" });
    const { sum, moments, shape, min, max, width } = this.totals;
    const cells = this.records.cells.subarray(id * width, (id + 1) * width);
    const parts = [...saved.parts];
    cells[0] = saved.totals[0];
    if (sum) cells.set(saved.totals.slice(1, 3), sum);
    if (shape) cells.set(saved.totals.slice(3), shape);
    if (moments || min || max) {
      const old = parts.shift() as SavedMoments;
      // For its checks.
      new Moments().load(old);
      if (moments && old.count > 0) cells.set([old.mean, old.meanResidue, old.squares], moments);
      if (min) cells[min] = old.min;
      if (max) cells[max] = old.max;
    }
    this.sketches?.[id]?.load({ ends: [], parts });
  }

  private sketchesOf(ids: Int32Array): Sketches[] {
    const { sketches } = this;
    return sketches ? Array.from(ids, (id) => sketches[id] as Sketches) : [];
  }
}
