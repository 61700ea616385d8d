import { Layout, type OutputColumn } from "../../core/data/layout.js";

/** LightGBM refuses JSON's punctuation and rewrites spaces, and XGBoost refuses `[`, `]` and `<`. */
const UNSAFE = /[^\p{L}\p{M}\p{N}_.-]/gu;

/** Gives output columns flat names that model libraries accept. Two columns never get one name. */
export class SafeNames {
  private readonly given = new Map<string, string>();
  private readonly taken = new Set<string>();
  private readonly layouts = new WeakMap<Layout, Layout>();

  of(layout: Layout): Layout {
    let safe = this.layouts.get(layout);
    if (safe === undefined) {
      const { outputColumns, reader, pairedTarget, allColumns } = layout;
      this.admit(this.given.size === 0 ? allColumns() : outputColumns);
      const renamed = (columns: readonly OutputColumn[]): OutputColumn[] =>
        columns.map((column) => {
          const name = this.nameFor(column.name);
          return { ...column, name, path: [name] };
        });
      safe = new Layout(renamed(outputColumns), reader, pairedTarget, (evenAbsent) => renamed(allColumns(evenAbsent)));
      this.layouts.set(layout, safe);
    }
    return safe;
  }

  /** A name that is safe already is kept, wherever its column stands. */
  private admit(columns: readonly OutputColumn[]): void {
    for (const { name } of columns) if (name.search(UNSAFE) < 0) this.nameFor(name);
    for (const { name } of columns) this.nameFor(name);
  }

  private nameFor(name: string): string {
    let safe = this.given.get(name);
    if (safe !== undefined) return safe;
    const stem = name.replace(UNSAFE, "_") || "_";
    safe = stem;
    for (let copy = 2; this.taken.has(safe); copy++) safe = `${stem}_${copy}`;
    this.given.set(name, safe);
    this.taken.add(safe);
    return safe;
  }
}
