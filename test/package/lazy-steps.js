export const ROWS = [
  { country: "Norway", x: 1, y: 2 },
  { country: "Peru", x: 2, y: 1 },
  { country: "U.S.", x: 6, y: 9 },
];

/** Between them, these use the packages that operators load on first use. */
export const STEPS = [
  { transformer: "AliasReplacement", params: { aliasType: "country" } },
  { transformer: "QuantileTransformer", params: { output: "normal" } },
  { transformer: "PCA", params: { nComponents: 1 } },
  { transformer: "HashEncoder", params: { nFeatures: 3, dropOriginal: false } },
];
