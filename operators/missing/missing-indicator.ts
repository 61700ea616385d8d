import { columnOptions, defineOperator, keepOriginal } from "../../src/core/contract/index.js";
import { countGaps, type GapCount, lateGapWatch } from "./gap-counts.js";

export const missingIndicator = defineOperator({
  name: "MissingIndicator",
  summary: "Flags the rows in which a column has a gap.",
  notes: "Appends `{column}_missing`, 1 for a gap and else 0. It belongs before the imputer.",
  learns: "once",
  learnsWith: ({ columns }) => (columns === undefined ? "once" : "nothing"),
  options: { ...columnOptions("those that had a gap in fitting"), ...keepOriginal },
  example: {
    params: {},
    input: ["name,age", "Ada,36", "Ben,", "Cy,20"],
    output: ["name,age,age_missing", "Ada,36,0", "Ben,,1", "Cy,20,0"],
  },
  create(step, { columns }) {
    const { counts, learn } = countGaps(step);
    const isFlagged = (gaps: GapCount): boolean => columns !== undefined || gaps.share() > 0;
    const flagged = (): GapCount[] => counts.filter(isFlagged);
    return {
      learn,
      describe: () => ({ columns: flagged().map(({ column }) => column.name) }),
      bind(out) {
        const flags = flagged().map(({ column, isGap }) => ({ isGap, flag: out.derive(column, "missing").whole() }));
        const ignored = counts.filter((gaps) => !isFlagged(gaps));
        out.spare(ignored.map(({ column }) => column));
        const watch = lateGapWatch(step, ignored, "To flag them, name the columns with --columns.");
        return (row) => {
          watch(row);
          for (const { isGap, flag } of flags) flag.set(row, Number(isGap(row)));
        };
      },
    };
  },
});
