// Writes each operator's declaration into its .d.ts file as doc comments, which editors show on hover.
import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";

/** An exported constant, as the compiler prints it: all the lines of its type but the last are indented. */
const CONSTANT = /^export declare const (\w+): .*(?:\n(?: .*|\}.*))*/gm;
const OPTION = /^ {4}(\w+):/gm;

function comment(text, indent = "") {
  const lines = text.replaceAll("*/", "*\\/").split("\n");
  return `${["/**", ...lines.map((line) => ` * ${line}`.trimEnd()), " */"].map((line) => indent + line).join("\n")}\n`;
}

function withComments(declaration, { summary, notes }, options) {
  const list = [...options].map(([name, meaning]) => `- \`${name}\`: ${meaning}`).join("\n");
  const commented = declaration.replace(OPTION, (line, name) =>
    options.has(name) ? comment(options.get(name), "    ") + line : line,
  );
  return comment([summary, notes, list].filter(Boolean).join("\n\n")) + commented;
}

/** `dist` must still hold the command's modules, whose help has the words for an option. */
export async function commentOperators(dist) {
  const load = (path) => import(pathToFileURL(join(dist, path)));
  const { explainOption, optionFacts } = await load("src/cli/help/options.js");
  const files = readdirSync(join(dist, "operators"), { recursive: true }).filter((file) => file.endsWith(".d.ts"));
  for (const file of files.map((name) => join("operators", name))) {
    const exported = await load(file.replace(/\.d\.ts$/, ".js"));
    const text = readFileSync(join(dist, file), "utf8").replace(CONSTANT, (declaration, name) => {
      const definition = exported[name]?.definition;
      if (definition === undefined) return declaration;
      const options = optionFacts(definition.options).map((facts) => [facts.name, explainOption(facts)]);
      return withComments(declaration, definition, new Map(options));
    });
    writeFileSync(join(dist, file), text);
  }
}
