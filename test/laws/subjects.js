import { registry } from "../../operators/index.js";
import { resolveOptions } from "../../src/core/contract/operator.js";
import { formsOf } from "../../src/core/spec/option-type.js";
import { Random } from "../../src/stats/sampling/random.js";
import { rowsOf } from "../support/run.js";

export const ROWS = 90;
export const WARMUP = 40;

/**
 * A longer input in the likeness of an example's. Each row is one of the example's, with its numbers shaken and
 * now and then a gap. The time, the keys and the labels are kept sound, and the time rises.
 */
function inputLike({ input, params, settings = {} }) {
  const random = new Random(7);
  const examples = rowsOf(input);
  const { time, target, key, by } = { ...settings, ...params };
  const sound = [time, target, key, by].flat();
  const values = (name) => examples.map((row) => row[name]).filter((value) => value !== null);
  const vary = (name, value, index) => {
    const [first] = values(name);
    if (name === time)
      return typeof first === "number"
        ? first + 20 * index
        : new Date(Date.UTC(2024, 0, 1, 0, 0, 20 * index)).toISOString();
    if (!sound.includes(name) && index % 2 === 1 && random.next() < 0.1) return null;
    const distinct = [...new Set(values(name))];
    if (typeof value !== "number" || distinct.length <= 2 || [key, by].flat().includes(name) || random.next() < 0.3)
      return value;
    // Towards another of the column's values, so that it stays within their range.
    return Number((value + 0.3 * random.next() * (distinct[random.int(distinct.length)] - value)).toFixed(4));
  };
  return Array.from({ length: ROWS }, (_, index) => {
    const example = examples[random.int(examples.length)];
    return Object.fromEntries(Object.entries(example).map(([name, value]) => [name, vary(name, value, index)]));
  });
}

/** The example's options, and those with each switch and each choice changed in turn, where the operator allows it. */
function variantsOf(definition) {
  const { params } = definition.example;
  const base = resolveOptions(definition, params, "");
  const changes = Object.entries(definition.options).flatMap(([name, schema]) => {
    const forms = formsOf(schema);
    const choices = forms.flatMap(
      (form) => form.values ?? (form.kind === "boolean" && forms.length === 1 ? [true, false] : []),
    );
    return choices.filter((choice) => ![base[name]].flat().includes(choice)).map((choice) => ({ [name]: choice }));
  });
  return [{}, ...changes].flatMap((change) => {
    try {
      resolveOptions(definition, { ...params, ...change }, "");
      return [{ change, params: { ...params, ...change } }];
    } catch {
      return [];
    }
  });
}

/** Every operator of the registry, in every variant, with rows to run it on. */
export const subjects = registry.definitions.flatMap((definition) => {
  const rows = inputLike(definition.example);
  return variantsOf(definition).map(({ change, params }) => ({
    title: [definition.name, ...Object.entries(change).map(([name, value]) => `${name}=${value}`)].join(" "),
    isExample: Object.keys(change).length === 0,
    change,
    definition,
    options: resolveOptions(definition, params, ""),
    rows,
    spec: {
      ...definition.example.settings,
      warmup: WARMUP,
      onError: "skip",
      steps: [{ transformer: definition.name, params }],
    },
  }));
});
