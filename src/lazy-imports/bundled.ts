import * as countries from "i18n-iso-countries";
import english from "i18n-iso-countries/langs/en.json" with { type: "json" };
import jStat from "jstat";
import * as matrix from "ml-matrix";
import type { Packages } from "./packages.js";

/** Loads a package that the bundle leaves to the page. */
async function fromImportMap<Module>(name: string): Promise<Module> {
  try {
    return await import(/* @vite-ignore */ /* webpackIgnore: true */ name);
  } catch (cause) {
    throw new Error(`these options need the package ${name}. Serve it, and name it in the page's import map.`, {
      cause,
    });
  }
}

export const packages: Packages = {
  countries() {
    // The package registers its languages by itself only in Node.
    countries.registerLocale(english);
    return countries;
  },
  distributions: () => jStat,
  matrix: () => matrix,
  // It names Node's own modules, which stops a bundler, and looks for 3.5 MB of WebAssembly beside its own file.
  solver: () => fromImportMap("highs"),
};
