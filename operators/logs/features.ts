import {
  type ColumnType,
  type Outputs,
  perCategory,
  type RowFunction,
  type TextColumn,
  type Value,
} from "../../src/core/contract/index.js";
import { measuresOption } from "../text/measures.js";

/** Named features, each with its column's type and its formula. */
export type Features<Subject, Name extends string = string> = Record<
  Name,
  readonly [type: ColumnType, of: (subject: Subject) => Value]
>;

export function featuresOption<Name extends string>(
  features: Record<Name, unknown>,
): { features: ReturnType<typeof measuresOption<Name>> } {
  return { features: measuresOption(features).describe("The features to append, in order.") };
}

/** Appends `{column}_{name}` for the chosen features of what `parse` makes of a text. A text that repeats is parsed once. */
export function appendFeatures<Subject, Name extends string>(
  out: Outputs,
  column: TextColumn,
  features: Features<Subject, Name>,
  chosen: readonly Name[],
  parse: (text: string) => Subject | undefined,
): RowFunction {
  const names = [...new Set(chosen)];
  const outputs = names.map((name) => out.derive(column, name, { type: features[name][0] }));
  const valuesOf = perCategory((text) => {
    const subject = parse(text);
    return subject === undefined ? [] : names.map((name) => features[name][1](subject));
  });
  return (row) => {
    const text = column.values[row];
    const values = text === undefined ? [] : valuesOf(text);
    for (let i = 0; i < outputs.length; i++) outputs[i].set(row, values[i]);
  };
}
