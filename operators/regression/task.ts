import { keyOf } from "../../src/core/contract/index.js";

/** How each task reads the target. */
export const TASKS = { auto: "auto", regression: "number", classification: "classes" } as const;

export const taskOption = {
  task: keyOf(TASKS)
    .default("auto")
    .describe("Whether the labels are numbers or classes. With auto, numbers are classes if there are just two."),
};
