// What the built library makes of good and bad options. A bundle checks them with src/core/spec/slim-zod.ts, and plain
// Node with zod itself, and the two must agree.
import * as library from "fe-stream";
import { workerSchema } from "../../dist/src/adapters/kafka/options.js";
import { autoSchema } from "../../dist/src/auto/options.js";
import { settingsSchema } from "../../dist/src/core/spec/settings.js";

const VALUES = [
  undefined,
  null,
  true,
  -1,
  0,
  0.5,
  3,
  1e9,
  "",
  "x",
  "5m",
  "a = (",
  [],
  ["x"],
  [2, 1],
  { x: 1 },
  { x: "y" },
];

function outcome(act) {
  try {
    return act();
  } catch (error) {
    return error.message;
  }
}

const verdicts = (shape) =>
  Object.entries(shape).map(([name, schema]) => [
    name,
    schema.description,
    VALUES.map((value) => schema.safeParse(value)).map(({ data, error }) => error?.issues[0].message ?? data),
  ]);

export function optionAnswers() {
  const operators = Object.values(library).filter((value) => value.definition !== undefined);
  const { z, defineOperator } = library;
  const own = defineOperator({ name: "Own", learns: "nothing", options: { to: z.email(), n: z.int().default(1) } });
  return {
    settings: [settingsSchema, autoSchema, workerSchema].map(({ shape }) => verdicts(shape)),
    operators: operators.map((operator) => [
      verdicts(operator.definition.options),
      outcome(() => operator(operator.definition.example.params)),
      outcome(() => operator({ columns: 3 })),
    ]),
    own: [{ to: "a@example.com" }, { to: "a" }].map((params) => outcome(() => own(params))),
  };
}
