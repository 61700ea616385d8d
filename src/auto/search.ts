import { DataError, PipelineError } from "../core/errors.js";
import { type Budget, type Check, OutOfTime, SEARCHING } from "./budget.js";
import type { Feature } from "./features.js";
import { gainOf, type Judge, meritOf, type Outcome, type Trial } from "./judge.js";
import type { Labels } from "./labels.js";
import { type Menu, type Move, rank } from "./moves.js";
import type { Recipe } from "./recipe.js";
import type { Stage } from "./treatments.js";

/** A change to the plain pipeline. One over all columns names none, and a rolling one names its windows. */
export interface AutoChange {
  readonly stage: Stage;
  readonly change: string;
  readonly columns: readonly string[];
}

/** `trying` comes before each fold. `undone` is a change that was kept, and proves not to be needed. */
export type AutoProgress =
  | { readonly status: "started"; readonly score: number }
  | ({ readonly status: "trying" | "kept" | "undone"; readonly score: number } & AutoChange);

export interface Setup {
  readonly features: readonly Feature[];
  readonly labels: Labels;
  readonly judge: Judge;
  readonly budget: Budget;
  readonly menu: Menu;
  readonly feelsScale: boolean;
  report(progress: AutoProgress): void;
}

export function changeOf({ treatment, columns }: Move): AutoChange {
  return { stage: treatment.stage, change: treatment.name, columns };
}

/** A greedy search: from the plain pipeline, it keeps each move that beats the best so far, and then prunes. */
export class Search {
  kept: readonly Move[] = [];
  /** Both are empty until the plain pipeline has been scored. */
  first: Trial = [];
  best: Trial = [];
  /** By their steps: the pipelines that have been run, as far as they got. Undefined for one that cannot be fitted. */
  private readonly trials = new Map<string, Outcome[] | undefined>();

  constructor(private readonly setup: Setup) {}

  get tried(): number {
    return this.trials.size;
  }

  recipe(moves: readonly Move[] = this.kept): Recipe {
    return moves.reduce((recipe, { treatment, columns }) => treatment.apply(recipe, columns), this.setup.menu.start);
  }

  /** When the time is up it returns, and what was kept until then stands. */
  async run(): Promise<void> {
    const { features, labels, menu, feelsScale, report } = this.setup;
    try {
      this.first = this.best = await this.evaluate([], [], () => true);
      if (Number.isNaN(this.score))
        throw new DataError(
          "no fold can be scored: each has too few rows, or one class. Use fewer folds, or more rows.",
        );
      report({ status: "started", score: this.score });
      const ranked = this.timed(() => rank(features, labels));
      const circumstances = { classes: labels.classes, feelsScale, width: () => this.best[0].width };
      for (const move of menu.broad(ranked, circumstances)) await this.consider(move);
      await this.prune();
      const broad = this.kept;
      for (const move of menu.fine(ranked, broad)) await this.consider(move);
      if (this.kept !== broad) await this.prune();
    } catch (error) {
      if (!(error instanceof OutOfTime)) throw error;
    }
  }

  private get score(): number {
    return this.setup.judge.sign * meritOf(this.best);
  }

  private async consider(move: Move): Promise<void> {
    const { judge } = this.setup;
    const moves = [...this.kept, move];
    const least = judge.leastGain(this.best);
    const trial = await this.attempt(moves, move, least / 2);
    if (trial === undefined || !(gainOf(trial, this.best) > least)) return;
    if (this.timed((check) => judge.beats(trial, this.best, check, move.errors)))
      this.adopt(moves, trial, "kept", move);
  }

  /** Takes out each move, and then each column of a move, that the score can do without. */
  private async prune(): Promise<void> {
    const { judge } = this.setup;
    const [whole, least] = [this.best, judge.leastGain(this.best)];
    const isAsGood = (trial: Trial): boolean =>
      meritOf(trial) >= meritOf(whole) - least ||
      (judge.isWary && this.timed((check) => -gainOf(trial, whole) <= judge.errorOf(trial, whole, check)));
    const settleFor = async (moves: readonly Move[], undone: Move): Promise<boolean> => {
      const trial = await this.attempt(moves, undone, (judge.isWary ? -15 : -3) * least);
      if (trial === undefined || !isAsGood(trial)) return false;
      this.adopt(moves, trial, "undone", undone);
      return true;
    };
    for (const move of this.kept)
      await settleFor(
        this.kept.filter((other) => other !== move),
        move,
      );
    for (const [at, { columns, isDivisible }] of this.kept.entries()) {
      for (const column of isDivisible ? columns.toReversed() : []) {
        const move = this.kept[at];
        const rest = move.columns.filter((other) => other !== column);
        if (rest.length >= (move.fewest ?? 1))
          await settleFor(this.kept.with(at, { ...move, columns: rest }), { ...move, columns: [column] });
      }
    }
  }

  private adopt(moves: readonly Move[], trial: Trial, status: "kept" | "undone", move: Move): void {
    [this.kept, this.best] = [moves, trial];
    this.setup.report({ status, score: this.score, ...changeOf(move) });
  }

  /** Undefined if the pipeline cannot be fitted, or if after a third of the folds its mean gain is below `hopeless`. */
  private async attempt(moves: readonly Move[], about: Move, hopeless: number): Promise<Trial | undefined> {
    const key = JSON.stringify(this.recipe(moves).steps());
    const known = this.trials.has(key) ? this.trials.get(key) : [];
    if (known === undefined) return undefined;
    try {
      const trial = await this.evaluate(moves, known, (sofar) => {
        this.setup.report({ status: "trying", score: this.score, ...changeOf(about) });
        return 3 * sofar.length < this.best.length || !(gainOf(sofar, this.best) < hopeless);
      });
      return trial.length === this.best.length ? trial : undefined;
    } catch (error) {
      if (!(error instanceof PipelineError || error instanceof DataError || error instanceof RangeError)) throw error;
      this.trials.set(key, undefined);
      return undefined;
    }
  }

  /** Runs the folds that `trial` lacks, for as long as `goOn` says. */
  private async evaluate(moves: readonly Move[], trial: Outcome[], goOn: (sofar: Trial) => boolean): Promise<Trial> {
    const { judge } = this.setup;
    const recipe = this.recipe(moves);
    this.trials.set(JSON.stringify(recipe.steps()), trial);
    while (trial.length < judge.foldCount && goOn(trial)) {
      trial.push(this.timed((check) => judge.run(recipe, trial.length, check)));
      // Lets the program's timers and I/O in.
      await new Promise((resolve) => setTimeout(resolve));
    }
    return trial;
  }

  private timed<Result extends object | boolean>(work: (check: Check) => Result): Result {
    const result = this.setup.budget.within(SEARCHING, work);
    if (result === undefined) throw new OutOfTime();
    return result;
  }
}
