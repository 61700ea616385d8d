import type { Highs, InitOptions } from "highs";

/** The part of jStat that is used; the package ships no types. */
export interface Distributions {
  normal: { inv(p: number, mean: number, std: number): number; cdf(x: number, mean: number, std: number): number };
  chisquare: { inv(p: number, degrees: number): number; cdf(x: number, degrees: number): number };
  gammaln(x: number): number;
  /** The regularised incomplete beta function. */
  ibeta(x: number, a: number, b: number): number;
}

/** Compiles HiGHS and starts it. */
export type StartSolver = (options: InitOptions) => Promise<Highs>;
