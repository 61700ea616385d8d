import * as z from "zod";
import { count, defineOperator, perColumn } from "../../src/core/contract/index.js";
import { skipCodePoints } from "./characters.js";
import { derive, textOptions } from "./derive.js";

export const extractSubstring = defineOperator({
  name: "ExtractSubstring",
  summary: "Cuts a range of positions out of a text.",
  notes:
    "Appends `{column}_{start}_{end}`. Positions count code points. A short text gives as much as it has, perhaps nothing.",
  learns: "nothing",
  options: {
    ...textOptions,
    start: z.int().min(0).default(0).describe("The first position, from 0."),
    end: count.describe("The position to stop before."),
  },
  validate: ({ start, end }) => (start < end ? undefined : "start must be below end."),
  example: {
    params: { start: 0, end: 2 },
    input: ["flight", "SK4035", "LA2047"],
    output: ["flight,flight_0_2", "SK4035,SK", "LA2047,LA"],
  },
  create(step, { start, end }) {
    const compute = (text: string): string[] => {
      const from = skipCodePoints(text, 0, start);
      return [text.slice(from, skipCodePoints(text, from, end - start))];
    };
    return perColumn(step.texts(), (column) => derive(column, { labels: [`${start}_${end}`], type: "text", compute }));
  },
});
