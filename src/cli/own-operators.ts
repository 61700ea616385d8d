// `--operators FILE`. This is the only way in which the command loads a user's code: no pipeline file or model names any.
import { statSync } from "node:fs";
import { resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { getEnvironmentData, setEnvironmentData } from "node:worker_threads";
import { registry } from "../../operators/index.js";
import { DataError, messageOf, PipelineError, quote } from "../core/errors.js";
import { foldName } from "../core/names.js";
import type { Registered } from "../core/spec/registry.js";
import { nodeModule } from "../lazy-imports/packages.js";
import { willRead } from "./io/overwriting.js";

/** The bundle is a script, which has no `import()` of its own. */
declare const launcherImport: (name: string) => Promise<unknown>;

const FOR_WORKERS = "fe-stream operators";

/** The files that `--operators` names. They are needed before the other words can be parsed. */
export function operatorFilesIn(args: readonly string[]): string[] {
  return args.flatMap((word, at) => {
    const [, name = "", value = args[at + 1]] = /^--([^=]+)(?:=(.*))?$/s.exec(word) ?? [];
    return foldName(name) === "operators" && value !== undefined ? [value] : [];
  });
}

/** The command is a bundle, so the errors that a module takes from the library are of other classes than its own. */
function recogniseLibraryErrors(): void {
  const isInstance = Function.prototype[Symbol.hasInstance];
  const kinds = [
    { type: PipelineError, names: ["PipelineError"] },
    { type: DataError, names: ["DataError", "RowError"] },
  ];
  for (const { type, names } of kinds) {
    Object.defineProperty(type, Symbol.hasInstance, {
      value(this: unknown, error: unknown): boolean {
        return isInstance.call(this, error) || (this === type && error instanceof Error && names.includes(error.name));
      },
    });
  }
}

function hasLibrary(path: string): boolean {
  try {
    return nodeModule().createRequire(path).resolve("fe-stream/package.json") !== "";
  } catch {
    return false;
  }
}

/** Lets a module that has no fe-stream installed beside it, as under npx or a global install, import the command's. */
function lendToImports(): void {
  const hooks = `export const resolve = (name, context, next) =>
    next(name, /^fe-stream($|[/])/.test(name) ? { ...context, parentURL: ${JSON.stringify(import.meta.url)} } : context);`;
  nodeModule().register?.(`data:text/javascript,${encodeURIComponent(hooks)}`);
}

/** Those hooks do not reach `require`, which in an older Node cannot load an ES module at all. */
async function lendToRequire(): Promise<void> {
  const library = await launcherImport("fe-stream");
  const { prototype } = nodeModule().Module;
  const asBefore = prototype.require;
  prototype.require = function (this: unknown, name: string): unknown {
    return name === "fe-stream" ? library : asBefore.call(this, name);
  } as NodeJS.Require;
}

function isOperator(value: unknown): value is Registered {
  return typeof value === "function" && typeof (value as Partial<Registered>).definition?.create === "function";
}

/** Its named exports, and its default one, which may also be a list or an object of them, as that of CommonJS is. */
function operatorsOf(exported: unknown, depth: number = 3): Registered[] {
  if (isOperator(exported)) return [exported];
  if (typeof exported !== "object" || exported === null || depth === 0) return [];
  return Object.values(exported).flatMap((value) => operatorsOf(value, depth - 1));
}

async function load(file: string): Promise<Registered[]> {
  willRead(file, "a module of operators");
  let operators: Registered[];
  try {
    if (!statSync(file, { throwIfNoEntry: false })?.isFile()) throw new Error("there is no such file");
    operators = operatorsOf(await launcherImport(pathToFileURL(file).href));
  } catch (error) {
    if (process.env.FE_STREAM_DEBUG) console.error(error);
    throw new PipelineError(`cannot load the operators in ${file}: ${messageOf(error).split("\n")[0]}.`);
  }
  if (operators.length === 0)
    throw new PipelineError(`${file} exports no operator. Export what defineOperator returns.`);
  return operators;
}

/** Adds the operators of these modules to those that the command knows. Call it once. */
export async function loadOperators(files: readonly string[]): Promise<void> {
  if (files.length === 0) return;
  const paths = files.map((file) => resolve(file));
  setEnvironmentData(FOR_WORKERS, paths);
  recogniseLibraryErrors();
  const isInstalled = paths.every(hasLibrary);
  if (!isInstalled) lendToImports();
  if (!isInstalled || !Reflect.get(process.features, "require_module")) await lendToRequire();
  const byName = new Map<string, Registered>();
  for (const file of files) {
    for (const operator of await load(file)) {
      const { name } = operator.definition;
      if ((byName.get(foldName(name)) ?? operator) !== operator)
        throw new PipelineError(`${file} has a second operator named ${quote(name)}. Rename one of them.`);
      byName.set(foldName(name), operator);
    }
  }
  registry.adopt([...byName.values()]);
}

/** In a worker thread, loads what the main thread has. */
export function inheritOperators(): Promise<void> {
  return loadOperators((getEnvironmentData(FOR_WORKERS) as string[] | undefined) ?? []);
}
