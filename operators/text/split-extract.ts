import * as z from "zod";
import { defineOperator } from "../../src/core/contract/index.js";
import { splitOptions, splitTexts } from "./parts.js";

export const splitExtract = defineOperator({
  name: "SplitExtract",
  summary: "Cuts a text at a separator, and takes one of the parts.",
  notes: "Appends `{column}_split_{index}`, as text. It is a gap where there are too few parts.",
  learns: "nothing",
  options: { ...splitOptions, index: z.int32().min(0).describe("The part to take, from 0.") },
  example: {
    params: { separator: "@", index: 1 },
    input: ["email", "info@example.org", "unknown"],
    output: ["email,email_split_1", "info@example.org,example.org", "unknown,"],
  },
  create: (step, { separator, index }) => splitTexts(step, separator, index, index + 1),
});
