import * as z from "zod";
import { defineOperator, is, keyOf } from "../../src/core/contract/index.js";
import { Moments } from "../../src/stats/moments/moments.js";
import { scaleColumns, scalerOptions } from "./scaler.js";

interface Constants {
  readonly constant?: number;
  readonly exponent: number;
  readonly clipThreshold: number;
}

type Formula = (x: number, constants: Constants) => number;

/** Each function, and its inverse. */
const METHODS = {
  log: [Math.log, Math.exp],
  log10: [Math.log10, (y) => 10 ** y],
  log1p: [Math.log1p, Math.expm1],
  log_cp: [(x, { constant = 0 }) => Math.log(x + constant), (y, { constant = 0 }) => Math.exp(y) - constant],
  sqrt: [Math.sqrt, (y) => y * y],
  cbrt: [Math.cbrt, (y) => y ** 3],
  square: [(x) => x * x, Math.sqrt],
  power: [(x, { exponent }) => x ** exponent, (y, { exponent }) => Math.sign(y) * Math.abs(y) ** (1 / exponent)],
  reciprocal: [(x) => 1 / x, (y) => 1 / y],
  exp: [(x, { clipThreshold }) => Math.exp(Math.min(x, clipThreshold)), Math.log],
  arcsin: [(x) => Math.asin(Math.sqrt(x)), (y) => Math.sin(y) ** 2],
} satisfies Record<string, [Formula, Formula]>;

export const mathTransformer = defineOperator({
  name: "MathTransformer",
  summary: "Applies a logarithm, a root, a power or another fixed function.",
  notes:
    "`log` is natural, `log_cp` is ln(x + constant) and `arcsin` is arcsin(sqrt(x)). The `auto` constant is found in " +
    "the warm-up: 0 if every value is positive, else 1 minus the least. The inverse of an even power is the positive root.",
  learns: "nothing",
  learnsWith: ({ method, constant }) => (method === "log_cp" && constant === "auto" ? "once" : "nothing"),
  options: {
    ...scalerOptions,
    method: keyOf(METHODS).default("log").describe("The function."),
    constant: z
      .union([z.number(), z.enum(["auto"])])
      .default("auto")
      .describe("What log_cp adds."),
    exponent: z.number().default(0.5).describe("The exponent of power."),
    clipThreshold: z.number().optional().describe("The greatest input that exp takes; more counts as this."),
  },
  onlyWith: { constant: { method: ["log_cp"] }, exponent: { method: ["power"] }, clipThreshold: { method: ["exp"] } },
  example: {
    params: { method: "log10", suffix: "_log" },
    input: ["bytes", "1", "1000", "0", "250"],
    output: ["bytes,bytes_log", "1,0", "1000,3", "0,", "250,2.398"],
  },
  create(step, { method, constant, exponent, clipThreshold = Number.POSITIVE_INFINITY }) {
    const [apply, invert] = METHODS[method];
    const shift = (least: number): number => (constant !== "auto" ? constant : least <= 0 ? 1 - least : 0);
    return scaleColumns<Moments, Constants>(step, {
      summary: () => new Moments(),
      fit: ({ min }) => ({ ...(method === "log_cp" && { constant: shift(min) }), exponent, clipThreshold }),
      form: is.record({
        constant: method === "log_cp" ? is.finite : is.anything,
        exponent: (saved) => saved === exponent,
        clipThreshold: (saved) => saved === clipThreshold,
      }),
      refresh: "never",
      apply,
      invert,
    });
  },
});
