import type { Command } from "../command.js";
import { operatorsFlag } from "../flags.js";
import { print } from "../io/byte-file.js";

/** It explains the other commands, so their table gives it `helpOn`. */
export const helpCommand = (helpOn: (topic: string | undefined) => string): Command => ({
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
});
