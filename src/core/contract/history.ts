// What the operators that keep history have in common: `when` and `suffix`.
import * as z from "zod";
import type { Column } from "../data/column.js";
import { bindCondition } from "../expressions/bind.js";
import { expressionOption } from "../expressions/options.js";
import type { Kernel, OutputOptions, Outputs, StepContext } from "./context.js";
import { keyOptions } from "./options.js";

type OptionalText = z.ZodOptional<z.ZodString>;

export function whenOption(): { when: OptionalText } {
  return {
    when: expressionOption()
      .optional()
      .describe("Only rows for which this expression is true enter the history. Every row still gets its columns."),
  };
}

/** For an operator that keeps history for each key, and appends columns. */
export function historyOptions(): typeof keyOptions & { when: OptionalText; suffix: OptionalText } {
  const suffix = z.string().min(1).optional().describe("Goes at the end of the name of each new column.");
  return { ...keyOptions, ...whenOption(), suffix };
}

export type HistoryOutputs = Pick<Outputs, "append" | "derive" | "replace">;

export interface History {
  /** Whether the row enters the history. Ask once, before any state changes: it may reject the row. */
  enters(row: number): boolean;
  /** Gives new columns the suffix, and notes that they are made from the condition's columns too. */
  outputs(out: Outputs): HistoryOutputs;
}

/** Call it in `create`. */
export function historyOf(step: StepContext, { when }: { readonly when?: string | undefined }): History {
  const condition = when === undefined ? undefined : bindCondition(step, when);
  return {
    enters: condition === undefined ? () => step.admitsRows : (row) => step.admitsRows && condition.isMet(row),
    outputs(out) {
      const conditioned = (from: readonly Column[] | undefined, options?: OutputOptions): OutputOptions => {
        const own = options?.from ?? from;
        const guidedBy = own && condition?.columns.filter(({ name }) => !own.some((column) => column.name === name));
        return { ...options, guidedBy };
      };
      const suffix = step.suffix ?? "";
      return {
        append: (name, options) => out.append(name + suffix, conditioned(undefined, options)),
        derive: (column, label, options) => out.derive(column, label + suffix, conditioned([column], options)),
        replace: (column, options) => out.replace(column, conditioned([column], options)),
      };
    },
  };
}

/** The kernel of an operator that keeps a history for each column apart. `create` makes its state, and returns its `bind`. */
export function perColumnHistory<Read extends Column>(
  step: StepContext,
  options: { readonly when?: string | undefined },
  columns: readonly Read[],
  create: (column: Read) => (out: HistoryOutputs) => (row: number, enters: boolean) => void,
): Kernel {
  const binders = columns.map(create);
  const history = historyOf(step, options);
  return {
    bind(out) {
      const transforms = binders.map((bind) => bind(history.outputs(out)));
      return (row) => {
        const enters = history.enters(row);
        for (let i = 0; i < transforms.length; i++) transforms[i](row, enters);
      };
    },
  };
}
