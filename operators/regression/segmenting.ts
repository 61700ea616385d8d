import * as z from "zod";
import {
  columnName,
  type HeldRow,
  historyOf,
  historyOptions,
  is,
  isHeldRow,
  type Kernel,
  type Options,
  type Outputs,
  type RowFunction,
  type StepContext,
} from "../../src/core/contract/index.js";
import type { Segment, Segmenter } from "../../src/stats/plr/segmenter.js";
import type { Saveable } from "../../src/stats/saveable.js";
import { checkShape } from "../../src/stats/shape.js";
import { readAxis } from "./axis.js";

export const segmentOptions = {
  x: columnName
    .optional()
    .describe("The column to run along, which must not fall. Default: the time, else the row number."),
  y: columnName.describe("The column to approximate."),
  gamma: z.number().min(0).describe("The furthest that a point may lie from its segment's line."),
  emit: z
    .enum(["segments", "rows"])
    .default("segments")
    .describe("A row for each segment, or each input row with its segment."),
  ...historyOptions(),
};

export const SEGMENT_NOTES =
  "A segment's row has the key columns and `start`, `stop`, `slope`, `intercept` and `count`; a time counts in epoch " +
  "milliseconds. With `emit: rows`, each row comes out at once with `{y}_segment` and `{y}_slope`, the slope so far. " +
  "A row with a gap in x or y is part of no segment. Nor is one that fails `when`, which gets the columns of its key's open one.";

const FIELDS = ["start", "stop", "slope", "intercept", "count"] as const;

interface SavedTrack {
  segmenter: unknown;
  finished: number;
  first: HeldRow | undefined;
}

/** One key's open segment. */
class Track implements Saveable<SavedTrack> {
  finished = 0;
  /** The segment's first row, which gives the segment's own row its key columns. */
  first: HeldRow | undefined;

  constructor(readonly segmenter: Segmenter & Saveable) {}

  save(): SavedTrack {
    return { segmenter: this.segmenter.save(), finished: this.finished, first: this.first };
  }

  load(saved: SavedTrack): void {
    checkShape("a key's segments", saved, { finished: is.count, first: is.optional(isHeldRow) });
    const { segmenter, finished, first } = saved;
    this.segmenter.load(segmenter);
    [this.finished, this.first] = [finished, first];
  }
}

/** Runs a piecewise linear regression for each key. */
export function segmentRows(
  step: StepContext,
  options: Options<typeof segmentOptions>,
  create: () => Segmenter & Saveable,
): Kernel {
  const axis = options.x ?? step.timeName;
  const x = axis === undefined ? undefined : readAxis(step, axis);
  const [y] = step.numbers([options.y]);
  step.rejectsRows();
  const history = historyOf(step, options);
  let emit: ((track: Track, segment: Segment | undefined) => void) | undefined;
  const close = (track: Track): void => emit?.(track, track.segmenter.finish());
  const tracks = step.perKey("tracks", () => new Track(create()), close);

  /** Adds the row's point to its key's track; undefined if the row has no point. */
  function extend(row: number): Track | undefined {
    const position = x === undefined ? step.rowNumber(row) : x.values[row];
    if (Number.isNaN(position) || Number.isNaN(y.values[row])) return undefined;
    const track = tracks.current();
    try {
      const segment = track.segmenter.process(position, y.values[row]);
      if (segment !== undefined) track.finished++;
      emit?.(track, segment);
    } catch (error) {
      if (!(error instanceof RangeError)) throw error;
      step.reject(`${error.message.split(". ")[0]}; sort the rows, or set a lateness`, x?.name);
    }
    return track;
  }

  function bindRows(out: Outputs): RowFunction {
    const [segment, slope] = ["segment", "slope"].map((label) => history.outputs(out).derive(y, label));
    return (row) => {
      const track = history.enters(row) ? extend(row) : tracks.peek();
      segment.set(row, track?.finished);
      slope.set(row, track?.segmenter.slope);
    };
  }

  function bindSegments(out: Outputs): RowFunction {
    const holder = out.holder();
    out.select(step.keys);
    const fields = FIELDS.map((field) => history.outputs(out).append(field));
    emit = (track, segment) => {
      if (segment === undefined || track.first === undefined) return;
      holder.release(track.first, (row) => {
        for (const [i, field] of FIELDS.entries()) fields[i].set(row, segment[field]);
      });
      track.first = undefined;
    };
    return (row) => {
      const track = history.enters(row) ? extend(row) : undefined;
      if (track !== undefined) track.first ??= holder.hold(row);
    };
  }

  return {
    bind: options.emit === "rows" ? bindRows : bindSegments,
    finish() {
      for (const [, track] of tracks.entries()) close(track);
    },
  };
}
