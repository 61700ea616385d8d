// What a built package declares to TypeScript: each entry point's exports, with their members and options.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { ModifierFlags } from "typescript/ast";
import { API, ModuleKind, SignatureKind, SymbolFlags } from "typescript/sync";

const HIDDEN = ModifierFlags.Private | ModifierFlags.Protected;

/** Leaves out what a type inherits from the language or from another package, and members that have no plain name. */
function isPublic({ name, declarations }) {
  const isOurs = (node) => !node.path.includes("/node_modules/") && node.path.includes("/dist/");
  if (/^(__@|__#|#)/.test(name) || declarations.length === 0) return false;
  return declarations.every((node) => isOurs(node) && !(node.resolve().modifierFlags & HIDDEN));
}

function factsOf(checker, exported) {
  const symbol = exported.flags & SymbolFlags.Alias ? checker.getAliasedSymbol(exported) : exported;
  const members = (type) => checker.getPropertiesOfType(checker.getNonNullableType(type)).filter(isPublic);
  const options = (label, type) =>
    [SignatureKind.Call, SignatureKind.Construct]
      .flatMap((kind) => checker.getSignaturesOfType(type, kind))
      .flatMap((signature) =>
        signature.getParameters().map((parameter, at) => [checker.getTypeOfSymbol(parameter), at]),
      )
      .flatMap(([argument, at]) => [
        `${label}(${at})`,
        ...members(argument).map(({ name }) => `${label}(${at}).${name}`),
      ]);
  const within = (prefix, type) =>
    members(type).flatMap((member) => [
      prefix + member.name,
      ...options(prefix + member.name, checker.getTypeOfSymbol(member)),
    ]);

  const facts = [];
  if (symbol.flags & SymbolFlags.Type) facts.push("type", ...within("#", checker.getDeclaredTypeOfSymbol(symbol)));
  if (symbol.flags & SymbolFlags.Value) {
    const type = checker.getTypeOfSymbol(symbol);
    facts.push("value", ...within(".", type), ...options("", type));
  }
  return facts;
}

/** `#x` is a member of an instance, `.x` of the value itself, `(0)` a first argument, and `(0).x` an option in that. */
export function declaredSurface(root) {
  const { exports } = JSON.parse(readFileSync(join(root, "package.json"), "utf8"));
  const entries = Object.entries(exports).filter(([, { types }]) => types !== undefined);
  const api = new API({ cwd: root });
  try {
    const files = entries.map(([, { types }]) => join(root, types));
    const { checker } = api
      .createProgram(files, { module: ModuleKind.NodeNext, strict: true, types: ["node"] })
      .getProject();
    return [
      ["entry points", Object.keys(exports)],
      ...entries.flatMap(([entry], at) =>
        checker
          .getExportsOfModule(checker.getSymbolOfSourceFile(files[at]))
          .map((symbol) => [`${join("fe-stream", entry)} ${symbol.name}`, factsOf(checker, symbol)]),
      ),
    ];
  } finally {
    api.close();
  }
}
