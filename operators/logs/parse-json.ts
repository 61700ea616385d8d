import * as z from "zod";
import {
  Box,
  type ColumnType,
  defineOperator,
  type Kernel,
  listOf,
  perColumn,
  quote,
  type StepContext,
  type TextColumn,
  type Value,
} from "../../src/core/contract/index.js";
import { type KindCounts, majorityType, noKinds } from "../../src/core/input/typing.js";
import { forEachField, isJsonObject, jsonText, parseJsonObject } from "../../src/models/logs/json-fields.js";
import { textOptions } from "../text/derive.js";

/** Where keys are data, such as ids, there is no end to them. */
const MOST_FIELDS = 1000;

const isGap = (value: unknown): boolean => value === null || value === "";

function kindOf(value: unknown): keyof KindCounts {
  return typeof value === "number" ? "number" : typeof value === "boolean" ? "boolean" : "text";
}

/** What is of another type than its column stays text. */
function valueAs(type: ColumnType, value: unknown): Value {
  if (isGap(value)) return undefined;
  const kind = kindOf(value);
  const fits = kind !== "text" && (kind === type || (kind === "number" && type === "empty"));
  return fits ? Number(value) : jsonText(value);
}

/** How many values of each type each field has had. */
type FieldKinds = Box<Map<string, KindCounts>>;

function parseColumn(step: StepContext, column: TextColumn, fields: FieldKinds, areNamed: boolean): Kernel {
  const forFieldsOf = (row: number, visit: (name: string, value: unknown) => void): void =>
    forEachField(parseJsonObject(column.values[row] ?? "") ?? {}, visit);
  const isNew = (name: string, value: unknown): boolean => !areNamed && !isJsonObject(value) && !fields.value.has(name);
  return {
    learn: (row) =>
      forFieldsOf(row, (name, value) => {
        if (isNew(name, value) && fields.value.size < MOST_FIELDS) fields.value.set(name, noKinds());
        const kinds = fields.value.get(name);
        if (kinds && !isGap(value)) kinds[kindOf(value)]++;
      }),
    bind(out) {
      const outputs = new Map(
        Array.from(fields.value, ([name, kinds]) => [
          name,
          out.append(`${column.name}.${name}`, { type: majorityType(kinds), from: [column] }),
        ]),
      );
      if (outputs.size === 0) out.spare([column]);
      let hasWarned = false;
      return (row) => {
        for (const output of outputs.values()) output.set(row, undefined);
        forFieldsOf(row, (name, value) => {
          const output = outputs.get(name);
          if (output) output.set(row, valueAs(output.type, value));
          else if (!hasWarned && isNew(name, value) && !isGap(value)) {
            hasWarned = true;
            const reason =
              outputs.size < MOST_FIELDS ? "the warm-up did not have it" : `it is past the first ${MOST_FIELDS}`;
            step.warn(
              `the field ${quote(name)} of ${quote(column.name)} gets no column, since ${reason}. There may be more. Name those that you want with fields.`,
            );
          }
        });
      };
    },
    describe: () => Object.fromEntries(Array.from(fields.value, ([name, kinds]) => [name, majorityType(kinds)])),
  };
}

export const parseJson = defineOperator({
  name: "ParseJson",
  summary: "Makes columns of the fields of a JSON object that is held as text.",
  notes: `Appends \`{column}.{field}\`, with dots for nested fields. A text that is no JSON object gives gaps, as do a field that is
absent, \`null\` and \`""\`.

The warm-up fixes the columns, at most ${MOST_FIELDS} for a text, and their types: number, boolean or text, as JSON has them. A
field that turns up later is left out, with a warning. A later value of another type stays text. So do arrays, an object that
\`fields\` names, and integers past 2^53, which keep their digits.`,
  learns: "once",
  options: {
    ...textOptions,
    fields: listOf(z.string().min(1))
      .optional()
      .describe("The fields to take, such as http.status. Default: all that the warm-up has."),
  },
  example: {
    params: { dropOriginal: true },
    input: ["id,log", '1,"{""level"":""warn"",""http"":{""ms"":340}}"', '2,"{""level"":""info""}"', "3,starting"],
    output: ["id,log.level,log.http.ms", "1,warn,340", "2,info,", "3,,"],
  },
  create(step, { fields: named }) {
    const found: FieldKinds[] = [];
    step.whenFitted(() => {
      if (found.every(({ value }) => value.size === 0))
        step.warn(
          "the warm-up had no JSON object with a field, so it makes no columns. Check columns, or name the fields.",
        );
    });
    return perColumn(step.texts(), (column) => {
      const fields = step.learnt(column.name, new Box(new Map(named?.map((name) => [name, noKinds()]))));
      found.push(fields);
      return parseColumn(step, column, fields, named !== undefined);
    });
  },
});
