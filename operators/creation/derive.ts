import * as z from "zod";
import {
  bindValue,
  defineOperator,
  type Local,
  namedExpressionsOption,
  type RowFunction,
  type Value,
  withSweep,
} from "../../src/core/contract/index.js";

export const derive = defineOperator({
  name: "Derive",
  summary: "Sets columns to the values of expressions.",
  notes:
    "The expressions are worked out in order, so a later one may use an earlier. A name that exists is replaced in " +
    "place, and any other is appended. `fe-stream help expressions` describes the language.",
  learns: "nothing",
  options: {
    expressions: namedExpressionsOption().describe("The columns to set, each as name = expression."),
    overwrite: z.boolean().default(true).describe("Replace a column whose name is set. If not, that is an error."),
  },
  positional: "expressions",
  example: {
    params: { expressions: ["pace = delay / distance", 'late = delay > 15 and origin != "ORD"'] },
    input: ["origin,delay,distance", "SFO,30,600", "ORD,45,300", "JFK,-4,2000", "LAX,,350", "ORD,,0"],
    output: [
      "origin,delay,distance,pace,late",
      "SFO,30,600,0.05,true",
      "ORD,45,300,0.15,false",
      "JFK,-4,2000,-0.002,false",
      "LAX,,350,,",
      "ORD,,0,,false",
    ],
  },
  create(step, { expressions, overwrite }) {
    const results: Value[] = expressions.map(() => undefined);
    const locals: Local[] = [];
    const readers = expressions.map(({ name, expression }, i) => {
      const value = bindValue(step, { name, expression }, locals);
      const read = value.values();
      locals.push({ name, type: value.type, columns: value.columns, at: () => results[i], vector: value.vector() });
      return read;
    });
    return {
      bind(out) {
        // Of a name that is set twice, the last value comes out.
        const places = [...new Map(locals.map(({ name }, i) => [name, i])).values()];
        const outputs = places.map((i) => {
          const { name, type, columns: from } = locals[i];
          const replaced = overwrite && [...from, ...step.columns].find((column) => column.name === name);
          return replaced ? out.replace(replaced, { type, from }) : out.append(name, { type, from });
        });
        const transform: RowFunction = (row) => {
          for (let i = 0; i < readers.length; i++) results[i] = readers[i](row);
          for (let i = 0; i < outputs.length; i++) outputs[i].set(row, results[places[i]]);
        };
        const vectors = locals.flatMap(({ vector }) => vector ?? []);
        if (vectors.length < locals.length) return transform;
        return withSweep(transform, (from, to) => {
          for (const vector of vectors) vector.fill(from, to);
          for (const [i, output] of outputs.entries())
            output.numbers.set(vectors[places[i]].values.subarray(from, to), from);
        });
      },
    };
  },
});
