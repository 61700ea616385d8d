import { holdsText, isUntyped, TRAITS } from "../core/data/column-types.js";
import { type Feature, type Kind, skewness } from "./features.js";
import { Recipe } from "./recipe.js";
import { type ColumnTreatment, codesAsCategories, MOST_ONE_HOT, TREATMENTS } from "./treatments.js";

export const namesOf = (features: readonly Feature[]): string[] => features.map(({ name }) => name);

/** Makes gaps of stray values, and drops what is no number or category. Dates and free text can still give features. */
export function cleanRecipe(features: readonly Feature[]): Recipe {
  const ofKind = (...kinds: Kind[]): Feature[] => features.filter(({ kind }) => kinds.includes(kind));
  const used = ofKind("number", "category", "date", "text");
  let recipe = new Recipe(namesOf(ofKind("number")), namesOf(features.filter(({ role }) => role !== undefined)));
  for (const { name, type, stray } of used) {
    if (stray !== undefined && !holdsText(type)) recipe = recipe.set("read", [name], "Cast", { type });
  }
  // To drop a field that is null where it is not an object would be to drop all that is nested in it.
  const holdsOthers = ({ name, type }: Feature): boolean =>
    isUntyped(type) && used.some((other) => other.name.startsWith(`${name}.`));
  const dropped = ofKind("date", "text", "identifier", "constant", "empty", "excluded").filter((f) => !holdsOthers(f));
  return recipe.set("drop", namesOf(dropped), "DropColumns");
}

/** Where the search starts, unless it is for boosted trees: impute, one-hot and scale. */
export function plainRecipe(features: readonly Feature[]): Recipe {
  const categories = features.filter(({ kind }) => kind === "category");
  return codesAsCategories(cleanRecipe(features), namesOf(categories.filter(({ type }) => TRAITS[type].isNumeric)))
    .only("impute", "SimpleImputer")
    .only("scale", "StandardScaler")
    .set("oneHot", namesOf(categories), "OneHotEncoder");
}

const always = (): boolean => true;

/** The treatments that are worth having on no evidence, and where. */
const DEFAULTS: [ColumnTreatment, (feature: Feature) => boolean][] = [
  [TREATMENTS.flagGaps, always],
  [TREATMENTS.trend, always],
  [TREATMENTS.season, always],
  [TREATMENTS.weekday, always],
  [TREATMENTS.hour, always],
  [TREATMENTS.power, (feature) => skewness(feature) > 2],
  [TREATMENTS.frequency, ({ distinct }) => distinct > 2 * MOST_ONE_HOT],
  [TREATMENTS.length, always],
];

/** What to do with each kind of column when there is no score to go by. */
export function defaultRecipe(features: readonly Feature[]): Recipe {
  return DEFAULTS.reduce(
    (recipe, [{ suits, apply }, wanted]) => apply(recipe, namesOf(features.filter((f) => suits(f) && wanted(f)))),
    plainRecipe(features).only("impute", "SimpleImputer", { strategy: "median" }),
  );
}
