import type { Budget } from "../../auto/budget.js";
import type { AutoResult } from "../../auto/design.js";
import type { Options } from "../../auto/options.js";
import type { AutoChange, AutoProgress } from "../../auto/search.js";
import { grouped, listed, plural, shortened } from "../../report/words.js";
import { glossary, wrap } from "../help/layout.js";
import { showStatus, tell } from "../terminal.js";

const WIDTH = 80;
const MOST_NAMES = 8;

function figure(score: number): string {
  const size = Math.abs(score);
  return size === 0 || (size >= 0.01 && size < 10) ? score.toFixed(4) : score.toPrecision(5);
}

const namesOf = (names: readonly string[]): string =>
  listed(
    names.map((name) => shortened(name, 40)),
    MOST_NAMES,
  );

function described({ change, columns }: AutoChange): string {
  return columns.length === 0 ? change : `${change}: ${namesOf(columns)}`;
}

/** What a search tells the person watching, on standard error. */
export class Report {
  constructor(
    private readonly budget: Budget,
    private readonly options: Options,
  ) {}

  progress(progress: AutoProgress): void {
    const score = figure(progress.score).padStart(10);
    const start = this.options.estimator === "gradient_boosting" ? "encode categories" : "impute, one-hot and scale";
    if (progress.status === "started") tell([`${score}  ${start}`]);
    else if (progress.status === "trying")
      showStatus(
        `${score}  ${this.seconds} of ${Math.round(this.budget.total / 1000)} s, ${progress.stage}: ${described(progress)}`,
      );
    else tell([shortened(`${score}  ${progress.status === "kept" ? "+" : "-"} ${described(progress)}`, WIDTH)]);
  }

  conclude(result: AutoResult, path: string | undefined): void {
    const { spec, score, kept, columns, rowsRead, rowsSampled, tried, timedOut, warnings } = result;
    const kinds = [...new Set(columns.map(({ kind }) => kind))].map(
      (kind) => [kind, namesOf(columns.flatMap((column) => (column.kind === kind ? column.name : [])))] as const,
    );
    const lines = [`Columns, from ${grouped(rowsSampled)} of ${plural(rowsRead, "row")}:`, ...glossary(kinds, WIDTH)];
    const sentences = warnings.map((warning) => `Warning: ${warning}`);
    if (score !== undefined) {
      const changes = kept.map((change) => [change.stage, described(change)] as const);
      lines.unshift("");
      lines.push(...(kept.length > 0 ? ["Kept:", ...glossary(changes, WIDTH)] : ["No change gained more than noise."]));
      sentences.unshift(
        `${score.scoring} in ${score.folds} folds: ${figure(score.before)} before, ${figure(score.after)} after.`,
        `Tried ${plural(tried, "pipeline")} in ${this.seconds} s.`,
      );
      if (timedOut) sentences.push("The time ran out. A longer --time-budget may find more.");
    }
    if (path !== undefined) sentences.push(`Wrote ${plural(spec.steps.length, "step")} to ${path}.`);
    tell([...lines, ...sentences.flatMap((sentence) => wrap(sentence, WIDTH))]);
  }

  private get seconds(): number {
    return Math.round(this.budget.spent / 1000);
  }
}
