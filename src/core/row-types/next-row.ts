// The type of the rows that leave a step, from that of the rows that enter it.

import type { Row } from "../data/objects.js";
import type { Cell, Folded, Literal } from "./column-names.js";
import type { Derives, EffectOf, Option, Replaces, Same } from "./effects.js";
import type { Chosen, DropsOriginal } from "./typed-step.js";

/** One object type in place of an intersection, as an editor should show it. */
type Merged<Fields> = { [Key in keyof Fields]: Fields[Key] } & unknown;

type Path<Parents extends string, Key> = Folded<`${Parents}${Key & string}`>;
type IsNested<Value> = unknown extends Value ? false : [NonNullable<Value>] extends [Cell] ? false : true;

/**
 * Whether a step works on a column. By default it takes those of its type,
 * but not the pipeline's key, time or target, which are given later: hence `maybe`.
 */
type Takes<Names, Picks, Name, Value> = [Names] extends [never]
  ? unknown extends Value
    ? "maybe"
    : [Extract<NonNullable<Value>, Picks>] extends [never]
      ? "no"
      : "maybe"
  : Name extends Names
    ? "yes"
    : Name extends `${Names & string}.${string}`
      ? Takes<never, Picks, Name, Value>
      : "no";

/** What a step does to each column that it takes. */
interface Change {
  readonly names: string;
  readonly picks: unknown;
  readonly value: unknown;
  readonly gaps: "kept" | "made" | "filled";
  readonly original: "kept" | "replaced" | "dropped";
  /** What the names of the new columns add to the original's. */
  readonly endings: string;
}

type Gap<Value> = null extends Value ? null : undefined extends Value ? null : never;

type Result<Value, How extends Change> =
  | (How["value"] extends Same ? (unknown extends Value ? unknown : Widened<NonNullable<Value>>) : How["value"])
  | { kept: Gap<Value>; made: null; filled: never }[How["gaps"]];

/** A step writes a time as a Date, however the input has it. */
type Widened<Value> = Value extends number ? number : Value extends string ? string | Date : Value;

type Taken<Fields, Key extends keyof Fields, How extends Change, Parents extends string> =
  IsNested<Fields[Key]> extends true ? "no" : Takes<How["names"], How["picks"], Path<Parents, Key>, Fields[Key]>;

type Changed<Fields, How extends Change, Parents extends string = ""> = Fields extends object
  ? Merged<Originals<Fields, How, Parents> & Appended<Fields, How, Parents>>
  : Fields;

type Originals<Fields, How extends Change, Parents extends string> = {
  [Key in keyof Fields as [How["original"], Taken<Fields, Key, How, Parents>] extends ["dropped", "yes" | "maybe"]
    ? never
    : Key]: IsNested<Fields[Key]> extends true
    ? Changed<Fields[Key], How, `${Parents}${Key & string}.`>
    : How["original"] extends "replaced"
      ? { yes: Result<Fields[Key], How>; maybe: Result<Fields[Key], How> | Fields[Key]; no: Fields[Key] }[Taken<
          Fields,
          Key,
          How,
          Parents
        >]
      : Fields[Key];
} & {
  [Key in keyof Fields as [How["original"], Taken<Fields, Key, How, Parents>] extends ["dropped", "maybe"]
    ? Literal<Key>
    : never]?: Fields[Key];
};

type NewName<Fields, Key extends keyof Fields, How extends Change, Parents extends string, When> =
  Taken<Fields, Key, How, Parents> extends When ? `${Key & string}${How["endings"]}` : never;

type Appended<Fields, How extends Change, Parents extends string> = {
  [Key in keyof Fields as NewName<Fields, Key, How, Parents, "yes">]-?: Result<Fields[Key], How>;
} & { [Key in keyof Fields as NewName<Fields, Key, How, Parents, "maybe">]?: Result<Fields[Key], How> };

type Selected<Fields, Names extends string, Parents extends string = ""> = {
  [Key in keyof Fields as Path<Parents, Key> extends Names
    ? Key
    : [Extract<Names, `${Path<Parents, Key>}.${string}`>] extends [never]
      ? never
      : Key]: Path<Parents, Key> extends Names
    ? Fields[Key]
    : Selected<Fields[Key], Names, `${Parents}${Key & string}.`>;
};

type Replacing<Given, Picks, Value, Gaps, Suffix = Option<Given, "suffix">> = {
  names: Chosen<Given>;
  picks: Picks;
  value: Value;
  gaps: Gaps;
  original: [Suffix] extends [never] ? "replaced" : "kept";
  endings: Suffix & string;
};

type Deriving<Given, Picks, Labels extends string, Value, Drops> = {
  names: Chosen<Given>;
  picks: Picks;
  value: Value;
  gaps: "made";
  original: true extends Drops ? "dropped" : "kept";
  endings: `_${Labels}`;
};

/** What a function returns replaces the fields of the same names. Where it returns nothing, they are gaps. */
type WithFields<Fields, Returned, Own = NonNullable<Returned>> = [keyof Own] extends [never]
  ? Row
  : Merged<
      { [Key in keyof Fields as Key extends keyof Own ? never : Key]: Fields[Key] } & {
        -readonly [Key in keyof Own]-?: Exclude<Own[Key], undefined> | Gap<Own[Key] | Returned>;
      }
    >;

type After<Fields, Effect, Given> =
  Effect extends Replaces<infer Picks, infer Value, infer Gaps>
    ? Changed<Fields, Replacing<Given, Picks, Value, Gaps>>
    : Effect extends Derives<infer Picks, infer Labels, infer Value, boolean, infer Own>
      ? Merged<
          Changed<Fields, Deriving<Given, Picks, Labels, Value, DropsOriginal<Effect, Given>>> & Record<Own, number>
        >
      : Effect extends { kind: "drops" }
        ? Changed<Fields, Deriving<Given, unknown, never, never, true>>
        : Effect extends { kind: "selects" }
          ? Merged<Selected<Fields, Chosen<Given>>> &
              ([Exclude<Chosen<Given>, Folded<Literal<keyof Fields>> | `${string}.${string}`>] extends [never]
                ? unknown
                : Row)
          : Effect extends { kind: "maps" }
            ? WithFields<Fields, Option<Given, "fields">>
            : Effect extends { kind: "passes" }
              ? Fields
              : Row;

/** Of a step that is not known, or whose columns are not, all that can be said is that it gives rows. */
export type NextRow<Fields, Name, Given> =
  Chosen<Given> extends Literal<Chosen<Given>> ? After<Fields, EffectOf<Name, Given>, Given> : Row;
