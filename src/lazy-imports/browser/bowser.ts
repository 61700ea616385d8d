import library from "bowser";
import type * as packages from "../packages.js";

export const bowser: typeof packages.bowser = () => library;
