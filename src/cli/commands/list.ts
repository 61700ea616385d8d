import { families as builtIn, registry } from "../../../operators/index.js";
import { PipelineError, quote } from "../../core/errors.js";
import { kebabCase, suggest } from "../../core/names.js";
import type { Command } from "../command.js";
import { operatorsFlag } from "../flags.js";
import { glossary, page } from "../help/layout.js";
import { print } from "../io/byte-file.js";
import { isTerminal, textWidth } from "../terminal.js";

export const command: Command = {
  summary: "Lists the operators, by family.",
  usage: "[FAMILY]",
  flags: { Options: operatorsFlag },
  words: { least: 0, most: 1 },
  examples: ["fe-stream list", "fe-stream list encoding", "fe-stream list | grep -i quantile"],
  run({ operands: [only] }) {
    const families = registry.adopted.length === 0 ? builtIn : new Map([...builtIn, ["own", registry.adopted]]);
    if (only !== undefined && !families.has(only)) {
      throw new PipelineError(`no family ${quote(only)}. ${suggest(only, [...families.keys()], "families")}`);
    }
    // In a pipe each operator keeps to one line, for grep.
    const [width, widest] = isTerminal(1) ? [textWidth(), 24] : [Number.POSITIVE_INFINITY, Number.POSITIVE_INFINITY];
    const blocks = [...families]
      .filter(([family]) => only === undefined || family === only)
      .map(([family, operators]) => [
        family,
        ...glossary(
          operators.map(({ name, summary }) => [kebabCase(name), summary]),
          width,
          widest,
        ),
      ]);
    return print(page(...blocks));
  },
};
