import { quote } from "../errors.js";
import type { BoundStep } from "./bound-step.js";
import type { Schema } from "./schema.js";

/** Fitting k numbers to n random labels explains about k / n of their variance. Below 2%, that is not worth a word. */
const FEWEST_ROWS_A_PARAMETER = 50;

/** A warning for the warm-up's output, if the step cannot hold rows out and has fitted them closely enough to matter. */
export function inSampleWarning({ kernel, step, labelledRows }: BoundStep): string | undefined {
  const parameters = kernel.labelParameters?.() ?? 0;
  if (parameters < 2 || labelledRows > FEWEST_ROWS_A_PARAMETER * parameters) return undefined;
  return (
    `${step.label}: a warm-up row's own label shows in its result, since ${parameters} values are fitted to ` +
    `${labelledRows} labels and cannot be held out. A model trained on these rows will seem better than it is. ` +
    "Fit on other rows, or use target-encoder or decision-tree-features, which hold each row's label out."
  );
}

/** Warns of a window that is taken over the target, and reaches as far as the row in hand. */
export function warnOfTargetWindow(main: BoundStep, after: Schema): void {
  const { definition, options, label } = main.step;
  const remedy = definition.includesRow?.(options);
  const target = main.schema.target === undefined ? undefined : main.find(main.schema.target);
  if (remedy === undefined || target === undefined) return;
  const leaky = after.columns.find(
    ({ lineage }) => lineage?.step === label && lineage.from.some(({ store }) => store === target.store),
  );
  if (leaky !== undefined)
    main.warn(`${quote(leaky.name)} is made from the row's own label, the target ${quote(target.name)}. ${remedy}`);
}
