import * as z from "zod";
import {
  type Column,
  columnName,
  columnOptions,
  defineOperator,
  dropOriginalOption,
  perCategory,
  type StepContext,
  TRAITS,
  vectorsOf,
} from "../../src/core/contract/index.js";
import { HashedSum } from "../../src/models/text/hashed-sum.js";
import { Tokens } from "../../src/models/text/tokens.js";
import { itemsOf } from "./items.js";
import { hashingOptions } from "./term-counts.js";

const pair = z.union([
  z.tuple([columnName, columnName]),
  z
    .string()
    .regex(/^[^:]+:[^:]+$/, "expected two columns, as a:b")
    .transform((text) => text.split(":") as [string, string]),
]);

/** On the command line, `a,b` is one pair, and `a:b,a:c` two. */
const pairs = z.union([z.array(pair).min(1), pair.transform((only) => [only])]);

function chosenColumns(step: StepContext, areNamed: boolean): Column[] {
  const columns = step.choose("any");
  return areNamed
    ? columns
    : columns.filter(({ type }) => TRAITS[type].isNumeric || TRAITS[type].pickedAs.includes("category"));
}

export const featureHasher = defineOperator({
  name: "FeatureHasher",
  summary: "Replaces many categories and numbers with one sparse vector.",
  notes: `Appends \`features\`, as scikit-learn's FeatureHasher makes it. A category adds 1 at the hash of \`column=value\`, and so does each
item of a JSON array. A number adds itself at the hash of \`column\`, so declare a column of numeric ids as text. A gap adds nothing.
A cross adds 1 at the hash of \`a=x&b=y\`, and takes numbers as categories.`,
  learns: "nothing",
  options: {
    ...columnOptions("the text, boolean and numeric ones"),
    ...hashingOptions(true),
    crosses: pairs.optional().describe("Pairs of columns whose values are also hashed together, as a:b,a:c."),
    output: columnName.default("features").describe("The name of the vector."),
    ...dropOriginalOption(true),
  },
  example: {
    params: { nFeatures: 16 },
    input: ["city,amount", "Oslo,2.5", "Lima,"],
    output: [
      "features",
      '"{""size"":16,""indices"":[1,10],""values"":[1,2.5]}"',
      '"{""size"":16,""indices"":[9],""values"":[1]}"',
    ],
  },
  create(step, { columns: named, nFeatures, alternateSign, crosses = [], output }) {
    const tokens = new Tokens();
    const sum = new HashedSum(nFeatures, alternateSign);
    const hashOf = (feature: string): number => {
      tokens.readItems([feature]);
      return tokens.hash(0, 1);
    };
    const columns = chosenColumns(step, named !== undefined);
    const numbers = step.numbers(columns.filter(({ type }) => TRAITS[type].isNumeric));
    const others = step.categories(columns.flatMap(({ name, type }) => (TRAITS[type].isNumeric ? [] : name)));
    const crossed = crosses.map((names) => step.categories(names));
    const adders = [
      ...numbers.map(({ name, values }) => {
        const hash = hashOf(name);
        return (row: number) => void (Number.isNaN(values[row]) || sum.add(hash, values[row]));
      }),
      ...others.map(({ name, values }) => {
        const hashesOf = perCategory((category) =>
          (itemsOf(category) ?? [category]).map((item) => hashOf(`${name}=${item}`)),
        );
        return (row: number) => {
          const category = values[row];
          if (category !== undefined) for (const hash of hashesOf(category)) sum.add(hash, 1);
        };
      }),
      ...crossed.map(([a, b]) => (row: number) => {
        const [x, y] = [a.values[row], b.values[row]];
        if (x !== undefined && y !== undefined) sum.add(hashOf(`${a.name}=${x}&${b.name}=${y}`), 1);
      }),
    ];
    return {
      bind(out) {
        const from = [...new Map([...columns, ...crossed.flat()].map((column) => [column.name, column])).values()];
        out.spare(step.columns.filter(({ name }) => !columns.some((column) => column.name === name)));
        const vectors = vectorsOf(out.append(output, { type: "vector", size: nFeatures, from }));
        return (row) => {
          for (let i = 0; i < adders.length; i++) adders[i](row);
          const vector = sum.take();
          const fits = vector.values.every(Number.isFinite);
          if (!fits) step.countNonFinite();
          vectors[row] = fits ? vector : undefined;
        };
      },
    };
  },
});
