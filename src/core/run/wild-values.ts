import { isWild, LARGEST_LEARNT } from "../../stats/wild.js";
import { whereIs } from "../data/batch.js";
import type { Environment } from "./schema.js";

interface Watched {
  readonly name: string;
  readonly values: Float64Array;
  /** The value of the row in hand, while it is hidden. */
  hidden: number;
}

/** Keeps numbers that would overflow a step's state from it: while it learns, they are gaps in its buffers. */
export class WildValues {
  /** The first that has had one. */
  firstColumn: string | undefined;
  private readonly watched: Watched[] = [];

  constructor(private readonly environment: Environment) {}

  watch(name: string, values: unknown): void {
    if (values instanceof Float64Array && !this.watched.some((other) => other.values === values))
      this.watched.push({ name, values, hidden: Number.NaN });
  }

  /** Whether any row in the frame has one. That is rare, and no other batch pays for more than this look. */
  get inFrame(): boolean {
    const { rows, count } = this.environment.frame;
    for (let column = 0; column < this.watched.length; column++) {
      const { values } = this.watched[column];
      for (let i = 0; i < count; i++) if (isWild(values[rows[i]])) return true;
    }
    return false;
  }

  /** Does `work` on a row without its wild values. Later steps, and the output, find them there again. */
  hiddenFrom(work: (row: number) => void, row: number): void {
    const wild = this.watched.filter(({ values }) => isWild(values[row]));
    for (const column of wild) {
      column.hidden = column.values[row];
      column.values[row] = Number.NaN;
      this.report(column, row);
    }
    try {
      work(row);
    } finally {
      for (const { values, hidden } of wild) values[row] = hidden;
    }
  }

  private report({ name, hidden }: Watched, row: number): void {
    const { frame, journal } = this.environment;
    this.firstColumn ??= name;
    const where = whereIs(frame.batch.shape.dialect, frame.batch.line(row));
    journal.warnOfColumn(
      name,
      "wild",
      `${where} has ${hidden}, which is too large to learn from. Numbers beyond ${LARGEST_LEARNT} are learnt as gaps; ` +
        "if they are real, take their logarithm first.",
    );
  }
}
