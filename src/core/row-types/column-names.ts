// The names of a row type's columns, matched as they are at run time.

type Without<Text extends string, Mark extends string> = Text extends `${infer Head}${Mark}${infer Tail}`
  ? `${Head}${Without<Tail, Mark>}`
  : Text;

/** `foldColumn`, for types: case, spaces and `_` do not count. */
export type Folded<Name extends string> = Lowercase<Without<Without<Name, "_">, " ">>;

/** The literals among some strings. A `string` could be any name, so it is not checked. */
export type Literal<Text> = Text extends string ? (Record<never, never> extends Record<Text, 0> ? never : Text) : never;

/** The items of an option that takes one value or a list. */
export type Items<Value> = Value extends readonly (infer Item)[] ? Item : Value;

/** What is one column, whatever it holds. The fields of any other object are columns of their own. */
export type Cell = string | number | boolean | bigint | Date | readonly unknown[] | null | undefined;

/** Through `infer`, so that TypeScript 5 does not unfold a recursive type in search of its constraint. */
type Strings<Names> = [Names] extends [infer Known extends string] ? Known : never;

/** Below this, any name is taken. It also ends the walk through a recursive type. */
type MaxDepth = 3;

type FieldPaths<Name extends string, Value, Above extends unknown[]> = Value extends Cell
  ? Name
  : Name | `${Name}.${Above["length"] extends MaxDepth ? string : Strings<Paths<Value, [...Above, Name]>>}`;

/** Each column's name, such as `request.latency`, and each parent's. It is `string` for a type that names no field. */
export type Paths<Row, Above extends unknown[] = []> = Row extends unknown
  ? [keyof Row] extends [never]
    ? string
    : Strings<
        { [Key in keyof Row]-?: Key extends string | number ? FieldPaths<`${Key}`, Row[Key], Above> : never }[keyof Row]
      >
  : never;

/** Picking the field last lets any name through while `Row` is still a type parameter. */
export type FoldedPaths<Row> = (Row extends unknown
  ? { names: Strings<Folded<Strings<Paths<Row>>>> }
  : { names: string })["names"];
