import * as z from "zod";
import {
  columnName,
  dateOptions,
  defineOperator,
  holdsText,
  isUntyped,
  keepOriginal,
  quote,
  type StepContext,
} from "../../src/core/contract/index.js";
import { groupsProblem, Pattern } from "../../src/core/patterns/pattern.js";

function defaultColumn(step: StepContext): string {
  const texts = step.everyColumn().filter(({ type }) => holdsText(type));
  const column = step.find("line") ?? (texts.length === 1 ? texts[0] : undefined);
  return column?.name ?? step.fail("it needs to know which column to read. Name one with column (--column).");
}

export const extractPattern = defineOperator({
  name: "ExtractPattern",
  summary: "Makes a column of each named group of a regular expression.",
  notes: `The pattern is JavaScript's, and its first match counts. A text without a match, or a group that is empty, gives a gap.
With \`--from lines\`, this turns any log into columns:

    fe-stream --from lines extract-pattern '(?<level>[A-Z]+) took (?<ms>\\d+)ms'

The warm-up finds each group's type as it does for input columns: number, boolean, datetime or text. A later value of another
type stays text. Times are written in ISO 8601, in UTC. Nothing else is learnt, so rows from a live pipe come out at once.

No pattern can hang a run: see [Regular expressions](../formats.md#regular-expressions).`,
  learns: "nothing",
  findsTypes: true,
  options: {
    pattern: z.string().min(1).describe("A regular expression with named groups, such as (?<status>\\d+)."),
    column: columnName.optional().describe("The column to read. Default: line, or else the only text column."),
    ...dateOptions,
    ...keepOriginal,
  },
  positional: "pattern",
  validate: ({ pattern }) => groupsProblem(pattern),
  example: {
    params: { pattern: "(?<level>[A-Z]+) took (?<ms>[0-9.]+)ms" },
    input: ["id,line", "1,INFO took 12ms", "2,WARN took 340.5ms", "3,restarting"],
    output: ["id,line,level,ms", "1,INFO took 12ms,INFO,12", "2,WARN took 340.5ms,WARN,340.5", "3,restarting,,"],
  },
  create(step, { column: name = defaultColumn(step), pattern }) {
    const [column] = step.texts([name]);
    const expression = new Pattern(pattern);
    const { names } = expression;
    const typings = names.map((group) => step.typing(group));
    const groupsOf = (row: number): Record<string, string | undefined> | undefined => {
      const text = column.values[row];
      return text === undefined ? undefined : expression.exec(text)?.groups;
    };
    return {
      learn(row) {
        const groups = groupsOf(row);
        for (let i = 0; i < names.length; i++) typings[i].see(groups?.[names[i]]);
      },
      bind(out) {
        if (typings.every(({ type }) => isUntyped(type)))
          step.warn(
            `the pattern found nothing in ${quote(column.name)} during the warm-up, so its columns have no type.`,
          );
        const outputs = names.map((group, i) => out.append(group, { type: typings[i].type, from: [column] }));
        return (row) => {
          const groups = groupsOf(row);
          for (let i = 0; i < names.length; i++) outputs[i].set(row, typings[i].read(groups?.[names[i]]));
        };
      },
    };
  },
});
