import * as library from "isbot";
import type * as packages from "../packages.js";

export const isbot: typeof packages.isbot = () => library;
