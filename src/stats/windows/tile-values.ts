import * as is from "../forms.js";
import { textFingerprint } from "../hashing/fingerprint.js";
import type { UndoLog } from "../keyed/undo-log.js";
import type { Saveable } from "../saveable.js";
import { checkShape } from "../shape.js";
import { Frequencies, isItem } from "./frequencies.js";
import type { ValueSummary } from "./sketches.js";
import { type SavedSlidingDistinct, SlidingDistinct } from "./sliding-distinct.js";
import { SortedCounts } from "./sorted-counts.js";
import { isTile, mostFrequent, newTile, savedTile, spreadPoints, type Tile, tally } from "./tile.js";
import { type Item, type Needs, needsAny } from "./window-summary.js";

/** A window is exact until it has this many different values, or its tiles hold `MOST_COUNTS` counts between them. */
const MOST_VALUES = 30_000;
const MOST_COUNTS = 250_000;
/** What a tile is then thinned to, once it is complete or has `OPEN_COUNTS`. */
const THIN_COUNTS = 256;
const OPEN_COUNTS = 4000;

export interface SavedTileValues {
  tiles: Tile[];
  held: Item[];
  sketch?: SavedSlidingDistinct | undefined;
}

/**
 * The values of one window of tiles. Each tile has the counts of its values, and the window has their sum, from which
 * a tile's are taken as it leaves. So a row costs the same however many tiles there are.
 */
export class TileValues implements ValueSummary, Saveable<SavedTileValues> {
  readonly frequencies: Frequencies | undefined;
  private readonly sorted: SortedCounts | undefined;
  private readonly keepsItems: boolean;
  /** Those before `head` have left. */
  private tiles: Tile[] = [];
  private head = 0;
  /** The number of `tiles[0]`, for the sketch. */
  private base = 1;
  private counts = 0;
  /** Only while some tile has let values go. */
  private sketch: SlidingDistinct | undefined;
  /** The values of the latest instant, in a window that is closed on the left. */
  private held: Item[] = [];

  constructor(
    private readonly needs: Needs,
    private readonly undo: UndoLog,
  ) {
    this.keepsItems = needs.parts.has("frequencies");
    this.sorted = needs.parts.has("quantiles") ? new SortedCounts(needs.levels) : undefined;
    this.frequencies = needsAny(needs, "frequencies", "distinct") ? new Frequencies() : undefined;
  }

  get first(): Item {
    return this.tiles[this.head].first;
  }

  get last(): Item {
    return this.tiles[this.tiles.length - 1].last;
  }

  get distinct(): number {
    return this.sketch?.count ?? this.frequencies?.distinct ?? 0;
  }

  quantile(index: number): number {
    return this.sorted?.quantile(index) ?? Number.NaN;
  }

  add(stamp: number, item: Item): void {
    const { tiles } = this;
    const isNew = tiles.length === this.head || tiles[tiles.length - 1].stamp < stamp;
    if (isNew) tiles.push(newTile(stamp, item));
    const tile = tiles[tiles.length - 1];
    if (this.undo.isActive) this.noteAdding(tile, item, isNew);
    tile.last = item;
    this.count(tile, item, 1);
    this.sketch?.add(numberOf(item), this.base + tiles.length - 1);
  }

  /** Keeps a value back until `release`. Returns false, and does not, if `most` are waiting. */
  hold(item: Item, most: number): boolean {
    if (this.held.length >= most) return false;
    if (!this.undo.isActive) this.held.push(item);
    return true;
  }

  release(stamp: number): void {
    for (const item of this.held) this.add(stamp, item);
    if (!this.undo.isActive) this.held = [];
  }

  /** Takes out the tiles before this one. */
  expire(oldest: number): void {
    const { head, sketch, tiles } = this;
    if (head === tiles.length || tiles[head].stamp >= oldest) return;
    while (this.head < tiles.length && tiles[this.head].stamp < oldest) this.include(tiles[this.head++], -1);
    if (this.frequencies?.isExact) this.sketch = undefined;
    this.sketch?.expire(this.base + this.head);
    if (this.undo.isActive) this.noteExpiry(head, this.head, sketch);
    else if (2 * this.head >= tiles.length) {
      this.tiles = tiles.slice(this.head);
      this.base += this.head;
      this.head = 0;
    }
  }

  /**
   * Thins the newest tiles if the window is crowded, and returns whether that has made the mode and entropy estimates.
   * Call it once a row is done with, so that a peek can do without it.
   */
  thin(): boolean {
    const distinct = Math.max(this.frequencies?.distinct ?? 0, this.sorted?.distinct ?? 0);
    const isCrowded = this.counts > MOST_COUNTS || distinct > MOST_VALUES;
    const { keepsItems } = this;
    // Once the sketch answers for `distinct`, only a small tile's items are worth having, to be exact again later.
    const isSpare = this.sketch !== undefined && !keepsItems;
    if (!isCrowded && !isSpare) return false;
    let hasForgotten = false;
    const { tiles } = this;
    for (let at = Math.max(this.head, tiles.length - 2); at < tiles.length; at++) {
      const tile = tiles[at];
      const most = at === tiles.length - 1 ? OPEN_COUNTS : THIN_COUNTS;
      const hasPoints = isCrowded && (tile.points?.size ?? 0) > most;
      const hasItems = (tile.items?.size ?? 0) > (isSpare ? THIN_COUNTS : most);
      if (!hasPoints && !hasItems) continue;
      if (hasItems && this.needs.parts.has("distinct")) this.sketch ??= this.sketchOfTiles();
      this.include(tile, -1);
      if (hasPoints) spreadPoints(tile, THIN_COUNTS);
      if (hasItems) mostFrequent(tile, keepsItems ? THIN_COUNTS : 0);
      this.include(tile, 1);
      hasForgotten ||= hasItems && keepsItems;
    }
    return hasForgotten;
  }

  save(): SavedTileValues {
    const tiles = this.tiles.slice(this.head).map(savedTile);
    return { tiles, held: [...this.held], sketch: this.sketch?.save(this.base + this.head) };
  }

  /** Only into one that is new. */
  load(saved: SavedTileValues): void {
    checkShape("a window's tiles", saved, { tiles: is.list(isTile), held: is.list(isItem) });
    this.tiles = saved.tiles.map(savedTile);
    this.held = [...saved.held];
    for (const tile of this.tiles) this.include(tile, 1);
    if (saved.sketch === undefined) return;
    this.sketch = new SlidingDistinct(this.undo);
    this.sketch.load(saved.sketch);
  }

  private count(tile: Tile, item: Item, times: number): void {
    if (this.sorted) {
      tile.points ??= new Map();
      this.counts += tally(tile.points, item, times);
      this.sorted.add(item as number, times);
    }
    if (this.frequencies && (this.keepsItems || tile.forgotten === undefined)) {
      tile.items ??= new Map();
      this.counts += tally(tile.items, item, times);
      this.frequencies.add(item, times);
    }
  }

  private include({ points, items, forgotten }: Tile, sign: 1 | -1): void {
    points?.forEach((count, x) => void this.sorted?.add(x as number, sign * count));
    items?.forEach((count, item) => void this.frequencies?.add(item, sign * count));
    if (forgotten) this.frequencies?.addUnknown(sign * forgotten[0], sign * forgotten[1]);
    this.counts += sign * ((points?.size ?? 0) + (items?.size ?? 0));
  }

  private sketchOfTiles(): SlidingDistinct {
    const sketch = new SlidingDistinct(this.undo);
    for (let at = this.head; at < this.tiles.length; at++)
      for (const item of this.tiles[at].items?.keys() ?? []) sketch.add(numberOf(item), this.base + at);
    return sketch;
  }

  private noteAdding(tile: Tile, item: Item, isNew: boolean): void {
    const { last } = tile;
    this.undo.add(() => {
      this.count(tile, item, -1);
      tile.last = last;
      if (isNew) this.tiles.pop();
    });
  }

  private noteExpiry(from: number, to: number, sketch: SlidingDistinct | undefined): void {
    this.undo.add(() => {
      for (let at = from; at < to; at++) this.include(this.tiles[at], 1);
      this.head = from;
      this.sketch = sketch;
    });
  }
}

function numberOf(item: Item): number {
  return typeof item === "string" ? textFingerprint(item) : item;
}
