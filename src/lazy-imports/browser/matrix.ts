import * as library from "ml-matrix";

export const matrix = (): typeof library => library;
