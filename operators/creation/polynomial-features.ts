import * as z from "zod";
import { defineOperator, keepOriginal, type NumberColumn, numberColumns } from "../../src/core/contract/index.js";

/** A product of columns: a term of one degree less, times the column numbered `last`. */
interface Term {
  /** The place of that lower term, where the columns themselves come first. */
  readonly lower: number;
  readonly last: number;
  readonly powers: ReadonlyMap<NumberColumn, number>;
}

/** Lazy, so that a step with too many terms is stopped before they fill the memory. */
function* termsOf(columns: readonly NumberColumn[], degree: number, interactionOnly: boolean): Generator<Term> {
  const terms = columns.map((column, last) => ({ last, degree: 1, powers: new Map([[column, 1]]) }));
  for (const [lower, term] of terms.entries()) {
    if (term.degree === degree) return;
    for (let last = term.last + Number(interactionOnly); last < columns.length; last++) {
      const powers = new Map(term.powers).set(columns[last], (term.powers.get(columns[last]) ?? 0) + 1);
      terms.push({ last, degree: term.degree + 1, powers });
      yield { lower, last, powers };
    }
  }
}

function nameOf({ powers }: Term): string {
  return Array.from(powers, ([{ name }, power]) => (power === 1 ? name : `${name}^${power}`)).join("*");
}

export const polynomialFeatures = defineOperator({
  name: "PolynomialFeatures",
  summary: "Appends the powers and products of columns, up to a degree.",
  notes: `Columns \`a\` and \`b\` give \`a^2\`, \`a*b\` and \`b^2\`, then \`a^3\`, \`a^2*b\` and so on. A gap spoils only the terms that
have it as a factor. The number of terms grows fast: 20 columns have 210 of degree 2, and 1,540 more of degree 3.`,
  learns: "nothing",
  options: {
    ...numberColumns,
    degree: z.int().min(2).default(2).describe("The most factors in a term."),
    interactionOnly: z.boolean().default(false).describe("Make only products of different columns."),
    includeBias: z.boolean().default(false).describe("Start with a column of ones, named bias."),
    includeInputs: z.boolean().default(false).describe("Also repeat the columns themselves, under the prefix."),
    prefix: z.string().min(1).optional().describe("Goes before each new name: poly or poly_ gives poly_a^2."),
    ...keepOriginal,
  },
  validate: ({ includeInputs, prefix }) =>
    includeInputs && prefix === undefined
      ? "includeInputs needs a prefix, to tell the copies from the columns."
      : undefined,
  example: {
    params: {},
    input: ["a,b", "2,3", "-1,0.5", "4,"],
    output: ["a,b,a^2,a*b,b^2", "2,3,4,6,9", "-1,0.5,1,-0.5,0.25", "4,,16,,"],
  },
  create(step, { degree, interactionOnly, includeBias, includeInputs, prefix = "" }) {
    const columns = step.numbers();
    const start = /[\p{L}\p{N}]$/u.test(prefix) ? `${prefix}_` : prefix;
    return {
      bind(out) {
        const bias = includeBias ? out.append(`${start}bias`, { from: [] }) : undefined;
        const copies = includeInputs
          ? columns.map((column) => out.append(start + column.name, { from: [column] }))
          : [];
        const terms = Array.from(termsOf(columns, degree, interactionOnly), (term) => ({
          lower: term.lower,
          last: term.last,
          result: out.append(start + nameOf(term), { from: [...term.powers.keys()] }),
        }));
        const products = new Float64Array(columns.length + terms.length);
        return (row) => {
          bias?.set(row, 1);
          for (let i = 0; i < columns.length; i++) products[i] = columns[i].values[row];
          for (let i = 0; i < copies.length; i++) copies[i].set(row, products[i]);
          for (let i = 0; i < terms.length; i++) {
            const { lower, last, result } = terms[i];
            const product = products[lower] * products[last];
            products[columns.length + i] = product;
            result.set(row, product);
          }
        };
      },
    };
  },
});
