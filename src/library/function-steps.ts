import * as z from "zod";
import type { StepContext } from "../core/contract/context.js";
import { defineOperator } from "../core/contract/operator.js";
import type { InputRow, Shape } from "../core/data/batch.js";
import { type Cell, cellText, Verbatim } from "../core/data/cell.js";
import type { ColumnType, Value } from "../core/data/column.js";
import { holdsText, isUntyped, TRAITS } from "../core/data/column-types.js";
import { Flattener, type Row } from "../core/data/objects.js";
import { BadRow, messageOf, quote } from "../core/errors.js";
import type { FreeRow, FunctionStep, Uninferred } from "../core/row-types/typed-step.js";
import type { BoundStep } from "../core/run/bound-step.js";
import { Layouts } from "../core/run/layouts.js";
import type { Registered } from "../core/spec/registry.js";
import { Box } from "../core/state/box.js";
import { type Builder, rowBuilder } from "./object-sink.js";

/** It is no JSON, so a saved pipeline has the step without it. */
const options = {
  callback: z
    .custom<(row: Row) => unknown>((given) => typeof given === "function", "expected a function")
    .optional()
    .describe("What to call on each row."),
};

/** Calls a function on a row as the step finds it, with all its columns. What the function throws makes a bad row. */
function calling(context: StepContext, callback: ((row: Row) => unknown) | undefined): (row: number) => unknown {
  const step: BoundStep = context as BoundStep;
  if (callback === undefined) step.fail("it needs a function.");
  step.rejectsRows();
  const { frame, intake } = step.environment;
  for (const column of step.schema.columns) step.use(column, true);
  const layouts = new Layouts(step.schema, intake);
  const builders = new WeakMap<Shape, Builder>();
  return (row) => {
    const { batch } = frame;
    const build = builders.get(batch.shape) ?? rowBuilder(layouts.of(batch.shape));
    builders.set(batch.shape, build);
    let result: unknown;
    try {
      result = callback(build(batch, row));
    } catch (error) {
      step.reject(`its function threw ${quote(messageOf(error))}`);
    }
    if (result instanceof Promise)
      step.fail("its function returned a promise. Steps are synchronous, so await before them.");
    return result;
  };
}

/** A cell as a column holds it, and the type of that column. */
function typed(cell: Cell, name: string): [value: Value, type: ColumnType] {
  if (cell === null || cell === undefined || Number.isNaN(cell)) return [undefined, "empty"];
  if (typeof cell === "number") return [cell, "number"];
  if (typeof cell === "boolean") return [Number(cell), "boolean"];
  if (cell instanceof Date) return [cell.getTime(), "datetime"];
  if (cell instanceof Verbatim) return typed(cell.value as Cell, name);
  if (typeof cell !== "object") return [cellText(cell), "text"];
  throw new BadRow("its function returned a list or an object that has no place in a column", name);
}

interface Field {
  readonly path: readonly string[];
  type: ColumnType;
}

const mapping = /* @__PURE__ */ defineOperator({
  name: "MapRows",
  summary: "Appends the fields that a function returns.",
  learns: "nothing",
  findsTypes: true,
  options,
  example: { params: { callback: ({ x }) => ({ y: Number(x) + 1 }) }, input: ["x", "1"], output: ["x,y", "1,2"] },
  create(step: StepContext, { callback }) {
    const call = calling(step, callback);
    const flattener = new Flattener({ typed: true, fixed: false, unit: "row" });
    const fields = step.learnt("fields", new Box(new Map<string, Field>()));
    const resultOf = (row: number): InputRow => flattener.flatten(call(row) ?? {}, 0);
    let firstFault: string | undefined;
    return {
      learn(row) {
        try {
          const { shape, cells } = resultOf(row);
          for (const [at, name] of shape.names.entries()) {
            const field = fields.value.get(name) ?? { path: shape.paths[at], type: "empty" };
            if (isUntyped(field.type)) [, field.type] = typed(cells[at], name);
            fields.value.set(name, field);
          }
        } catch (error) {
          if (error instanceof BadRow) firstFault ??= error.reason;
          throw error;
        }
      },
      bind(out) {
        if (fields.value.size === 0 && firstFault !== undefined) step.fail(`it failed on every row: ${firstFault}.`);
        // It is given the label too, but no feature is taken to be made of that.
        const from = step.columns.filter(({ name }) => name !== (step as BoundStep).schema.target);
        const outputs = new Map(
          Array.from(fields.value, ([name, { path, type }]) => {
            const replaced = step.columns.find((column) => column.name === name);
            return [name, replaced ? out.replace(replaced, { type, from }) : out.append(name, { type, path, from })];
          }),
        );
        return (row) => {
          const { shape, cells } = resultOf(row);
          for (const output of outputs.values()) output.set(row, undefined);
          for (const [at, name] of shape.names.entries()) {
            const [value, type] = typed(cells[at], name);
            if (value === undefined) continue;
            const output = outputs.get(name);
            const fits = type === output?.type || (output && isUntyped(output.type) && !TRAITS[type].isCoded);
            if (output === undefined || !fits) {
              const before = output === undefined || isUntyped(output.type) ? "none" : `a ${output.type}`;
              step.reject(
                `its function returned ${holdsText(type) ? "text" : `a ${type}`}, and ${before} in the warm-up`,
                name,
              );
            }
            output.set(row, value);
          }
        };
      },
    };
  },
});

const filtering = /* @__PURE__ */ defineOperator({
  name: "FilterRows",
  summary: "Keeps the rows for which a function returns true.",
  learns: "nothing",
  options,
  example: { params: { callback: ({ x }) => x === 1 }, input: ["x", "1", "2"], output: ["x", "1"] },
  create(step, { callback }) {
    const call = calling(step, callback);
    return {
      bind(out) {
        const drop = out.dropper();
        return (row) => void (call(row) || drop());
      },
    };
  },
});

/**
 * Appends the fields that a function returns, or replaces those that the row has. The warm-up fixes their names and
 * types. The function may be called more than once on a row, so it should depend on nothing else.
 */
export function mapRows<
  In extends object = FreeRow,
  Fields extends object | null | undefined = object | null | undefined,
>(callback: (row: In) => Fields, name?: string): FunctionStep<"MapRows", In, Uninferred<Fields>> {
  return mapping({ callback: callback as (row: Row) => unknown }, name);
}

/** Keeps the rows for which a function returns true. It may be called more than once on a row. */
export function filterRows<In extends object = FreeRow>(
  callback: (row: In) => unknown,
  name?: string,
): FunctionStep<"FilterRows", In> {
  return filtering({ callback: callback as (row: Row) => unknown }, name);
}

export const FUNCTION_OPERATORS: readonly Registered[] = [mapping, filtering];
