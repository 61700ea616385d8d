import { defineOperator, dropOriginalOption, perColumn } from "../../src/core/contract/index.js";
import { categoriesOption, encoderOptions, listed } from "./categories.js";
import { byFormula, type Coding, codeColumns } from "./code-columns.js";

const thermometer = (categories: number): Coding => ({
  ...byFormula(categories, (code, i) => Number(code >= i)),
  isWhole: true,
});

export const rankHotEncoder = defineOperator({
  name: "RankHotEncoder",
  summary: "Writes an ordered category as a thermometer code: 1s up to its rank, then 0s.",
  notes:
    "Appends `{column}_{i}` for each rank i from 0, by sorted order or that of `categories`. An unknown category is all zeros.",
  learns: "once",
  options: { ...encoderOptions, ...categoriesOption, ...dropOriginalOption(true) },
  example: {
    params: { categories: { size: ["S", "M", "L"] } },
    input: ["id,size", "1,M", "2,S", "3,L", "4,XL"],
    output: ["id,size_0,size_1,size_2", "1,1,1,0", "2,1,0,0", "3,1,1,1", "4,0,0,0"],
  },
  create: (step, options) =>
    perColumn(step.categories(), (column) =>
      codeColumns(step, column, options, thermometer, listed(step, options.categories, column)),
    ),
});
