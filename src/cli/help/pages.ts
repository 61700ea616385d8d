import type * as z from "zod";
import type { Learns, OperatorDefinition } from "../../core/contract/operator.js";
import { kebabCase } from "../../core/names.js";
import type { Equivalent } from "../../core/spec/equivalents.js";
import { settingsSchema } from "../../core/spec/settings.js";
import type { Command, Commands } from "../command.js";
import { glossary, indented, page, prose, shellLines, wrap } from "./layout.js";
import { commandLine, exampleArguments, explainOption, optionFacts, typedStep } from "./options.js";

const LEARNING: Record<Learns, string> = {
  nothing: "It learns nothing.",
  sketch: "It learns a bounded summary, and keeps learning after the warm-up.",
  sample: "It learns from a sample, and fits again each time the rows seen have doubled.",
  once: "It learns during the warm-up only.",
  history: "It keeps a history, which moves on with every row, also when frozen.",
};

function flagList(shape: z.ZodRawShape, width: number): string[] {
  return glossary(
    optionFacts(shape).map((facts) => [facts.flag, explainOption(facts).replaceAll("`", "")]),
    width,
    22,
  );
}

function commandList(commands: Commands, width: number): string[] {
  return [
    "Commands:",
    ...glossary(
      Array.from(commands, ([name, { summary }]) => [name, summary]),
      width,
    ),
  ];
}

/** What someone sees who types the bare command. */
export function overview(commands: Commands, width: number): string {
  return page(
    wrap(
      "fe-stream: feature engineering on streams. It fits steps on the first rows, then transforms rows as they come, and keeps learning.",
      width,
    ),
    ["Usage: fe-stream [OPTIONS] STEP [STEP OPTIONS] [then STEP ...]"],
    [
      "Examples:",
      "  cat data.csv | fe-stream simple-imputer then standard-scaler",
      "  tail -F access.log | fe-stream rolling --columns bytes --by client \\",
      "      --window 5m --time time",
      "  fe-stream -i hits.csv --key path --time at aggregate --every 1m 'n = rows()'",
      "  fe-stream fit -i train.csv -o model.json one-hot-encoder --columns city",
      "  fe-stream apply model.json -i new.csv --to ndjson",
    ],
    commandList(commands, width),
    ["fe-stream --help lists the options of a run."],
  );
}

/** `name` is "" for the default command. */
export function commandPage(
  name: string,
  { summary, usage, flags, examples }: Command,
  commands: Commands,
  width: number,
): string {
  const groups = Object.entries(flags).map(([heading, shape]) => [`${heading}:`, ...flagList(shape, width)]);
  return page(
    [`Usage: ${["fe-stream", name, usage].filter(Boolean).join(" ")}`],
    wrap(summary, width),
    ["Examples:", ...indented(examples)],
    name === "" ? commandList(commands, width) : [],
    ...groups,
  );
}

function equivalentLines({ library, theirs, ours, params, difference = "" }: Equivalent, width: number): string[] {
  const step = shellLines(`fe-stream ${typedStep(ours, params)}`, width - 2);
  return [`${theirs} of ${library.name}:`, ...indented([...step, ...prose(difference, width - 2)])];
}

/** The page on a name that only other libraries have. */
export function equivalentsPage(equivalents: readonly Equivalent[], width: number): string {
  const libraries = new Set(equivalents.map(({ library }) => library));
  return page(
    ...equivalents.map((equivalent) => equivalentLines(equivalent, width)),
    ...Array.from(libraries, ({ name, notes }) => prose(`On ${name} in general: ${notes}`, width)),
  );
}

export function learningOf({ learns, mergeable }: OperatorDefinition): string {
  return mergeable === false ? `${LEARNING[learns]} Its models cannot be merged.` : LEARNING[learns];
}

/** `namesakes` are the transformers that have the operator's name in other libraries. */
export function operatorPage(definition: OperatorDefinition, namesakes: readonly Equivalent[], width: number): string {
  const { name, summary, notes = "", options, example } = definition;
  const run = commandLine(["--precision", "3", ...exampleArguments(definition, settingsSchema.shape)]);
  const falseFriends = namesakes.filter(
    ({ ours, library, difference }) => ours !== name || (library.isAccepted && difference),
  );
  return page(
    prose(`${kebabCase(name)}: ${summary} ${learningOf(definition)}`, width),
    prose(notes, width),
    Object.keys(options).length === 0 ? [] : ["Options:", ...flagList(options, width)],
    [
      "Example:",
      ...indented([
        "$ cat data.csv",
        ...example.input,
        ...shellLines(`$ ${run} < data.csv`, width - 2),
        ...example.output,
      ]),
    ],
    falseFriends.length === 0
      ? []
      : ["The same name elsewhere:", ...indented(falseFriends.flatMap((other) => equivalentLines(other, width - 2)))],
  );
}
