import type { Command } from "../command.js";
import { operatorsFlag } from "../flags.js";
import { helpOn } from "../help/topics.js";
import { print } from "../io/byte-file.js";

export const command: Command = {
  summary: "Explains an operator, a command or the language of expressions.",
  usage: "[OPERATOR, COMMAND or expressions]",
  flags: { Options: operatorsFlag },
  words: { least: 0, most: 1 },
  examples: [
    "fe-stream help standard-scaler",
    "fe-stream help fit",
    "fe-stream help expressions",
    "fe-stream help KBinsDiscretizer",
  ],
  run: async ({ operands: [topic] }) => print(helpOn(topic)),
};
