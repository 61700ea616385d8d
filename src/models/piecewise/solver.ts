import type { Highs, ModelData } from "highs";
import * as packages from "#lazy";
import { type Hinge, normalized } from "./problem.js";

let highs: Highs | undefined;
let loading: Promise<void> | undefined;

/** Compiles HiGHS, which is WebAssembly and cannot be loaded synchronously. Undefined once it is there. */
export function loadSolver(): Promise<void> | undefined {
  if (highs !== undefined) return undefined;
  const silence = (): void => {};
  loading ??= packages
    .solver()({ print: silence, printErr: silence })
    .then((started) => {
      highs = started;
    })
    .finally(() => {
      loading = undefined;
    });
  return loading;
}

const SETTINGS = {
  output_flag: false,
  // It finds nothing to remove here, and is slow on thousands of columns that are nearly parallel.
  presolve: "off",
  primal_feasibility_tolerance: 1e-9,
  dual_feasibility_tolerance: 1e-9,
  small_matrix_value: 1e-12,
};
/**
 * The simplex method shakes the costs to break ties, by more than the shortest chords differ, and can stall in undoing
 * that. So it runs unshaken first, and as it would by itself only if that fails.
 */
const PERTURBATIONS = [0, 1];
/** A pivot passes many hinges at once, so a program that takes this many is going round in circles. */
const MOST_PIVOTS = 100_000;

/**
 * The dual of minimising a sum of hinges (Wagner 1959). It has a row for each unknown and only a bounded column for
 * each hinge, so the simplex basis stays small however many hinges there are.
 */
function dualProgram(hinges: readonly Hinge[], size: number): ModelData {
  const starts = [0];
  const indices: number[] = [];
  const values: number[] = [];
  for (const { form } of hinges) {
    for (const [i, value] of form.values.entries()) {
      if (Math.abs(value) <= SETTINGS.small_matrix_value) continue;
      indices.push(form.start + i);
      values.push(value);
    }
    starts.push(indices.length);
  }
  const shape = { numCols: hinges.length, numRows: size };
  return {
    ...shape,
    colCost: hinges.map(({ target }) => -target),
    colLower: hinges.map(({ low }) => low),
    colUpper: hinges.map(({ high }) => high),
    rowLower: new Float64Array(size),
    rowUpper: new Float64Array(size),
    matrix: { ...shape, format: "csc", starts, indices, values },
  };
}

/** The `size` unknowns that minimise a sum of hinges. */
export function minimizeHinges(
  hinges: readonly Hinge[],
  size: number,
  maxIter = MOST_PIVOTS,
): { unknowns: Float64Array; pivots: number } {
  if (highs === undefined) {
    throw new RangeError(
      "these options need the HiGHS solver, which is not loaded yet. Before fitting, await pipeline.ready() or model.ready().",
    );
  }
  const program = dualProgram(hinges.map(normalized), size);
  const { modelStatus } = highs.constants;
  let code: number | undefined;
  for (const perturbation of PERTURBATIONS) {
    const solution = highs.withModel((model) => {
      model.options.set({
        ...SETTINGS,
        simplex_iteration_limit: Math.min(maxIter, 2 ** 31 - 1),
        dual_simplex_cost_perturbation_multiplier: perturbation,
      });
      model.raw.passModel(program);
      model.raw.run();
      code = model.getModelStatus();
      if (code !== modelStatus.optimal) return undefined;
      const unknowns = model.getSolution().rowDual.map((dual) => -dual);
      return { unknowns, pivots: Number(model.info.get("simplex_iteration_count")) };
    });
    if (solution !== undefined) return solution;
  }
  if (code === modelStatus.iterationLimit) throw new RangeError("the solver found no fit within maxIter. Raise it.");
  const status = Object.entries(modelStatus).find(([, known]) => known === code)?.[0];
  throw new RangeError(`the solver found no fit (status ${status}). Use fewer bins or a lower degree.`);
}
