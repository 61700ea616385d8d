// Every package that is loaded on first use, as a function that returns it. To add one, add a line:
//
//   export const name = /* @__PURE__ */ onDemand<typeof import("name")>(() => require("name"));
//   export const name = () => import("name");    // if it is only an ES module
//
// The annotation lets a bundler leave out what a program never calls. Code that also runs in a browser imports this
// file as `#lazy`, and what it uses needs a file in browser/ too.
import { onDemand } from "./on-demand.js";
import type { Distributions, StartSolver } from "./package-types.js";

export const avsc = /* @__PURE__ */ onDemand<typeof import("avsc")>(() => require("avsc"));
export const bowser = /* @__PURE__ */ onDemand<typeof import("bowser").default>(() => require("bowser"));
export const chardet = /* @__PURE__ */ onDemand<typeof import("chardet").default>(() => require("chardet"));
export const countries = /* @__PURE__ */ onDemand<typeof import("i18n-iso-countries")>(() =>
  require("i18n-iso-countries"),
);
export const csvParse = /* @__PURE__ */ onDemand<typeof import("csv-parse/sync")>(() => require("csv-parse/sync"));
export const csvStringify = /* @__PURE__ */ onDemand<typeof import("csv-stringify/sync")>(() =>
  require("csv-stringify/sync"),
);
export const distributions = /* @__PURE__ */ onDemand<Distributions>(() => require("jstat"));
export const flechette = /* @__PURE__ */ onDemand<typeof import("@uwdata/flechette")>(() =>
  require("@uwdata/flechette"),
);
export const fzstd = /* @__PURE__ */ onDemand<typeof import("fzstd")>(() => require("fzstd"));
export const isbot = /* @__PURE__ */ onDemand<typeof import("isbot")>(() => require("isbot"));
export const manifest = /* @__PURE__ */ onDemand<{ version: string }>(() => require("fe-stream/package.json"));
export const matrix = /* @__PURE__ */ onDemand<typeof import("ml-matrix")>(() => require("ml-matrix"));
export const promClient = /* @__PURE__ */ onDemand<typeof import("prom-client")>(() => require("prom-client"));
export const solver = /* @__PURE__ */ onDemand<StartSolver>(() => require("#solver"));
export const streamParser = /* @__PURE__ */ onDemand<typeof import("@streamparser/json")>(() =>
  require("@streamparser/json"),
);
export const yaml = /* @__PURE__ */ onDemand<typeof import("yaml")>(() => require("yaml"));

// Parts of Node that take milliseconds to load, and that most runs do not need.
export const nodeCrypto = /* @__PURE__ */ onDemand<typeof import("node:crypto")>(() => require("node:crypto"));
export const nodeHttp = /* @__PURE__ */ onDemand<typeof import("node:http")>(() => require("node:http"));
export const nodeModule = /* @__PURE__ */ onDemand<typeof import("node:module")>(() => require("node:module"));
export const nodeOs = /* @__PURE__ */ onDemand<typeof import("node:os")>(() => require("node:os"));
export const nodeV8 = /* @__PURE__ */ onDemand<typeof import("node:v8")>(() => require("node:v8"));
export const tty = /* @__PURE__ */ onDemand<typeof import("node:tty")>(() => require("node:tty"));
export const zlib = /* @__PURE__ */ onDemand<typeof import("node:zlib")>(() => require("node:zlib"));

export const iconv = /* @__PURE__ */ onDemand<typeof import("iconv-lite")>(() => {
  const library = require("iconv-lite");
  // It would load its codecs later, when a bundle no longer has a `require`.
  library.encodingExists("utf8");
  return library;
});
