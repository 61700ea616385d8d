import * as z from "zod";
import { DataError } from "../../core/errors.js";
import { Run } from "../../driver/run.js";
import { explain } from "../../report/explanation.js";
import type { Command } from "../command.js";
import { checkFlags, operatorsFlag } from "../flags.js";
import { json } from "../inspect/json.js";
import { rowTypes } from "../inspect/row-types.js";
import { print } from "../io/byte-file.js";
import { inFile } from "../io/documents.js";
import { loadModel } from "../plans.js";
import { textWidth } from "../terminal.js";

const ownFlags = {
  to: z
    .enum(["text", "json", "types"])
    .default("text")
    .describe(
      "Text shortens long lists and rounds numbers; JSON does not. With types, the TypeScript types of its rows.",
    ),
};

export const command: Command = {
  summary: "Shows what a model has learnt, and where its columns come from.",
  usage: "MODEL [--to json|types]",
  flags: { Options: { ...ownFlags, ...operatorsFlag } },
  words: { least: 1, most: 1 },
  examples: [
    "fe-stream explain model.json",
    "fe-stream explain checkpoint.json --to json",
    "fe-stream explain model.json --to types > rows.ts",
  ],
  async run({ flags, operands: [path] }) {
    const { to } = checkFlags(ownFlags, flags);
    const { model, plan } = loadModel(path);
    const { engine } = inFile(path, () => new Run(plan).resume(model));
    if (engine.chain === undefined || engine.fitted === undefined)
      throw new DataError(`${path} is still in its warm-up, and has learnt nothing to explain.`);
    if (to === "types") return print(rowTypes(engine.chain));
    const explanation = explain(engine.chain, plan);
    const { explanationText } = await import("../inspect/text.js");
    await print(to === "json" ? json(explanation) : explanationText(explanation, textWidth()));
  },
};
