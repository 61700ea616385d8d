import * as z from "zod";
import type { Receiver } from "../data/batch.js";
import type { PlannedStep } from "../spec/plan.js";
import type { Settings } from "../spec/settings.js";

/** Where a table's rows are: the path of a file, or the rows themselves. */
export type TableSource = string | readonly object[];

/** Hands a table's rows to a receiver, from the first, until it is `done`. */
export type TableFeed = (receiver: Receiver & { readonly done: boolean }) => void;

/** Marks rows as a program's own. Unlike those that a pipeline file spells out, they are no part of the pipeline. */
export class RowsInCode {
  constructor(readonly rows: readonly object[]) {}

  toJSON(): never[] {
    return [];
  }
}

/** What a step keeps of its table in memory. */
export interface TableCopy {
  /** Reads the table, unless it has and is not to do so `again`. */
  load(again: boolean): void;
}

type CopyMaker<Copy> = (step: PlannedStep, settings: Settings) => Copy;

/** A table that a step reads beside the stream. It belongs to a plan, so all the runs of that plan share one copy. */
export class Table<Copy extends TableCopy = TableCopy> {
  /** What is read. It starts as `written`, and whoever knows better where the table is may change it. */
  source: TableSource;
  private copy: Copy | undefined;

  /** `written` is what a saved pipeline has for it. */
  constructor(
    public written: TableSource | RowsInCode,
    private readonly makeCopy: CopyMaker<Copy>,
  ) {
    this.source = written instanceof RowsInCode ? written.rows : written;
  }

  /** For messages. */
  get name(): string {
    return typeof this.source === "string" ? this.source : "the table";
  }

  /** `step` is the one whose option this is. */
  copyFor(step: PlannedStep, settings: Settings): Copy {
    this.copy ??= this.makeCopy(step, settings);
    return this.copy;
  }

  toJSON(): TableSource {
    return this.written instanceof RowsInCode ? [] : this.written;
  }
}

/** For the option named `table`. */
export function tableOption<Copy extends TableCopy>(makeCopy: CopyMaker<Copy>): z.ZodType<Table<Copy>, TableSource> {
  const row = z.custom<object>((given) => typeof given === "object" && given !== null, "expected a row");
  const own = z.custom<RowsInCode>((given) => given instanceof RowsInCode, "expected a file's name, or a list of rows");
  return z.union([z.string().min(1), z.array(row), own]).transform((written) => new Table(written, makeCopy)) as never;
}
