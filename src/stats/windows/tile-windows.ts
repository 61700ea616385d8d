import * as is from "../forms.js";
import { Records } from "../keyed/records.js";
import type { UndoLog } from "../keyed/undo-log.js";
import { checkShape } from "../shape.js";
import type { KeyedWindows, WindowShape } from "./keyed-windows.js";
import { needsValues } from "./sketches.js";
import { type SavedRings, SlidingWindows } from "./sliding-windows.js";
import { type SavedTileValues, TileValues } from "./tile-values.js";
import { Totals } from "./totals.js";
import { TotalsView } from "./totals-view.js";
import type { Needs, Observation, WindowSummary } from "./window-summary.js";

/** A record is a stamp, and then a run of totals. */
const TOTALS = 1;

interface SavedTiles extends SavedRings {
  instants: Float64Array;
  values: SavedTileValues[];
}

/**
 * Long windows, with a record for each `resolution` in which a key had a value: exact at the new end, and up to one
 * resolution longer at the old. The tile that is being filled is pending, and is added as a window is read.
 */
export class TileWindows extends SlidingWindows implements KeyedWindows {
  private readonly totals: Totals;
  private readonly view: TotalsView;
  private readonly whole: Float64Array;
  /** In tiles, for the row in hand. */
  private readonly reaches: Float64Array;
  /** In windows that are closed on the left, the rows of a key's latest instant wait here until its time moves on. */
  private readonly instants: Records;
  /** For each key and window, where they are needed. */
  private readonly values: (TileValues | undefined)[] | undefined;

  constructor(
    undo: UndoLog,
    private readonly needs: Needs,
    private readonly shape: WindowShape,
    private readonly resolution: number,
    private readonly onEstimate: () => void,
  ) {
    const totals = new Totals(needs);
    super(undo, shape.lengths.length, TOTALS + totals.width, totals.width);
    this.totals = totals;
    this.view = new TotalsView(totals);
    this.reaches = new Float64Array(this.windows);
    this.whole = new Float64Array(totals.width);
    this.instants = new Records(undo, new Array<number>(shape.isClosedLeft ? this.width : 0).fill(0));
    this.values = needsValues(needs) ? [] : undefined;
  }

  advance(id: number, now: number): void {
    this.select(id);
    if (this.shape.isClosedLeft) this.endInstant(now);
    const tile = this.tileOf(now);
    this.seal(tile);
    for (let window = 0; window < this.windows; window++) {
      const oldest = this.tileOf(now - this.shape.lengths[window]);
      this.reaches[window] = tile - oldest + 1;
      this.valuesOf(window)?.expire(oldest);
    }
    this.expire(tile, this.reaches);
  }

  add(now: number, observation: Observation): boolean {
    const { x, y } = observation;
    const { isClosedLeft, most } = this.shape;
    if (isClosedLeft) {
      this.instants.cells[this.id * this.width] = now;
      this.totals.add(this.instants.cells, this.id * this.width + TOTALS, x, y);
    } else {
      const tile = this.openTile(this.tileOf(now));
      this.totals.add(this.rings.cells, tile + TOTALS, x, y);
    }
    let fits = true;
    for (let window = 0; window < this.windows && this.values; window++) {
      const values = this.valuesOf(window) as TileValues;
      const item = observation.text ?? x + 0;
      if (isClosedLeft) fits = values.hold(item, most);
      else values.add(this.tileOf(now), item);
    }
    return fits;
  }

  read(window: number): WindowSummary {
    const { whole, totals } = this;
    const count = this.countOf(window);
    const front = this.frontAt(window);
    for (let i = 0; i < whole.length; i++) whole[i] = count > 0 ? this.stacks.cells[front + i] : 0;
    if (count > this.frontOf(window)) totals.merge(whole, 0, this.backs.cells, this.backAt(window));
    if (this.pending > 0) totals.merge(whole, 0, this.rings.cells, this.rings.place(this.end) + TOTALS);
    return this.view.of(whole, 0, this.valuesOf(window));
  }

  settle(): void {
    for (let window = 0; window < this.windows && !this.undo.isActive; window++)
      if (this.valuesOf(window)?.thin()) this.onEstimate();
  }

  isLive(id: number, now: number): boolean {
    const at = id * this.width;
    const isWaiting = this.shape.isClosedLeft && this.instants.cells[at + TOTALS] > 0;
    const newest = isWaiting ? this.tileOf(this.instants.cells[at]) : this.newestStamp(id);
    return this.shape.lengths.some((length) => newest >= this.tileOf(now - length));
  }

  override open(id: number): void {
    super.open(id);
    this.instants.open(id);
    for (let window = 0; window < this.windows && this.values; window++)
      this.values[id * this.windows + window] = new TileValues(this.needs, this.undo);
  }

  override close(id: number): void {
    super.close(id);
    this.values?.fill(undefined, id * this.windows, (id + 1) * this.windows);
  }

  override remember(id: number): void {
    super.remember(id);
    this.instants.remember(id);
  }

  save(ids: Int32Array): SavedTiles {
    const values = this.allValues(ids).map((window) => window.save());
    return { ...this.saveRings(ids), instants: this.instants.save(ids), values };
  }

  load(saved: SavedTiles, ids: Int32Array): void {
    const values = this.allValues(ids);
    checkShape("a window", saved, { values: is.list(is.anything, values.length) });
    this.loadRings(saved, ids);
    this.instants.load(saved.instants, ids);
    for (const [i, window] of values.entries()) window.load(saved.values[i]);
  }

  loadOld(): void {
    throw new Error("its keys have no tiles");
  }

  protected fold(cells: Float64Array, to: number, from: number, place: number): void {
    for (let i = 0; i < this.partialWidth; i++) cells[to + i] = from < 0 ? 0 : cells[from + i];
    this.totals.merge(cells, to, this.rings.cells, place + TOTALS);
  }

  private tileOf(time: number): number {
    // Rows that come before any has had a time share the first tile there is.
    return Math.max(Number.MIN_SAFE_INTEGER, Math.floor(time / this.resolution));
  }

  /** Takes the pending tile into the windows, if it is older than this one. */
  private seal(tile: number): void {
    if (this.pending > 0 && this.rings.cells[this.rings.place(this.end)] < tile) this.admit();
  }

  /** Returns the place of the pending tile, which is about to change. */
  private openTile(tile: number): number {
    if (this.pending > 0) {
      const place = this.rings.place(this.end);
      if (this.undo.isActive) this.undo.keep(this.rings, place, this.width);
      return place;
    }
    const place = this.append();
    this.rings.cells.fill(0, place, place + this.width)[place] = tile;
    return place;
  }

  private endInstant(now: number): void {
    const { cells } = this.instants;
    const at = this.id * this.width;
    if (cells[at + TOTALS] === 0 || cells[at] === now) return;
    const tile = this.tileOf(cells[at]);
    const place = this.openTile(tile);
    this.totals.merge(this.rings.cells, place + TOTALS, cells, at + TOTALS);
    this.instants.open(this.id);
    for (let window = 0; window < this.windows; window++) this.valuesOf(window)?.release(tile);
  }

  private valuesOf(window: number): TileValues | undefined {
    return this.values?.[this.id * this.windows + window];
  }

  private allValues(ids: Int32Array): TileValues[] {
    const { values, windows } = this;
    return values ? ([...ids].flatMap((id) => values.slice(id * windows, (id + 1) * windows)) as TileValues[]) : [];
  }
}
