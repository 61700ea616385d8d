import { registry } from "../../../operators/index.js";
import { mergeSnapshots } from "../../core/saved/merge.js";
import { planOf } from "../../core/saved/save-and-load.js";
import { prepare } from "../../core/spec/plan.js";
import type { Command } from "../command.js";
import { checkFlags, file, operatorsFlag } from "../flags.js";
import { checkWritable, readModel, writeDocument } from "../io/documents.js";
import { findTablesOfModel, nameTablesFrom } from "../tables.js";
import { say } from "../terminal.js";

const ownFlags = { out: file.describe("The model file to write. Default: standard output.") };

export const command: Command = {
  summary: "Joins models that were fitted on shards.",
  usage: "MODEL... [-o FILE]",
  flags: { Options: { ...ownFlags, ...operatorsFlag } },
  words: { least: 1, most: Number.POSITIVE_INFINITY },
  examples: ["fe-stream merge a.json b.json -o model.json"],
  async run({ flags, operands }) {
    const { out } = checkFlags(ownFlags, flags);
    const shards = operands.map(readModel);
    checkWritable(out);
    const plan = planOf(shards[0], registry);
    findTablesOfModel(plan, operands[0]);
    nameTablesFrom(out, plan.steps);
    await prepare(plan);
    const merged = mergeSnapshots(shards, plan, (message) => say(`warning: ${message}`));
    await writeDocument(out, merged);
  },
};
