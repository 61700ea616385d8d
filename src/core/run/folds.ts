import { uniformAt } from "../../stats/sampling/random.js";
import type { RowFunction } from "../contract/context.js";
import { PipelineError } from "../errors.js";
import type { BoundStep, SavedLearning } from "./bound-step.js";
import { StepOutputs } from "./step-outputs.js";

const FOLDS = 5;

/**
 * The fold of the row with this number. Each run of five rows is dealt one to a fold, in an order that a hash of its
 * place gives: the folds are even on the shortest input, and no rhythm in the data can fall into step with them.
 */
export function foldOf(seed: number, number: number): number {
  let draw = uniformAt(seed, Math.floor(number / FOLDS));
  let place = number % FOLDS;
  // A Fisher-Yates shuffle, of which only this row is followed.
  for (let last = FOLDS - 1; last > 0; last--) {
    draw *= last + 1;
    const chosen = Math.floor(draw);
    draw -= chosen;
    if (place === last) place = chosen;
    else if (place === chosen) place = last;
  }
  return place;
}

export interface SavedFolds {
  folds?: SavedLearning[] | undefined;
  /** Absent in format 1, whose folds went by the row's number modulo five. */
  foldSeed?: number | undefined;
}

/** Copies of a step, each fitted without one fold of the warm-up rows, and so fit to transform that fold. */
export class Folds {
  private readonly copies: readonly BoundStep[];
  private transforms: (RowFunction | undefined)[] = [];

  constructor(
    private readonly main: BoundStep,
    private readonly seed: number | undefined,
  ) {
    this.copies = Array.from({ length: FOLDS }, () => main.copy());
  }

  /** Rows must go on being dealt as they were when the copies learnt, or they would meet one that has their label. */
  static load(main: BoundStep, { folds: saved, foldSeed }: SavedFolds): Folds | undefined {
    if (saved === undefined) return undefined;
    if (saved.length !== FOLDS) throw new Error(`it has ${saved.length} folds, not ${FOLDS}`);
    const folds = new Folds(main, foldSeed);
    for (const [fold, copy] of folds.copies.entries()) copy.loadLearning(saved[fold]);
    return folds;
  }

  learn(row: number): void {
    const own = this.foldAt(row);
    for (let fold = 0; fold < FOLDS; fold++) {
      if (fold === own) continue;
      this.copies[fold].guard(row);
      this.copies[fold].learn(row);
    }
  }

  /** The copies write to the step's own `outputs`. Where the other folds are too few to fit on, a row gets gaps. */
  bind(outputs: StepOutputs): void {
    this.transforms = this.copies.map((copy) => {
      try {
        copy.settle();
      } catch (error) {
        if (!(error instanceof PipelineError)) throw error;
        return (row) => {
          this.main.warn("the warm-up has too few labelled rows to hold some out, so those get gaps. Lengthen it.");
          outputs.setGaps(row);
        };
      }
      return copy.kernel.bind(new StepOutputs(copy, outputs));
    });
  }

  transform(row: number): void {
    const fold = this.foldAt(row);
    this.copies[fold].guard(row);
    this.transforms[fold]?.(row);
  }

  save(): SavedFolds {
    return { folds: this.copies.map((copy) => copy.saveLearning()), foldSeed: this.seed };
  }

  /** A resampler's copies have their parent's number, and so its fold. */
  private foldAt(row: number): number {
    const number = this.main.environment.frame.numbers[row];
    return this.seed === undefined ? number % FOLDS : foldOf(this.seed, number);
  }
}
