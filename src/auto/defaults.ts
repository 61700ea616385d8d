import { holdsText, isUntyped, TRAITS } from "../core/data/column-types.js";
import { type Feature, type Kind, skewness } from "./features.js";
import { Recipe } from "./recipe.js";
import { type ColumnTreatment, codesAsCategories, MOST_ONE_HOT, TREATMENTS } from "./treatments.js";

export const namesOf = (features: readonly Feature[]): string[] => features.map(({ name }) => name);

/** Where the search starts: impute, one-hot and scale. Dates and free text are dropped until they prove useful. */
export function plainRecipe(features: readonly Feature[]): Recipe {
  const ofKind = (...kinds: Kind[]): Feature[] => features.filter(({ kind }) => kinds.includes(kind));
  const used = ofKind("number", "category", "date", "text");
  let recipe = new Recipe(namesOf(ofKind("number")));
  for (const { name, type, stray } of used) {
    if (stray !== undefined && !holdsText(type)) recipe = recipe.set("read", [name], "Cast", { type });
  }
  // To drop a field that is null where it is not an object would be to drop all that is nested in it.
  const holdsOthers = ({ name, type }: Feature): boolean =>
    isUntyped(type) && used.some((other) => other.name.startsWith(`${name}.`));
  const dropped = ofKind("date", "text", "identifier", "constant", "empty", "excluded").filter((f) => !holdsOthers(f));
  const categories = ofKind("category");
  return codesAsCategories(recipe, namesOf(categories.filter(({ type }) => TRAITS[type].isNumeric)))
    .set("drop", namesOf(dropped), "DropColumns")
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
