import type { Highs, InitOptions } from "highs";
import type * as countries from "i18n-iso-countries";
import type * as matrix from "ml-matrix";

/** The part of jStat that is used; the package ships no types. */
export interface Distributions {
  normal: { inv(p: number, mean: number, std: number): number; cdf(x: number, mean: number, std: number): number };
  chisquare: { inv(p: number, degrees: number): number; cdf(x: number, degrees: number): number };
  gammaln(x: number): number;
  /** The regularised incomplete beta function. */
  ibeta(x: number, a: number, b: number): number;
}

/** The ES module of HiGHS. The package's own types describe only its CommonJS one. */
export interface Solver {
  default(options: InitOptions): Promise<Highs>;
}

/**
 * Packages that few pipelines need, imported as `#libraries`. Node loads each on first use, which
 * keeps them off the start-up; a browser bundle has no synchronous loader and includes them.
 */
export interface Packages {
  countries(): typeof countries;
  distributions(): Distributions;
  matrix(): typeof matrix;
  solver(): Promise<Solver>;
}
