declare module "jstat" {
  const jStat: import("./packages.js").Distributions;
  export default jStat;
}
