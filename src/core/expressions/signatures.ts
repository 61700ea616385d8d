// What can be checked of a call without knowing the columns.
import { messageOf, quote } from "../errors.js";
import { nearest } from "../names.js";
import { Pattern, patternProblem } from "../patterns/pattern.js";
import { TimeZone } from "../time/zone.js";
import { FUNCTIONS, type LanguageFunction, type Parameter } from "./functions.js";
import { parseNetwork } from "./networks.js";
import { type Call, Slip, type Syntax } from "./syntax.js";

function zoneOf(name: string): TimeZone {
  try {
    return new TimeZone(name);
  } catch {
    throw new RangeError("expected a time zone such as UTC, Europe/Paris or +05:30");
  }
}

/** How quoted text is compiled, for the parameters that take nothing else. Each throws what is wrong with it. */
const CONSTANTS: Partial<Record<Parameter, (text: string) => object>> = {
  pattern(text) {
    const problem = patternProblem(text);
    if (problem !== undefined) throw new RangeError(problem);
    return new Pattern(text);
  },
  zone: zoneOf,
  network(text) {
    const network = parseNetwork(text);
    if (network === undefined) throw new RangeError("expected a network such as 10.0.0.0/8 or fc00::/7");
    return network;
  },
};

/** `round(x, digits?)` */
export function signatureOf(name: string, { takes }: LanguageFunction): string {
  return `${name}(${Object.keys(takes).join(", ")})`;
}

export function functionOf({ name, at }: Call): LanguageFunction {
  const groups = Object.values(FUNCTIONS);
  const found = groups.find((group) => Object.hasOwn(group, name))?.[name];
  if (found !== undefined) return found;
  const meant = nearest(name, groups.flatMap(Object.keys));
  const advice = meant === undefined ? "`fe-stream help expressions` lists them." : `Did you mean ${quote(meant)}?`;
  throw new Slip(at, `no function ${quote(name)}. ${advice}`);
}

export function parameterAt({ takes }: LanguageFunction, index: number): Parameter {
  const parameters = Object.values(takes);
  return parameters[Math.min(index, parameters.length - 1)];
}

/** The compiled argument, if the parameter is one that takes only quoted text. */
export function constantFor(parameter: Parameter, operand: Syntax): object | undefined {
  const compile = CONSTANTS[parameter];
  if (compile === undefined) return undefined;
  if (operand.kind !== "literal" || typeof operand.value !== "string")
    throw new Slip(operand.at, `expected a ${parameter} in quotes.`);
  try {
    return compile(operand.value);
  } catch (error) {
    throw new Slip(operand.at, `${messageOf(error)}.`);
  }
}

export function checkCall(call: Call): Call {
  const { name, at, operands } = call;
  const definition = functionOf(call);
  const names = Object.keys(definition.takes);
  const least = names.filter((parameter) => !parameter.endsWith("?")).length;
  const extra = names.some((parameter) => parameter.endsWith("...")) ? undefined : operands[names.length];
  if (operands.length < least || extra !== undefined)
    throw new Slip(extra?.at ?? at, `too ${extra ? "many" : "few"} arguments for ${signatureOf(name, definition)}.`);
  for (const [i, operand] of operands.entries()) constantFor(parameterAt(definition, i), operand);
  return call;
}
