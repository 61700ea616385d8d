import type { Step } from "../contract/operator.js";
import type { Folded, Items, Literal } from "./column-names.js";
import type { EffectOf, KnownOperator, Option } from "./effects.js";
import type { DurationOption, StepChecks } from "./option-checks.js";

type ColumnOption = "columns" | "by" | "time" | "target";

/** The options whose values a step's type remembers. */
type Remembered = ColumnOption | DurationOption | "suffix" | "dropOriginal" | "periods" | "functions";

export type AnyGiven = { readonly [Key in Remembered]?: unknown };

/** An operator's `Params`, from which the compiler infers `Given` and still refuses an unknown option. */
export type CheckedParams<Name, Params, Given> = NoInfer<Params & StepChecks<Name, Given>> & {
  [Key in keyof Given & keyof Params & Remembered]?: Given[Key];
};

/** `NoInfer`, but gone once `Type` is known, so that it shows in no editor. */
export type Uninferred<Type> = [Type][Type extends unknown ? 0 : never];

/** The columns that a step names, as it spells them. */
export type Reads<Name, Given> = Name extends KnownOperator ? Items<Given[keyof Given & ColumnOption]> : never;

/** Stands for a name that the compiler does not know. With `never`, it would give up on a type parameter. */
export type AnyName = "*";

type FoldedName<Name> = Name extends string ? ([Literal<Name>] extends [never] ? AnyName : Folded<Name>) : AnyName;

/** The columns that a step works on, folded: `string` if they are not known, and `never` for its default. */
export type Chosen<Given> = Folded<Items<Option<Given, "columns">> & string>;

export type DropsOriginal<Effect, Given> = Effect extends { drops: infer Default }
  ? Option<Given, "dropOriginal", Default>
  : false;

/** The fields that a function sets, which may take the place of columns. */
type Mapped<Fields> = Fields extends object
  ? [keyof Fields] extends [never]
    ? string
    : Folded<keyof Fields & string>
  : never;

/** Where a step leaves no number for one that came in. */
type Unnumbered<Effect, Given> = Effect extends { kind: "passes" } | { kind: "replaces"; value: number | "same" }
  ? never
  : Effect extends { kind: "maps" }
    ? Mapped<Option<Given, "fields">>
    : Effect extends { kind: "derives"; picks: infer Picks }
      ? true extends DropsOriginal<Effect, Given>
        ? Chosen<Given> | (number extends Picks ? ([Chosen<Given>] extends [never] ? string : never) : never)
        : never
      : Effect extends { kind: "replaces" | "drops" }
        ? Chosen<Given>
        : string;

/** What a list of steps is checked by. All names are folded. */
export interface Facts {
  readonly reads: string;
  /** `derived`: the name of each new column starts with that of an old one, or with `rows`. */
  readonly appends: "derived" | "anything";
  /** The columns that may no longer hold numbers. */
  readonly unnumbered: string;
}

/**
 * A step whose type remembers its operator and options.
 *
 * The member exists only in types. Its own type parameter makes the compiler take any TypedStep for any other,
 * so that a list or a variable that began with one kind of step can be given another.
 */
export interface TypedStep<Name extends string = string, Given = unknown> extends Step {
  readonly "~facts"?: <Erased>(erased: Erased) => Erased & {
    reads: FoldedName<Reads<Name, Given>>;
    appends: EffectOf<Name, Given>["kind"] extends "opaque" | "maps" ? "anything" : "derived";
    unnumbered: Unnumbered<EffectOf<Name, Given>, Given>;
  };
}

/** Unless the type of the rows is named, a function is free to use their fields. */
// biome-ignore lint/suspicious/noExplicitAny: with `unknown`, `row.delay / row.distance` would not compile.
export type FreeRow = Record<string, any>;

/** A step that calls a function of `Row`. The compiler infers `Row` from the place where the step stands. */
export type FunctionStep<Name extends string, Row, Fields = unknown> = TypedStep<Name, { fields: Fields }> & {
  readonly "~row"?: ((row: Row) => void) | object;
};

/** A place for a step whose facts are within these. */
export interface StepWith<Bounds extends Partial<Facts>, Row> {
  readonly "~facts"?: (erased: unknown) => Bounds;
  readonly "~row"?: ((row: Row) => void) | object;
}
