import * as library from "i18n-iso-countries";
import english from "i18n-iso-countries/langs/en.json" with { type: "json" };
import type * as packages from "../packages.js";

export const countries: typeof packages.countries = () => {
  // The package registers its languages by itself only in Node.
  library.registerLocale(english);
  return library;
};
