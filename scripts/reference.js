// The pages of docs/ that are made from declarations. test/docs compares them with the files, and `npm run docs` writes them.
import { otherLibraries } from "../operators/equivalents/index.js";
import { families } from "../operators/index.js";
import { COMMANDS, DEFAULT_COMMAND } from "../src/cli/commands/index.js";
import { EXAMPLES, expressionSections, INTRODUCTION } from "../src/cli/help/expressions.js";
import { commandLine, exampleArguments, explainOption, optionFacts, typedStep } from "../src/cli/help/options.js";
import { learningOf } from "../src/cli/help/pages.js";
import { kebabCase } from "../src/core/names.js";
import { equivalentsIn } from "../src/core/spec/equivalents.js";
import { settingsSchema } from "../src/core/spec/settings.js";
import * as library from "../src/index.js";

const MARK = "<!-- Made by `npm run docs` from the declarations in the source. -->";

const TITLES = {
  cleaning: "Cleaning",
  missing: "Missing data",
  encoding: "Encoding categories",
  scaling: "Scaling",
  creation: "Creating features",
  text: "Text",
  vectors: "Vectors from text and lists",
  logs: "Logs",
  windows: "Windows and drift",
  tables: "Tables",
  binning: "Binning",
  outliers: "Outliers",
  regression: "Regression",
  selection: "Selecting columns",
  reduction: "Projections",
  sampling: "Splitting and rebalancing",
  inspection: "Inspection",
};

const page = (...blocks) => `${[MARK, ...blocks].filter(Boolean).join("\n\n")}\n`;
const code = (text) => `\`${text}\``;

function table(head, rows) {
  const line = (cells) => `| ${cells.map((cell) => cell.replaceAll("|", "\\|")).join(" | ")} |`;
  return [head, head.map(() => "---"), ...rows].map(line).join("\n");
}

const functionName = (definition) => Object.entries(library).find(([, value]) => value.definition === definition)[0];
const sameOption = (a, b) => a.name === b.name && explainOption(a) === explainOption(b);
const optionTable = (options) =>
  table(
    ["option", "meaning"],
    options.map((facts) => [code(facts.name), explainOption(facts)]),
  );

function operatorSection(definition, shared) {
  const { name, summary, notes, example } = definition;
  const options = optionFacts(definition.options);
  const own = options.filter((facts) => !shared.some((common) => sameOption(common, facts)));
  const common = options.filter((facts) => !own.includes(facts)).map((facts) => code(facts.name));
  const run = commandLine(["--precision", "3", ...exampleArguments(definition, settingsSchema.shape)]);
  return [
    `## ${name}`,
    `${code(kebabCase(name))}, ${code(`${functionName(definition)}()`)}. ${summary} ${learningOf(definition)}`,
    notes,
    own.length > 0 && optionTable(own),
    common.length > 0 && `[Shared options](#shared-options): ${common.join(", ")}.`,
    ["```console", "$ cat data.csv", ...example.input, `$ ${run} < data.csv`, ...example.output, "```"].join("\n"),
  ];
}

function familyPage(family, operators) {
  const all = operators.flatMap(({ options }) => optionFacts(options));
  const uses = (facts) => all.filter((other) => sameOption(other, facts)).length;
  const commonest = (name) => all.filter((facts) => facts.name === name).sort((a, b) => uses(b) - uses(a))[0];
  const shared = [...new Set(all.map(({ name }) => name))].map(commonest).filter((facts) => uses(facts) >= 3);
  return page(
    `# ${TITLES[family]}`,
    "[The rules for all operators](README.md) apply here.",
    table(
      ["operator", "learns", "does"],
      operators.map(({ name, learns, summary }) => [`[${name}](#${name.toLowerCase()})`, learns, summary]),
    ),
    ...(shared.length > 0 ? ["## Shared options", optionTable(shared)] : []),
    ...operators.flatMap((definition) => operatorSection(definition, shared)),
  );
}

function flagsPage() {
  const seen = new Map();
  const sections = [];
  for (const [name, { summary, usage, flags }] of [["", DEFAULT_COMMAND], ...COMMANDS]) {
    const title = `fe-stream ${name}`.trim();
    const options = Object.values(flags).flatMap((shape) => optionFacts(shape));
    const key = (facts) => `${facts.flag} ${explainOption(facts)}`;
    const known = options
      .filter((facts) => seen.has(key(facts)))
      .map(({ name: option }) => code(`--${kebabCase(option)}`));
    const own = options.filter((facts) => !seen.has(key(facts)));
    for (const facts of own) seen.set(key(facts), title);
    sections.push(
      `## ${title}`,
      `${code(`${title} ${usage}`)}\n\n${summary}`,
      own.length > 0 &&
        table(
          ["flag", "meaning"],
          own.map((facts) => [code(facts.flag), explainOption(facts)]),
        ),
      known.length > 0 && `As above: ${known.join(", ")}.`,
    );
  }
  return page(
    "# Every flag",
    "[The command](command.md) explains how they are typed and how they work together.",
    ...sections,
  );
}

const EQUIVALENTS_INTRODUCTION = `Each row gives the step that takes the place of a transformer, as it is typed at the command.
\`fe-stream help KBinsDiscretizer\` shows the rows for one name, and a step with such a name is answered with ours.

Four things hold throughout:

- Theirs are fitted on the whole table, River's aside. So are ours under \`fe-stream fit\` or \`--warmup all\`; otherwise they
  fit on the warm-up and go on learning.
- Memory is bounded. Quantiles are exact up to 10,000 distinct values, and an operator that learns from a sample sees
  \`sampleSize\` rows; a fit on the whole input says so when that leaves some out.
- An option that only picks a solver or a number of threads, such as \`solver\`, \`algorithm\` or \`n_jobs\`, has no twin.
- Target, WoE and tree encoders transform the rows that they were fitted on from the other folds. New rows get the plain result.

The last column has the differences in result that are known. Defaults and the names of new columns may differ where it
is empty, too. Numbers are compared for the calls that the cases in
[test/conformance](../test/conformance/cases) name as their \`reference\`; the other rows go by each library's source and manual.`;

function equivalentsPage() {
  const familyOf = (operator) => [...families].find(([, members]) => members.some(({ name }) => name === operator))[0];
  const row = ({ theirs, ours, params, difference = "" }) => [
    code(theirs),
    `[${code(typedStep(ours, params))}](operators/${familyOf(ours)}.md#${ours.toLowerCase()})`,
    difference,
  ];
  return page(
    "# Coming from another library",
    otherLibraries.map(({ name }) => `[${name}](#${name.toLowerCase()})`).join(" · "),
    EQUIVALENTS_INTRODUCTION,
    ...otherLibraries.flatMap((other) => [
      `## ${other.name}`,
      other.notes,
      table(["theirs", "ours", "difference"], equivalentsIn(other).map(row)),
    ]),
  );
}

function expressionsPage() {
  const literal = (text) => (text.includes("`") ? `\`\` ${text} \`\`` : code(text));
  const row = ([term, meaning]) => [literal(term), meaning.replaceAll("\\", "\\\\")];
  return page(
    "# Expressions",
    INTRODUCTION,
    ["```sh", ...EXAMPLES, "```"].join("\n"),
    ...expressionSections().flatMap(({ heading, text, terms }) => [
      `## ${heading}`,
      text,
      terms && table(["written", "meaning"], terms.map(row)),
    ]),
  );
}

/** Each page's path under docs/, and its text. */
export function referencePages() {
  return [
    ...Array.from(families, ([family, operators]) => [`operators/${family}.md`, familyPage(family, operators)]),
    ["expressions.md", expressionsPage()],
    ["flags.md", flagsPage()],
    ["from-other-libraries.md", equivalentsPage()],
  ];
}
