import type { OperatorDefinition } from "../src/core/contract/operator.js";
import { ALL_EXTRAS } from "../src/core/spec/all-extras.js";
import { equivalentsIn } from "../src/core/spec/equivalents.js";
import { type Registered, Registry } from "../src/core/spec/registry.js";
import * as binning from "./binning/index.js";
import * as cleaning from "./cleaning/index.js";
import * as creation from "./creation/index.js";
import * as encoding from "./encoding/index.js";
import { translator } from "./equivalents/aliases.js";
import { otherLibraries } from "./equivalents/index.js";
import { skyulfNodes } from "./equivalents/skyulf/index.js";
import * as inspection from "./inspection/index.js";
import * as logs from "./logs/index.js";
import * as missing from "./missing/index.js";
import * as outliers from "./outliers/index.js";
import * as reduction from "./reduction/index.js";
import * as regression from "./regression/index.js";
import * as sampling from "./sampling/index.js";
import * as scaling from "./scaling/index.js";
import * as selection from "./selection/index.js";
import * as tables from "./tables/index.js";
import * as text from "./text/index.js";
import * as vectors from "./vectors/index.js";
import * as windows from "./windows/index.js";

/** An operator is registered by the line that exports it from its family's index. */
const MODULES: Record<string, Record<string, Registered>> = {
  cleaning,
  missing,
  encoding,
  scaling,
  creation,
  text,
  vectors,
  logs,
  windows,
  tables,
  binning,
  outliers,
  regression,
  selection,
  reduction,
  sampling,
  inspection,
};

export const families: ReadonlyMap<string, readonly OperatorDefinition[]> = new Map(
  Object.entries(MODULES).map(([family, operators]) => [
    family,
    Object.keys(operators)
      .sort()
      .map((name) => operators[name].definition),
  ]),
);

const definitions = [...families.values()].flat();

export const registry = new Registry(
  definitions,
  otherLibraries.flatMap(equivalentsIn),
  translator(skyulfNodes, definitions),
  ALL_EXTRAS,
);
