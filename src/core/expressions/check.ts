import type { ColumnType, Value } from "../data/column.js";
import { isUntyped } from "../data/column-types.js";
import { arithmetic, negated } from "./arithmetic.js";
import { call } from "./calls.js";
import type { Scope } from "./columns.js";
import { comparison, membership } from "./comparisons.js";
import { choice, connective, fallback, negation } from "./logic.js";
import type { Link, Syntax } from "./syntax.js";
import { literal, type Term, type ValueReader } from "./term.js";

/** How many links of a chain may call one another. */
const MOST_LINKS = 16;

function join(scope: Scope, left: Term, { at, operator, operand }: Link): Term {
  const right = check(scope, operand);
  if (operator === "??") return fallback(at, left, right);
  if (operator === "and" || operator === "or") return connective(at, operator, left, right);
  return arithmetic(scope.step, at, operator, left, right);
}

/** A long chain is worked out a stretch at a time, each from the result of the last, so that it cannot fill the stack. */
function chain(scope: Scope, first: Term, links: readonly Link[]): Term {
  const stretches: Term[] = [];
  let carried: Value;
  let term = first;
  for (const [i, link] of links.entries()) {
    if (i > 0 && i % MOST_LINKS === 0) {
      stretches.push(term);
      term = { type: term.type, at: term.at, read: () => () => carried };
    }
    term = join(scope, term, link);
  }
  if (stretches.length === 0) return term;
  const read = (as: ColumnType): ValueReader => {
    const readers = [...stretches, term].map((part) => part.read(isUntyped(part.type) ? as : part.type));
    return (row) => {
      for (let i = 0; i < readers.length; i++) carried = readers[i](row);
      return carried;
    };
  };
  return { type: term.type, at: term.at, read };
}

/** Gives a tree its types, or throws a Slip. */
export function check(scope: Scope, node: Syntax): Term {
  const { step } = scope;
  const { at } = node;
  const checked = (operand: Syntax): Term => check(scope, operand);
  switch (node.kind) {
    case "literal":
      return literal(at, node.type, node.value);
    case "column":
      return scope.resolve(node);
    case "not":
      return negation(at, checked(node.operand));
    case "negate":
      return negated(at, checked(node.operand));
    case "chain":
      return chain(scope, checked(node.first), node.links);
    case "compare":
      return comparison(step, at, node.operator, checked(node.left), checked(node.right));
    case "in":
      return membership(step, at, checked(node.operand), node.items.map(checked));
    case "choice":
      return choice(at, checked(node.condition), checked(node.ifTrue), checked(node.ifFalse));
    case "call":
      return call(step, node, node.operands.map(checked));
  }
}
