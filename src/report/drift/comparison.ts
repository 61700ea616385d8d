import type { Batch, Shape } from "../../core/data/batch.js";
import type { ColumnType, InputColumn } from "../../core/data/column.js";
import { findColumn } from "../../core/input/match-columns.js";
import { ColumnReader } from "../../core/profile/column-reader.js";
import type { InputProfile } from "../../core/profile/input-profile.js";
import type { Settings } from "../../core/spec/settings.js";
import { stabilityIndex } from "../../stats/drift/stability-index.js";
import {
  CategoryTally,
  NumberTally,
  ONLY_GAPS,
  type Overlay,
  type Pair,
  sharesOf,
  type Tally,
  type Unseen,
} from "./tallies.js";

const MOST_NEW_COLUMNS = 100;

/** What rows are held against: training data, or what a model remembers of that. */
export interface Reference {
  readonly name: string;
  readonly columns: readonly InputColumn[];
  readonly profile: InputProfile;
}

export interface ColumnDrift {
  readonly name: string;
  readonly type: ColumnType;
  /** The population stability index, with the gaps as one more bin. It is null for a target that has no labels yet. */
  readonly psi: number | null;
  /** No row has the column. */
  readonly absent: boolean;
  /** As shares of the rows. */
  readonly gaps: { readonly reference: number; readonly current: number };
  readonly unseen: Unseen | undefined;
  readonly distribution: Overlay | undefined;
}

export interface Drift {
  readonly rows: number;
  readonly reference: { readonly name: string; readonly rows: number };
  /** The highest index first. */
  readonly columns: readonly ColumnDrift[];
  /** The columns that the reference does not have, or has no profile of. */
  readonly notCompared: readonly string[];
}

/** The usual reading of the index. */
export function verdictOf({ psi, absent }: ColumnDrift): "absent" | "unlabelled" | "shifted" | "slight" | "stable" {
  if (psi === null || absent) return psi === null ? "unlabelled" : "absent";
  return psi > 0.25 ? "shifted" : psi > 0.1 ? "slight" : "stable";
}

/** Holds rows against a reference. They are read by its types, whatever they would be taken for by themselves. */
export class Comparison {
  private rows = 0;
  private readonly reader: ColumnReader;
  private readonly tallies: readonly Tally[];
  private readonly gaps: Float64Array;
  private readonly shapes = new WeakSet<Shape>();
  private readonly found = new Set<InputColumn | undefined>();
  private readonly others = new Set<string>();

  constructor(
    private readonly reference: Reference,
    private readonly settings: Settings,
  ) {
    const { columns } = reference.profile;
    const inputs = columns.map(({ name }) => ({ ...findColumn(reference.columns, name), format: settings.dateFormat }));
    this.reader = new ColumnReader(inputs as InputColumn[], settings);
    this.tallies = columns.map(({ numbers, categories }) =>
      numbers ? new NumberTally(numbers) : categories ? new CategoryTally(categories) : ONLY_GAPS,
    );
    this.gaps = new Float64Array(columns.length);
  }

  add(batch: Batch): void {
    this.noteColumns(batch.shape);
    this.reader.load(batch);
    this.rows += batch.length;
    for (const [at, tally] of this.tallies.entries()) {
      const read = this.reader.readers[at];
      for (let row = 0; row < batch.length; row++) {
        const value = read(row);
        if (value === undefined) this.gaps[at]++;
        else tally.add(value);
      }
    }
  }

  drift(): Drift {
    const { name, profile } = this.reference;
    const inputs = this.reader.intake.columns;
    const target = this.settings.target === undefined ? undefined : findColumn(inputs, this.settings.target);
    const totals: Pair = [profile.rows, this.rows];
    const columns = inputs.map((input, at): ColumnDrift => {
      const tally = this.tallies[at];
      const gaps: Pair = [profile.columns[at].gaps, this.gaps[at]];
      const present: Pair = [totals[0] - gaps[0], totals[1] - gaps[1]];
      // Labels come late, so their gaps say nothing.
      const bins =
        input === target
          ? tally.bins(present).map((bin) => sharesOf(bin, present))
          : [...tally.bins(present), gaps].map((bin) => sharesOf(bin, totals));
      const [reference, current] = sharesOf(gaps, totals);
      return {
        name: input.name,
        type: input.type,
        psi: input === target && present[1] === 0 ? null : stabilityIndex(bins),
        absent: !this.found.has(input) && present[0] > 0,
        gaps: { reference, current },
        unseen: tally.unseen(),
        distribution: tally.overlay(present),
      };
    });
    columns.sort((a, b) => (b.psi ?? -1) - (a.psi ?? -1));
    return { rows: this.rows, reference: { name, rows: profile.rows }, columns, notCompared: [...this.others] };
  }

  private noteColumns(shape: Shape): void {
    if (this.shapes.has(shape)) return;
    this.shapes.add(shape);
    for (const [at, input] of this.reader.intake.columnsOf(shape).entries()) {
      this.found.add(input);
      if (input === undefined && this.others.size < MOST_NEW_COLUMNS) this.others.add(shape.names[at]);
    }
  }
}
