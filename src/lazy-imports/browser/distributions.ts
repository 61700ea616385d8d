import jStat from "jstat";
import type * as packages from "../packages.js";

export const distributions: typeof packages.distributions = () => jStat;
