import type { Output, StepContext } from "../../src/core/contract/index.js";
import type { Saveable } from "../../src/stats/saveable.js";
import { checkShape, damaged } from "../../src/stats/shape.js";
import { needsValues, type SavedSketches, Sketches } from "../../src/stats/windows/sketches.js";
import { Totals } from "../../src/stats/windows/totals.js";
import { TotalsView } from "../../src/stats/windows/totals-view.js";
import { GROWING_FUNCTIONS, type MeasureOptions, TOO_MANY_VALUES } from "./functions.js";
import { type Series, type Statistic, seriesOf, statisticsOf } from "./series.js";

/** A series, and where an accumulator keeps it. */
interface Track {
  readonly series: Series;
  readonly totals: Totals;
  readonly view: TotalsView;
  readonly at: number;
  /** Its place among the sketches, or -1. */
  readonly sketch: number;
}

export interface SavedAccumulator {
  cells: number[];
  sketches: SavedSketches[];
}

const NO_SKETCHES: readonly Sketches[] = [];

/** A step's measures, for windows that grow until they close. */
export class Accumulators {
  /** The output columns: each has a `name`, and the `column` options to append it with. */
  readonly statistics: readonly Statistic<TotalsView>[];
  readonly tracks: Track[] = [];
  private readonly trackOf: readonly Track[];
  private readonly sketched: Series[] = [];
  private readonly blank: number[];

  /** Call it in `create`, with the options of `measureOptions()`. */
  constructor(
    private readonly step: StepContext,
    options: MeasureOptions,
  ) {
    this.statistics = statisticsOf(step, options, GROWING_FUNCTIONS);
    let at = 0;
    for (const series of seriesOf(this.statistics)) {
      const totals = new Totals(series.needs);
      const sketch = needsValues(series.needs) ? this.sketched.push(series) - 1 : -1;
      this.tracks.push({ series, totals, view: new TotalsView(totals), at, sketch });
      at += totals.width;
    }
    this.trackOf = this.statistics.map(({ series }) => this.tracks.find((track) => track.series === series) as Track);
    // Having held NaN, the array and its copies store unboxed doubles.
    this.blank = Array.from({ length: at }, () => Number.NaN).fill(0);
  }

  /** Takes a row in hand. It may reject the row, so call it once, before any state changes. */
  read(row: number): void {
    const { tracks } = this;
    for (let i = 0; i < tracks.length; i++) tracks[i].series.read(row);
  }

  create(): Accumulator {
    const sketches = this.sketched.length === 0 ? NO_SKETCHES : this.sketched.map(({ needs }) => new Sketches(needs));
    return new Accumulator(this.tracks, this.blank.slice(), sketches);
  }

  /** Sets a row of `outputs`, which has a column for each of the statistics. */
  write({ cells, sketches }: Accumulator, outputs: readonly Output[], row: number): void {
    for (let i = 0; i < sketches.length; i++) {
      sketches[i].quantiles?.catchUp();
      if (sketches[i].frequencies?.isExact === false) this.step.warn(TOO_MANY_VALUES);
    }
    const { statistics, trackOf } = this;
    for (let i = 0; i < statistics.length; i++) {
      const { view, at, sketch } = trackOf[i];
      statistics[i].write(outputs[i], row, view.of(cells, at, sketch < 0 ? undefined : sketches[sketch]), 1);
    }
  }
}

/** The measures of one window. */
export class Accumulator implements Saveable<SavedAccumulator> {
  constructor(
    private readonly tracks: readonly Track[],
    readonly cells: number[],
    readonly sketches: readonly Sketches[],
  ) {}

  /** Adds the row that was last read. */
  add(): void {
    const { tracks, cells } = this;
    for (let i = 0; i < tracks.length; i++) {
      const { series, totals, at, sketch } = tracks[i];
      if (Number.isNaN(series.x)) continue;
      totals.add(cells, at, series.x, series.y);
      if (sketch < 0) continue;
      this.sketches[sketch].add(series);
      this.sketches[sketch].bound();
    }
  }

  /** Takes in a window of later rows. */
  merge(other: Accumulator): void {
    for (const { totals, at } of this.tracks) totals.merge(this.cells, at, other.cells, at);
    for (let i = 0; i < this.sketches.length; i++) this.sketches[i].merge(other.sketches[i]);
  }

  save(): SavedAccumulator {
    return { cells: [...this.cells], sketches: this.sketches.map((sketch) => sketch.save()) };
  }

  load(saved: SavedAccumulator): void {
    checkShape("a window", saved, { cells: "list", sketches: "list" });
    if (saved.cells.length !== this.cells.length) throw damaged("a window", "cells");
    for (const [i, cell] of saved.cells.entries()) this.cells[i] = cell;
    for (const [i, sketch] of this.sketches.entries()) sketch.load(saved.sketches[i]);
  }
}
