// Expressions as operators use them. Bind them in `create`, where a step binds its columns.
import { withCaret } from "../caret.js";
import type { StepContext } from "../contract/context.js";
import type { Column, ColumnType } from "../data/column.js";
import { holdsNumbers } from "../data/column-types.js";
import { messageOf, quote } from "../errors.js";
import { MissingColumn } from "../input/match-columns.js";
import { check } from "./check.js";
import { type Local, Scope } from "./columns.js";
import type { NamedExpression } from "./options.js";
import { parse, parseMeasure } from "./parser.js";
import { Slip, type Syntax } from "./syntax.js";
import {
  asCondition,
  asNumber,
  comparableTexts,
  type NumberReader,
  numbers,
  type TextReader,
  texts,
  type ValueReader,
  values,
} from "./term.js";
import { type Vector, vectorOf } from "./vectors.js";

/** Each operator of a vector has a buffer, so a long expression gets none. */
const LONGEST_VECTOR = 500;

export interface BoundCondition {
  /** The incoming columns that it reads. */
  readonly columns: readonly Column[];
  /** A condition that is a gap is not met. */
  isMet(row: number): boolean;
}

/** An expression whose types are right. Each method compiles it, and binds its columns: call one, once, in `create`. */
export interface BoundValue {
  /** `empty` if it depends only on columns that have no type yet. */
  readonly type: ColumnType;
  /** The incoming columns that it reads. */
  readonly columns: readonly Column[];
  /** As its own type, for `Output.set`. A gap is undefined. */
  values(): ValueReader;
  /** Booleans are 0 and 1, and a gap is NaN. For text or a time the step fails, saying that `user` needs a number. */
  numbers(user: string): NumberReader;
  /** As text to count or compare, as `StepContext.categories` gives a column. */
  categories(): TextReader;
  /** The step fails, with a caret under this expression. */
  fail(problem: string): never;
}

export interface BoundMeasure {
  readonly name: string;
  /** What it means is up to the caller. */
  readonly function: string;
  /** Measures with the same operands and the same condition have the same subject, however they are spaced. */
  readonly subject: string;
  readonly operands: readonly BoundValue[];
  readonly when: BoundCondition | undefined;
  /** The incoming columns that its operands and its condition read. */
  readonly columns: readonly Column[];
  /** The step fails, with a caret under the function. */
  fail(problem: string): never;
}

/** Does some work on an expression, and makes a slip in it the step's failure. */
type Guard = <Result>(work: () => Result) => Result;

/** The engine treats a missing column apart from other failures, since later rows may bring it. */
function fail(step: StepContext, problem: string, absent: string | undefined): never {
  try {
    return step.fail(problem);
  } catch (error) {
    throw absent === undefined ? error : new MissingColumn(messageOf(error), absent);
  }
}

function guardOf(step: StepContext, source: string | undefined, name?: string): Guard {
  return (work) => {
    try {
      return work();
    } catch (error) {
      if (!(error instanceof Slip)) throw error;
      const problem = name === undefined ? error.problem : `in ${quote(name)}, ${error.problem}`;
      return fail(step, source === undefined ? problem : withCaret(problem, source, error.at), error.absent);
    }
  };
}

function failing(guard: Guard, at: number): (problem: string) => never {
  return (problem) =>
    guard(() => {
      throw new Slip(at, problem);
    });
}

function conditionOf(scope: Scope, tree: Syntax): BoundCondition {
  const truth = numbers(asCondition(check(scope, tree), "a condition"), "boolean");
  return { columns: [...scope.columns.values()], isMet: (row) => truth(row) === 1 };
}

function valueOfTree(scope: Scope, tree: Syntax, guard: Guard): BoundValue {
  const term = check(scope, tree);
  return {
    type: term.type,
    get columns() {
      return [...scope.columns.values()];
    },
    values: () => values(term),
    numbers: (user) => guard(() => numbers(asNumber(term, user))),
    // Without its column, a number is in its shortest form, and not as it was written.
    categories: () =>
      holdsNumbers(term.type) ? texts({ ...term, column: undefined }) : comparableTexts(scope.step, term),
    fail: failing(guard, term.at),
  };
}

/** Takes the text of an `expressionOption`, or a tree that was made from some other notation. */
export function bindCondition(step: StepContext, condition: string | Syntax): BoundCondition {
  const isText = typeof condition === "string";
  const guard = guardOf(step, isText ? condition : undefined);
  return guard(() => conditionOf(new Scope(step), isText ? parse(condition) : condition));
}

/**
 * A name in the expression stands for the last of the `locals` that has it, or else for a column.
 * `vector` compiles it for a kernel's sweep as well, if it is of the kind that can be.
 */
export function bindValue(
  step: StepContext,
  { name, expression }: { readonly name?: string; readonly expression: string },
  locals: readonly Local[] = [],
): BoundValue & { vector(): Vector | undefined } {
  const guard = guardOf(step, expression, name);
  return guard(() => {
    const [scope, tree] = [new Scope(step, locals), parse(expression)];
    const vector = (): Vector | undefined => (expression.length > LONGEST_VECTOR ? undefined : vectorOf(scope, tree));
    return Object.assign(valueOfTree(scope, tree, guard), { vector });
  });
}

/** Takes an item of a `measuresOption`. */
export function bindMeasure(step: StepContext, { name, expression }: NamedExpression): BoundMeasure {
  const guard = guardOf(step, expression, name);
  return guard(() => {
    const { call, when: condition } = parseMeasure(expression);
    const operands = call.operands.map((operand) => valueOfTree(new Scope(step), operand, guard));
    const when = condition && conditionOf(new Scope(step), condition);
    const read = [...operands, ...(when ? [when] : [])].flatMap(({ columns }) => columns);
    const columns = [...new Map(read.map((column) => [column.name, column])).values()];
    const subject = JSON.stringify([call.operands, condition], (key, value) => (key === "at" ? undefined : value));
    return { name, function: call.name, subject, operands, when, columns, fail: failing(guard, call.at) };
  });
}
