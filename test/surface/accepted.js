// What a source tree accepts when it runs: commands, flags, operators, options and settings.
import { join } from "node:path";
import { formsOf } from "../../src/core/spec/option-type.js";

/** A range or a pattern may widen but not narrow, so what is recorded is which of these it lets through. */
const PROBES = {
  number: [-1, 0, 0.5, 1, 2, 10, 1000, 1e6],
  string: ["", "x", "5", "500ms", "5s", "5m", "5h", "5d", "5w"],
};

function formFacts(schema, path = "") {
  return formsOf(schema).flatMap((form) => {
    if (form.kind === "enum") return form.values.map((value) => `${path}'${value}'`);
    if (form.kind === "list") return formFacts(form.item(0), `${path}[]`);
    if (form.kind === "map") return formFacts(form.value, `${path}{}`);
    if (form.kind === "object")
      return Object.entries(form.shape).flatMap(([name, field]) => formFacts(field, `${path}${name}:`));
    const probes = (PROBES[form.kind] ?? []).filter((value) => schema.safeParse(value).success);
    return [path + form.kind, ...probes.map((value) => path + JSON.stringify(value).replaceAll('"', "'"))];
  });
}

function optionsOf(owner, shape) {
  return Object.entries(shape).map(([name, schema]) => {
    const { success, data } = schema.safeParse(undefined);
    const fallback = data === undefined ? [] : [`default=${JSON.stringify(data).replaceAll('"', "'")}`];
    return [`${owner} > ${name}`, [...(success ? ["optional"] : []), ...fallback, ...formFacts(schema)]];
  });
}

export async function acceptedSurface(root) {
  const load = (path) => import(join(root, path));
  const { registry } = await load("operators/index.ts");
  const { COMMANDS, DEFAULT_COMMAND } = await load("src/cli/commands/index.ts");
  const { SHORT_FLAGS } = await load("src/cli/arguments/flag-parser.ts");
  const { settingsSchema } = await load("src/core/spec/settings.ts");
  const { workerSchema } = await load("src/adapters/kafka/options.ts");
  const { autoSchema } = await load("src/auto/options.ts");
  const library = await load("src/index.ts");
  const models = ["RegressionTree", "LogisticRegressionTree", "RobustPiecewiseRegression"];
  return [
    ["short flags", Object.entries(SHORT_FLAGS).map(([name, flag]) => `${flag}=${name}`)],
    ...optionsOf("settings", settingsSchema.shape),
    ...optionsOf("runWorker", workerSchema.shape),
    ...optionsOf("autoPipeline", autoSchema.shape),
    ...models.map((name) => [
      `defaults of ${name}`,
      Object.entries(new library[name]().options).map(([option, value]) => `${option}=${JSON.stringify(value)}`),
    ]),
    ...[["(default)", DEFAULT_COMMAND], ...COMMANDS].flatMap(([name, { words, flags }]) => [
      [
        `command ${name}`,
        words === "steps"
          ? ["steps"]
          : [0, 1, 2, 3].filter((n) => n >= words.least && n <= words.most).map((n) => `operands=${n}`),
      ],
      ...Object.values(flags).flatMap((shape) => optionsOf(`command ${name}`, shape)),
    ]),
    ...registry.definitions.flatMap(({ name, options, positional }) => [
      [`operator ${name}`, positional === undefined ? [] : [`positional=${positional}`]],
      ...optionsOf(`operator ${name}`, options),
    ]),
  ];
}
