// The steps of `new Pipeline<In>(...)`. With one type argument given the compiler infers no other,
// so these types cannot follow the steps. They say instead what may stand at each place in the list.

import type { Row } from "../data/objects.js";
import type { StepSpec } from "../spec/plan.js";
import type { PipelineOptions } from "../spec/settings.js";
import type { Folded, FoldedPaths, Literal, Paths } from "./column-names.js";
import type { AnyName, Facts, FreeRow, StepWith } from "./typed-step.js";

/** The first step finds the input's columns, and a later one also what is derived from them: `delay_lag_1`. */
type Available<In, Place> =
  | AnyName
  | (Place extends 0
      ? { names: FoldedPaths<In> }
      : In extends unknown
        ? { names: `${FoldedPaths<In> | "rows"}${string}` }
        : { names: string })["names"];

/** A function's row. Earlier steps may have appended to it. */
type RowAt<In, Place> = [keyof In] extends [never] ? FreeRow : Place extends 0 ? In : In & FreeRow;

type At<In, Place, Bounds extends Partial<Facts> = object> = StepSpec &
  StepWith<Bounds & { reads: Available<In, Place> }, RowAt<In, Place>>;

type Places = [0, 1, 2, 3, 4, 5, 6, 7];
type Checked<In, Some extends number[]> = { readonly [Place in Some[number]]?: At<In, Place> };

/** Steps are checked as far as the first that may append any column. */
type UntilOpen<In, Some extends number[]> = Some extends [...infer Before extends number[], infer Last extends number]
  ? UntilOpen<In, Before> | (Checked<In, Before> & { readonly [Place in Last]: At<In, Place, { appends: "anything" }> })
  : never;

/** One step or a list of them, for rows of `In`. A list that is not written in place has no order to check. */
export type StepsFor<In, Single, Item> =
  (Single & At<In, 0>) | (readonly Item[] & (Checked<In, Places> | UntilOpen<In, Places>));

type IsNumeric<Value> = [NonNullable<Value>] extends [never] ? false : NonNullable<Value> extends number ? true : false;

/** The numeric fields of `In`, among fields of which nothing is known. */
export type NumbersOf<In> = In extends unknown
  ? Row & {
      -readonly [Key in keyof In as IsNumeric<In[Key]> extends true ? Literal<Key> : never]: In[Key] extends number
        ? number
        : number | null;
    }
  : never;

type NumericNames<In> = {
  [Key in keyof In & string]: IsNumeric<In[Key]> extends true ? Literal<Key> : never;
}[keyof In & string];

/** It has no required member, so the compiler refuses a step that has no facts. */
type Keeping<In, Place> = StepWith<
  { reads: Available<In, Place>; unnumbered: Exclude<Folded<Literal<Paths<In>>>, Folded<NumericNames<In>>> },
  RowAt<In, Place>
>;

type KeepingList<In, Later = Keeping<In, 1>> = readonly [
  Keeping<In, 0>,
  Later?,
  Later?,
  Later?,
  Later?,
  Later?,
  Later?,
  Later?,
];

/** Steps that leave a number in each numeric column of `In`, so that their rows are `NumbersOf<In>`. */
export type NumberKeepingSteps<In> = [NumericNames<In>] extends [never] ? never : Keeping<In, 0> | KeepingList<In>;

type Suggested<In> = Literal<Paths<In>> | (string & Record<never, never>);

/** A `string` has to be taken here, and so has each of its literals: an editor offers the columns, and no more. */
export interface OptionsFor<In> extends PipelineOptions {
  target?: Suggested<In> | undefined;
  key?: Suggested<In> | readonly Suggested<In>[] | undefined;
  time?: Suggested<In> | undefined;
}
