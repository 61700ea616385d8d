// `fe-stream help expressions` and docs/expressions.md are both made from this.
import { FUNCTIONS } from "../../core/expressions/functions.js";
import { signatureOf } from "../../core/expressions/signatures.js";
import { glossary, indented, page, prose, shellLines } from "./layout.js";

export interface Section {
  readonly heading: string;
  /** Markdown. */
  readonly text?: string;
  /** Code, and what it means. */
  readonly terms?: readonly (readonly [term: string, meaning: string])[];
}

export const INTRODUCTION =
  "One small language sets columns and chooses rows. An expression can reach nothing but the row, so a pipeline file " +
  "that holds one is still only data.";

export const EXAMPLES = [
  `fe-stream derive 'pace = delay / distance' 'late = delay > 15 and origin != "ORD"'`,
  `fe-stream filter --when 'status >= 500 or startsWith(path, "/admin")'`,
  `fe-stream --key user --time at rolling --window 1h 'fails = rows() when status == "failed"' 'spent = sum(amount)'`,
];

const LANGUAGE: readonly Section[] = [
  {
    heading: "Where they go",
    text: `- Derive's \`expressions\` set columns in order, so a later one may use an earlier. A name that exists is replaced in place.
- Filter's \`when\` keeps the rows for which it is true.
- The \`when\` of a step that keeps history lets only such rows into it. Every row still gets its columns.
- The \`measures\` of Rolling, Expanding and Aggregate name a function of a window's rows.

At the command, each \`'name = expression'\` is one word, in quotes. A pipeline file has a list of the same, or a mapping from
names to expressions. Only a list is sure to keep its order: some tools sort keys, and JavaScript puts a key such as "1" first.`,
  },
  {
    heading: "Values",
    terms: [
      ["12.5, 1e6", "Numbers."],
      [
        `"text", 'text'`,
        'Text, with the escapes \\" \\\' \\\\ \\n \\r \\t and \\u00e9. Any other backslash stays, as in "\\d+".',
      ],
      ["true, false", "Booleans."],
      ["null", "A gap."],
      ["90s, 1h30m, 7d", "Durations, which are numbers of seconds. The units are ms, s, m, h, d and w."],
      ["amount, request.ms", "Columns, also nested ones."],
      ["`unit price`", "A column whose name has other characters, starts with a digit, or is a word of the language."],
    ],
  },
  {
    heading: "Operators",
    text: "The loosest come first, so `-2**2` is -4, and `x ?? 0` needs parentheses before it is compared.",
    terms: [
      ["c ? a : b", "a if c is true, and otherwise b."],
      ["a ?? b", "a, or b if a is a gap."],
      ["or, ||", "Either is true."],
      ["and, &&", "Both are true."],
      ["not, !", "The opposite."],
      ["== != < <= > >=", "Comparisons, as are x in [a, b] and x not in [a, b]. Text is ordered by code point."],
      ["+ -", "Sum and difference."],
      ["* / %", "Product, quotient and remainder. The remainder has the divisor's sign: -1 % 24 is 23."],
      ["-x", "The negative."],
      ["**", "Power."],
    ],
  },
  {
    heading: "Gaps",
    text: `Gaps spread as in SQL: \`null > 1\` is a gap, \`false and null\` is false, and \`true or null\` is true. A function of a gap
is a gap. A condition that is a gap is not met. \`x ?? 0\` fills a gap and \`isMissing(x)\` tests for one; \`x == null\` is refused.
A result that is not finite, such as \`1 / 0\`, is a gap, and is counted in the run's summary.`,
  },
  {
    heading: "Types",
    text: `Types are checked when the warm-up ends, before any row is written.

- A comparison gives a boolean, which counts as 1 or 0 in arithmetic. A number is no condition: write \`flag != 0\`.
- A time minus a time is seconds, and a time plus seconds is a time. A time compares with text that spells one: \`at >= "2024-03-01"\`.
- Text against a number is an error, except that a column compared with quoted text is compared as it was written: \`version == "3.10"\`.
- A column that had only gaps in the warm-up takes the type that its use asks for. \`--types\` declares one.`,
  },
  {
    heading: "Measures",
    text: `A measure is \`name = function(expression)\`, and then perhaps \`when condition\`. It leaves out the rows whose value is a gap,
and those that fail the condition. With several windows, its columns are \`{name}_{window}\`.`,
    terms: [
      ["rows()", "The number of rows."],
      ["count, distinct", "The number of values, and of different ones, of any type."],
      ["sum, mean", "Of numbers or booleans: mean(status >= 500) is an error rate."],
      ["var, std", "Of a sample. Expanding and Aggregate also have skew and kurtosis."],
      ["min, max", "Of numbers or times."],
      ["median, p95, p99.9", "Any percentile."],
      ["first, last, mode", "One of the values, of any type. Of equally frequent ones, mode takes the least."],
      ["entropy", "Of the values' frequencies, in nats."],
      ["corr(y, x)", "Pearson's correlation."],
      ["slope(y, x)", "Of the least-squares line. A time counts in seconds."],
    ],
  },
  {
    heading: "Slips",
    text: `A slip stops the run before any row is written, with exit code 2 and a caret under the place. An expression may be
nested 100 deep, and be 64 KiB long.`,
  },
];

const NOTES: Readonly<Record<string, string>> = {
  Text: "A pattern is a JavaScript regular expression in quotes.",
  Time: 'These are in UTC, unless a zone is given: `hour(at, "Europe/Paris")`. They also take a column of epoch numbers.',
};

export function expressionSections(): Section[] {
  const functions = Object.entries(FUNCTIONS).map(([group, members]) => ({
    heading: group === "Others" ? "Other functions" : `Functions of ${group.toLowerCase()}`,
    ...(group in NOTES && { text: NOTES[group] }),
    terms: Object.entries(members).map(([name, member]) => [signatureOf(name, member), member.about] as const),
  }));
  return [...LANGUAGE, ...functions];
}

export function expressionsPage(width: number): string {
  const sections = expressionSections().map(({ heading, text = "", terms }) => [
    `${heading}:`,
    ...indented(prose(text, width - 2).filter(Boolean)),
    ...(terms === undefined ? [] : glossary(terms, width, 22)),
  ]);
  const examples = indented(EXAMPLES.flatMap((example) => shellLines(example, width - 2)));
  return page(prose(INTRODUCTION, width), ["Examples:", ...examples], ...sections);
}
