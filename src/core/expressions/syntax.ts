import type { ColumnType, Value } from "../data/column.js";

export type Arithmetic = "+" | "-" | "*" | "/" | "%" | "**";
export type Connective = "and" | "or" | "??";
export type Comparison = "==" | "!=" | "<" | "<=" | ">" | ">=";

/** An operator with its right operand. */
export interface Link {
  readonly at: number;
  readonly operator: Arithmetic | Connective;
  readonly operand: Syntax;
}

export interface Call {
  readonly kind: "call";
  readonly at: number;
  readonly name: string;
  readonly operands: readonly Syntax[];
}

/** An expression as a tree. `at` is the place in its text that a message about the node points to. */
export type Syntax =
  | Call
  | ({ readonly at: number } & (
      | { readonly kind: "literal"; readonly type: ColumnType; readonly value: Value }
      /** With `untyped`, each value is taken as it comes. If that is `lenient`, a stray one is text and no fault. */
      | { readonly kind: "column"; readonly name: string; readonly untyped?: "strict" | "lenient" }
      | { readonly kind: "not" | "negate"; readonly operand: Syntax }
      /** `a + b - c` is flat, so that only nesting makes a tree deep. */
      | { readonly kind: "chain"; readonly first: Syntax; readonly links: readonly Link[] }
      | { readonly kind: "compare"; readonly operator: Comparison; readonly left: Syntax; readonly right: Syntax }
      | { readonly kind: "in"; readonly operand: Syntax; readonly items: readonly Syntax[] }
      | { readonly kind: "choice"; readonly condition: Syntax; readonly ifTrue: Syntax; readonly ifFalse: Syntax }
    ));

/** `function(arguments) when condition` */
export interface MeasureSyntax {
  readonly call: Call;
  readonly when: Syntax | undefined;
}

/** A mistake in an expression. Whoever has the text catches it, and shows the place. */
export class Slip {
  constructor(
    readonly at: number,
    readonly problem: string,
    /** The name, if the slip is that no column has it. */
    readonly absent?: string,
  ) {}
}
