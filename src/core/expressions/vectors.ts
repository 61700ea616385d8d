// A faster way through a run of rows, an operator at a time, for the commonest expressions: no number is boxed, and no
// branch depends on the data. The tests hold it to the results of the closures, which take everything else.
import type { StepContext } from "../contract/context.js";
import { BATCH_ROWS } from "../data/batch.js";
import { holdsNumbers, holdsText, TRAITS } from "../data/column-types.js";
import { normalised } from "../input/decoders.js";
import { gapFor } from "./arithmetic.js";
import type { Scope } from "./columns.js";
import { OUTCOMES } from "./comparisons.js";
import type { Link, Syntax } from "./syntax.js";

/** Numbers or booleans, with NaN for a gap. */
export interface Vector {
  readonly values: Readonly<Float64Array>;
  /** Sets the values of the rows from `from` up to `to`. */
  fill(from: number, to: number): void;
  /** It may count a result that is not finite, so it must not be worked out for a row that does not need it. */
  readonly counts: boolean;
}

type Numbers = Readonly<Float64Array>;
type Loop = (result: Float64Array, x: Numbers, y: Numbers, from: number, to: number) => void;

const ARITHMETIC: Partial<Record<Link["operator"], Loop>> = {
  "+": (result, x, y, from, to) => {
    for (let row = from; row < to; row++) result[row] = x[row] + y[row];
  },
  "-": (result, x, y, from, to) => {
    for (let row = from; row < to; row++) result[row] = x[row] - y[row];
  },
  "*": (result, x, y, from, to) => {
    for (let row = from; row < to; row++) result[row] = x[row] * y[row];
  },
  "/": (result, x, y, from, to) => {
    for (let row = from; row < to; row++) result[row] = x[row] / y[row];
  },
};

const LOGIC: Partial<Record<Link["operator"], Loop>> = {
  and: (result, x, y, from, to) => {
    for (let row = from; row < to; row++) {
      const both = x[row] * y[row];
      result[row] = Number.isNaN(both) && (x[row] === 0 || y[row] === 0) ? 0 : both;
    }
  },
  or: (result, x, y, from, to) => {
    for (let row = from; row < to; row++) {
      const either = x[row] + y[row] - x[row] * y[row];
      result[row] = Number.isNaN(either) && (x[row] === 1 || y[row] === 1) ? 1 : either;
    }
  },
  "??": (result, x, y, from, to) => {
    for (let row = from; row < to; row++) result[row] = Number.isNaN(x[row]) ? y[row] : x[row];
  },
};

function given(values: Numbers): Vector {
  return { values, fill: () => {}, counts: false };
}

function constant(x: number): Vector {
  return given(new Float64Array(BATCH_ROWS).fill(x));
}

function combined(left: Vector, right: Vector, loop: Loop, counts = left.counts || right.counts): Vector {
  const values = new Float64Array(BATCH_ROWS);
  const fill = (from: number, to: number): void => {
    left.fill(from, to);
    right.fill(from, to);
    loop(values, left.values, right.values, from, to);
  };
  return { values, fill, counts };
}

function joined(step: StepContext, left: Vector, operator: Link["operator"], right: Vector): Vector | undefined {
  const [arithmetic, logic] = [ARITHMETIC[operator], LOGIC[operator]];
  if (arithmetic === undefined) return logic === undefined || right.counts ? undefined : combined(left, right, logic);
  const checked: Loop = (result, x, y, from, to) => {
    arithmetic(result, x, y, from, to);
    for (let row = from; row < to; row++) if (!Number.isFinite(result[row])) result[row] = gapFor(step, x[row], y[row]);
  };
  return combined(left, right, checked, true);
}

function compared(left: Vector, right: Vector, [below, equal, above]: readonly number[]): Vector {
  return combined(left, right, (result, xs, ys, from, to) => {
    for (let row = from; row < to; row++) {
      const x = xs[row];
      const y = ys[row];
      const outcome = equal + +(x < y) * (below - equal) + +(x > y) * (above - equal);
      result[row] = Number.isNaN(x) || Number.isNaN(y) ? Number.NaN : outcome;
    }
  });
}

function isText(node: Syntax): node is Syntax & { value: string } {
  return node.kind === "literal" && typeof node.value === "string";
}

/** `origin == "ORD"` or `origin != "ORD"`, of a text column of the input. */
function textTest(scope: Scope, { operator, left, right }: Syntax & { kind: "compare" }): Vector | undefined {
  if (left.kind !== "column" || !isText(right) || right.value === "") return undefined;
  const column = scope.lookUp(left);
  const [below, equal, above] = OUTCOMES[operator];
  if (!("store" in column) || column.lineage !== undefined || !holdsText(column.type) || below !== above)
    return undefined;
  const [{ values: texts }] = scope.step.categories([column]);
  const wanted = normalised(right.value);
  // V8 compares two strings by a call, which a look at the first letters mostly saves.
  const initial = wanted.charCodeAt(0);
  const values = new Float64Array(BATCH_ROWS);
  const fill = (from: number, to: number): void => {
    for (let row = from; row < to; row++) {
      const text = texts[row];
      values[row] = text === undefined ? Number.NaN : text.charCodeAt(0) === initial && text === wanted ? equal : below;
    }
  };
  return { values, fill, counts: false };
}

/** Takes a tree whose types have been checked. Undefined if only the closures can work it out. */
export function vectorOf(scope: Scope, node: Syntax): Vector | undefined {
  switch (node.kind) {
    case "literal":
      return typeof node.value === "number" ? constant(node.value) : undefined;
    case "column": {
      const found = scope.lookUp(node);
      if (!holdsNumbers(found.type) || TRAITS[found.type].isTime) return undefined;
      const values = "store" in found ? scope.step.values([found])[0].values : found.vector?.values;
      return values instanceof Float64Array ? given(values) : undefined;
    }
    case "not":
    case "negate": {
      const operand = vectorOf(scope, node.operand);
      return operand && combined(constant(Number(node.kind === "not")), operand, ARITHMETIC["-"] as Loop);
    }
    case "chain":
      return node.links.reduce(
        (left, { operator, operand }) => {
          const right = left && vectorOf(scope, operand);
          return right && joined(scope.step, left, operator, right);
        },
        vectorOf(scope, node.first),
      );
    case "compare": {
      // A numeric column that is compared with text must not be bound as numbers, which would refuse its stray values.
      if (isText(node.left) || isText(node.right)) return textTest(scope, node);
      const [left, right] = [vectorOf(scope, node.left), vectorOf(scope, node.right)];
      return left && right && compared(left, right, OUTCOMES[node.operator]);
    }
    default:
      return undefined;
  }
}
