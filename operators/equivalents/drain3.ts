import type { OtherLibrary } from "../../src/core/spec/equivalents.js";

export const drain3: OtherLibrary = {
  name: "Drain3",
  notes: "Online, a row is their `add_log_message`; frozen, it is their `match`.",
  rows: [
    [
      "TemplateMiner",
      "LogTemplate",
      {},
      "Their `max_clusters` is `maxTemplates`, and `sim_th`, 0.4, is like `similarity`. Theirs masks only by patterns that it is given; ours has its own, and keeps lines apart that differ in a keyword.",
    ],
  ],
};
