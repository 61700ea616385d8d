import { createRequire } from "node:module";

/**
 * Runs `load` with a global `require`, and then puts back what was there. An ES module has no `require` of its own, and
 * neither has a CommonJS package that was bundled into one, which needs it for Node's own modules.
 */
function withRequire<T>(load: () => T): T {
  const before = Object.getOwnPropertyDescriptor(globalThis, "require");
  // A CommonJS bundle has no `import.meta`, and never calls this one.
  const value = (name: string): unknown => createRequire(import.meta.url)(name);
  Object.defineProperty(globalThis, "require", { value, configurable: true, writable: true });
  try {
    return load();
  } finally {
    if (before === undefined) Reflect.deleteProperty(globalThis, "require");
    else Object.defineProperty(globalThis, "require", before);
  }
}

/** A function that loads a package the first time that it is called. A bundler can follow a plain `require("name")`. */
export function onDemand<T>(load: () => T): () => T {
  let loaded: T | undefined;
  return () => (loaded ??= withRequire(load));
}
