declare module "jstat" {
  const jStat: import("./package-types.js").Distributions;
  export default jStat;
}
