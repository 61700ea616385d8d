import type { OtherLibrary } from "../../src/core/spec/equivalents.js";

export const plr: OtherLibrary = {
  name: "plr",
  notes: "The crate's `process` and `finish` are also the methods of our classes of the same names.",
  rows: [
    ["GreedyPLR", "GreedyPLR"],
    ["OptimalPLR", "OptimalPLR"],
  ],
};
