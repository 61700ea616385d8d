import { createRequire } from "node:module";
import type { Packages, Solver } from "./packages.js";

const require = createRequire(import.meta.url);

/** A function that loads a package the first time that it is called. */
export function onDemand<T>(name: string): () => T {
  let loaded: T | undefined;
  return () => (loaded ??= require(name) as T);
}

export const packages: Packages = {
  countries: onDemand("i18n-iso-countries"),
  distributions: onDemand("jstat"),
  matrix: onDemand("ml-matrix"),
  solver: async () => (await import("highs")) as unknown as Solver,
};
