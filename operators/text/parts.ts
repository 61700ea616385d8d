import * as z from "zod";
import { type Kernel, perColumn, type StepContext } from "../../src/core/contract/index.js";
import { derive, textOptions } from "./derive.js";

export const splitOptions = { ...textOptions, separator: z.string().min(1).describe("The literal text to cut at.") };

/** Appends `{column}_split_{i}` for the parts from `first` up to `end`, which is left out. */
export function splitTexts(step: StepContext, separator: string, first: number, end: number): Kernel {
  const labels = Array.from({ length: end - first }, (_, i) => `split_${first + i}`);
  const compute = (text: string): string[] => text.split(separator, end).slice(first);
  return perColumn(step.texts(), (column) => derive(column, { labels, type: "text", compute }));
}
