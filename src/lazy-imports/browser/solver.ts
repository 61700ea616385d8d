import type { StartSolver } from "../package-types.js";
import type * as packages from "../packages.js";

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

/** HiGHS names Node's own modules, which stops a bundler, and looks for 3.5 MB of WebAssembly beside its own file. */
export const solver: typeof packages.solver = () => async (options) =>
  (await fromImportMap<{ default: StartSolver }>("highs")).default(options);
