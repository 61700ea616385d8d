// Options that are strings to their schemas, but whose literals the compiler can check.

import type { Folded, Items, Literal } from "./column-names.js";
import type { KnownOperator, Option } from "./effects.js";

/** No value has this type, so the compiler's message shows the text. */
type Refusal<Message extends string> = { readonly [Text in Message]: never };

type Digit = "0" | "1" | "2" | "3" | "4" | "5" | "6" | "7" | "8" | "9";
type Unit = "ms" | "s" | "m" | "h" | "d" | "w";

type AfterAmount<Text> = Text extends `${Digit | "."}${infer Rest}` ? AfterAmount<Rest> : Text;

/** `DURATION`, for types: amounts with their units, as in `1h30m`. */
type IsDuration<Text> = Text extends `${Digit}${string}`
  ? AfterAmount<Text> extends Unit
    ? true
    : AfterAmount<Text> extends `ms${infer Rest}`
      ? IsDuration<Rest>
      : AfterAmount<Text> extends `${Exclude<Unit, "ms">}${infer Rest}`
        ? IsDuration<Rest>
        : false
  : false;

type BadDuration<Text> = Text extends "0"
  ? never
  : Text extends string
    ? IsDuration<Text> extends true
      ? never
      : `${Text} is no duration such as 90s, 5m, 1h or 7d`
    : never;

type Common =
  | "rows"
  | "count"
  | "sum"
  | "mean"
  | "var"
  | "std"
  | "min"
  | "max"
  | "distinct"
  | "median"
  | "first"
  | "last"
  | "mode"
  | "entropy"
  | "corr"
  | "slope"
  | `p${number}`;

interface WindowFunctions {
  Rolling: Common;
  Expanding: Common | "skew" | "kurtosis";
}

type BadFunction<Text, Known> = Text extends string
  ? Lowercase<Text> extends Known
    ? never
    : `${Text} is no function of this window`
  : never;

/** The options that take a duration, some of them in place of a number of rows. */
export type DurationOption = "keyTtl" | "window" | "resolution" | "halfLife" | "lateness" | "warmupTimeout";

type Problem<Name, Key, Text> = Key extends DurationOption
  ? BadDuration<Text>
  : [Name, Key] extends [infer Window extends keyof WindowFunctions, "functions"]
    ? BadFunction<Text, WindowFunctions[Window]>
    : never;

type Problems<Name, Given> = { [Key in keyof Given]: Problem<Name, Key, Literal<Items<Given[Key]>>> };

/** Picking the field last lets a value through while its type is still a type parameter. */
type Verdict<Message> = ([Message] extends [undefined] ? { is: unknown } : { is: Refusal<Message & string> })["is"];

/** Refuses each option that has a message. */
type Refusals<Messages> = { readonly [Key in keyof Messages]?: Verdict<Messages[Key]> };

export type StepChecks<Name, Given> = Name extends KnownOperator ? Refusals<Problems<Name, Given>> : unknown;

type Absent<Name, Columns extends string> = Name extends string
  ? Folded<Name> extends Folded<Columns>
    ? never
    : `no column ${Name}`
  : never;

/** Refuses the names that are none of `Columns`. */
export type ColumnChecks<Names, Columns extends string> = Verdict<Absent<Names, Columns>>;

export type SettingChecks<Given, Columns extends string> = Refusals<Problems<"", Given>> &
  Refusals<{ [Key in "target" | "key" | "time"]: Absent<Literal<Items<Option<Given, Key>>>, Columns> }>;
