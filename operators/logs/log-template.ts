import {
  count,
  defineOperator,
  type Kernel,
  perColumn,
  type StepContext,
  share,
  type TextColumn,
} from "../../src/core/contract/index.js";
import { Drain, type Template } from "../../src/models/logs/drain.js";
import type { Saveable } from "../../src/stats/saveable.js";
import { textOptions } from "../text/derive.js";
import { featuresOption } from "./features.js";

const TYPES = { template_id: "number", template: "text", template_count: "number", template_new: "number" } as const;
type Feature = keyof typeof TYPES;

function mineColumn(step: StepContext, column: TextColumn, features: readonly Feature[], create: () => Drain): Kernel {
  const drain = step.learnt(column.name, create());
  // The warm-up's rows have all been learnt before they come out. Mining them again gives each the count of its own time.
  const replay = create();
  // Registered without its count of evictions, which are the same ones over again.
  step.history<Saveable<ReturnType<Drain["save"]>>>(column.name, {
    save: () => replay.save(),
    load: (saved) => replay.load(saved),
  });
  /** What the transform found for the row in hand, which `learn` need not look for again. */
  let proposal: Template | undefined;

  const lineAt = (row: number): string | undefined => column.values[row]?.trim() || undefined;
  const replayed = (line: string): Template => {
    const template = replay.propose(line);
    replay.accept(template);
    return { ...template, pattern: (drain.get(template.id) ?? template).pattern };
  };
  return {
    learn(row) {
      const line = lineAt(row);
      if (line === undefined) return;
      if (step.isWarmup(row)) return drain.accept(drain.propose(line));
      drain.accept(proposal ?? drain.propose(line));
      replay.reset();
    },
    bind(out) {
      const outputs = new Map(
        [...new Set(features)].map((name) => [name, out.derive(column, name, { type: TYPES[name] })]),
      );
      const [id, text, total, isNew] = (Object.keys(TYPES) as Feature[]).map((name) => outputs.get(name));
      return (row) => {
        const line = lineAt(row);
        const learns = step.isTraining(row);
        if (line === undefined) proposal = undefined;
        else if (step.isWarmup(row)) proposal = replayed(line);
        else proposal = learns ? drain.propose(line) : drain.match(line);
        id?.set(row, proposal?.id);
        text?.set(row, proposal?.pattern.text);
        total?.set(row, proposal?.count);
        isNew?.set(row, line && Number(learns ? proposal?.count === 1 : proposal === undefined));
      };
    },
    describe: () => ({
      templates: drain.templates.map(({ id, pattern, count }) => ({ id, template: pattern.text, count })),
    }),
  };
}

export const logTemplate = defineOperator({
  name: "LogTemplate",
  summary: "Groups log messages by their template: the text that is left when the values are taken out.",
  notes: `Appends \`{column}_{feature}\`. The method is Drain (He and others, 2017); docs/log-features.md has its rules and figures.

- \`template_id\` counts from 1, and no id is given twice. \`template\` has \`<*>\` for a value or a run of values. It may widen with
  later lines, and keeps its id.
- \`template_count\` is the template's lines so far, this one included, and \`template_new\` is 1 on the first of them.
- Frozen, the counts stand still. A line that fits no template as it stands gets gaps, and \`template_new\` 1.`,
  learns: "sketch",
  mergeable: false,
  options: {
    ...textOptions,
    ...featuresOption(TYPES),
    similarity: share
      .default(0.65)
      .describe("The share of a template's words that must be left when a line widens it."),
    maxTemplates: count
      .default(10_000)
      .describe("The most templates to keep for a column; the least recently used goes."),
  },
  example: {
    params: {},
    input: ["line", "user ann came from 192.0.2.7", "disk /dev/sda1 is 91% full", "user bob came from 192.0.2.9"],
    output: [
      "line,line_template_id,line_template,line_template_count,line_template_new",
      "user ann came from 192.0.2.7,1,user <*> came from <*>,1,1",
      "disk /dev/sda1 is 91% full,2,disk <*> is <*> full,1,1",
      "user bob came from 192.0.2.9,1,user <*> came from <*>,2,0",
    ],
  },
  create: (step, { features, similarity, maxTemplates }) =>
    perColumn(step.texts(), (column) => mineColumn(step, column, features, () => new Drain(similarity, maxTemplates))),
});
