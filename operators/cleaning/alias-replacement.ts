import * as z from "zod";
import * as packages from "#lazy";
import { defineOperator, quote, suffixOption, textColumns } from "../../src/core/contract/index.js";
import { BOOLEAN_SPELLINGS } from "../../src/core/data/declared-types.js";
import { rewriteText } from "../text/rewrite.js";

type Alias = readonly [spelling: string, result: string];

function fold(spelling: string): string {
  return spelling
    .normalize("NFC")
    .toLowerCase()
    .replace(/[.\p{White_Space}]/gu, "");
}

/** The ISO 3166 names that the package lacks, and some everyday ones. It gives "Congo" to both Congos. */
const MORE_NAMES: readonly Alias[] = [
  ["Bolivia, Plurinational State of", "BOL"],
  ["Cabo Verde", "CPV"],
  ["Congo", "COG"],
  ["Congo, The Democratic Republic of the", "COD"],
  ["Iran, Islamic Republic of", "IRN"],
  ["Korea, Democratic People's Republic of", "PRK"],
  ["Laos", "LAO"],
  ["Moldova", "MDA"],
  ["Palestine, State of", "PSE"],
  ["Réunion", "REU"],
  ["Saint Helena, Ascension and Tristan da Cunha", "SHN"],
  ["Syria", "SYR"],
  ["Tanzania, United Republic of", "TZA"],
  ["Venezuela, Bolivarian Republic of", "VEN"],
];

function countryAliases(): Alias[] {
  const countries = packages.countries();
  const names = countries.getNames("en", { select: "all" });
  const aliases = Object.entries(countries.getAlpha2Codes()).flatMap(([alpha2, alpha3]) =>
    [alpha2, alpha3, ...names[alpha2]].map((spelling): Alias => [spelling, alpha3]),
  );
  return [...aliases, ...MORE_NAMES];
}

const BUILT_IN = {
  boolean: (): Alias[] => Array.from(BOOLEAN_SPELLINGS, ([spelling, truth]) => [spelling, String(truth)]),
  country: countryAliases,
  custom: (): Alias[] => [],
};

function clashIn(aliases: readonly Alias[]): string | undefined {
  const seen = new Map<string, Alias>();
  for (const [spelling, result] of aliases) {
    const other = seen.get(fold(spelling));
    if (other !== undefined && other[1] !== result)
      return `${quote(other[0])} and ${quote(spelling)} are one spelling, with two results. Keep one of them.`;
    seen.set(fold(spelling), [spelling, result]);
  }
  return undefined;
}

export const aliasReplacement = defineOperator({
  name: "AliasReplacement",
  summary: "Gives the many spellings of a truth value, a country or a thing of your own a single one.",
  notes:
    "Case, dots and spaces do not count. `boolean` writes the text `true` or `false` for the words that Cast knows. " +
    "`country` writes the ISO 3166 alpha-3 code for an English name or a code of two or three letters, as the package " +
    "i18n-iso-countries lists them and the standard spells them; name the columns, since `no` and `can` are codes too. What is not known passes unchanged.",
  learns: "nothing",
  options: {
    ...textColumns,
    ...suffixOption,
    aliasType: z
      .enum(["boolean", "country", "custom"])
      .optional()
      .describe("The table of spellings. Default: custom, if there is a customMap."),
    customMap: z
      .record(z.string(), z.string())
      .optional()
      .describe("Each spelling with its result. It adds to a built-in table, and overrules it."),
  },
  positional: "aliasType",
  validate({ aliasType = "custom", customMap }) {
    if (customMap !== undefined) return clashIn(Object.entries(customMap));
    return aliasType === "custom" ? "give a customMap, or the aliasType boolean or country." : undefined;
  },
  example: {
    params: { columns: ["country"], aliasType: "country" },
    input: ["id,country", "1,U.S.", "2,united states", "3,no", "4,Narnia"],
    output: ["id,country", "1,USA", "2,USA", "3,NOR", "4,Narnia"],
  },
  create(step, { columns, aliasType = "custom", customMap = {} }) {
    const aliases = [...BUILT_IN[aliasType](), ...Object.entries(customMap)];
    const results = new Map(aliases.map(([spelling, result]) => [fold(spelling), result]));
    // A column of answers may have held only 0 and 1 in the warm-up.
    const chosen = step.texts(step.choose(columns === undefined ? "text" : "any"));
    return rewriteText(chosen, (text) => results.get(fold(text)) ?? text);
  },
});
