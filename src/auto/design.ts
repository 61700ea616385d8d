import { batchesOf } from "../core/data/batch.js";
import { holdsText } from "../core/data/column-types.js";
import { DataError, PipelineError, quote } from "../core/errors.js";
import type { PipelineSpec } from "../core/spec/plan.js";
import type { PipelineOptions } from "../core/spec/settings.js";
import type { Scoring } from "../models/validation/metrics.js";
import { ItemReservoir } from "../stats/sampling/reservoir.js";
import { type Budget, SEARCHING } from "./budget.js";
import { defaultRecipe } from "./defaults.js";
import { type Feature, featureOf, type Kind } from "./features.js";
import { splitsOf } from "./folds.js";
import { Judge, meritOf } from "./judge.js";
import { labelsOf } from "./labels.js";
import { fitAndTransform } from "./matrix.js";
import { generalMenu, type Menu } from "./moves.js";
import { type Options, sampleSizeOf } from "./options.js";
import type { Recipe } from "./recipe.js";
import { type Roles, rolesIn } from "./roles.js";
import type { Sample } from "./sample.js";
import { type AutoChange, type AutoProgress, changeOf, Search, type Setup } from "./search.js";
import { rowsOf, rowsWith, type TableColumn, tabulate, takeRows } from "./table.js";
import { Timeline } from "./timeline.js";
import { treeMenu } from "./tree-moves.js";
import { headSuffices } from "./warmup.js";
import { LABEL_WINDOW, withWindows } from "./window-moves.js";

export interface AutoResult {
  /** The contents of a pipeline file, for `Pipeline.fromSpec`. */
  readonly spec: PipelineSpec;
  /** Cross-validated, for the plain pipeline and for this one. Undefined if nothing was scored. */
  readonly score:
    | { readonly scoring: Scoring | "custom"; readonly folds: number; readonly before: number; readonly after: number }
    | undefined;
  readonly kept: readonly AutoChange[];
  /** What each column but the target and the group was taken for. */
  readonly columns: readonly { readonly name: string; readonly kind: Kind }[];
  readonly rowsRead: number;
  readonly rowsSampled: number;
  /** How many pipelines were run. */
  readonly tried: number;
  /** The budget cut the reading or the search short, so another run may give another pipeline. */
  readonly timedOut: boolean;
  readonly warnings: readonly string[];
}

type Finding = Pick<AutoResult, "score" | "kept" | "tried"> & { readonly recipe: Recipe; readonly width?: number };

/** With fewer labels, any gain is likelier to be luck. */
const FEWEST_ROWS = 30;
/** A warm-up that is counted in rows is held in memory, but unlike "all" it also ends in a stream. */
const LONGEST_WARMUP = 10_000;

/** Writes the pipeline for an input that has been sampled. */
export class Design {
  private readonly warnings: string[] = [];
  private readonly table: TableColumn[];
  private readonly roles: Roles;
  private readonly timeline: Timeline | undefined;
  private readonly features: Feature[];
  /** Those that the sample's decoded rows need; the input's own may need more. */
  private readonly settings: PipelineOptions;

  constructor(
    private readonly sample: Sample,
    private readonly options: Options,
    private readonly budget: Budget,
  ) {
    if (sample.rowsRead === 0) throw new DataError("there are no rows to design a pipeline for.");
    if (budget.isHit) this.warn("half the time budget went on reading, so the sample is of the first rows only.");
    for (const slip of sample.slips()) this.warn(slip);
    this.table = tabulate(sample);
    const held = rolesIn(this.table, options);
    if (held.keys.length > 0 && held.time !== undefined && held.target !== undefined) {
      const sampled = new ItemReservoir<number>(sampleSizeOf(options), options.seed);
      for (const row of rowsWith(held.target)) sampled.add(row);
      this.timeline = new Timeline(this.table, { keys: held.keys, time: held.time }, sampled.items());
      this.table = takeRows(this.table, sampled.items());
    }
    this.roles = rolesIn(this.table, options);
    const { target, group, time, keys } = this.roles;
    this.features = this.table
      .filter((column) => column !== target && column !== group)
      .map((column) => featureOf(column, sample.rowsRead, this.roles));
    const key = (group ? [group] : keys).map(({ name }) => name);
    this.settings = {
      ...(target && { target: target.name }),
      ...(key.length > 0 && { key }),
      ...(time && { time: time.name }),
      ...(options.seed !== 0 && { seed: options.seed }),
    };
  }

  async run(report: (progress: AutoProgress) => void): Promise<AutoResult> {
    const { sample, features, budget } = this;
    const { target } = this.roles;
    const labels = target && labelsOf(target, this.options, this.warn);
    this.checkFeatures();
    const rowsSampled = this.table[0].values.length;
    if (labels !== undefined && rowsSampled < FEWEST_ROWS)
      this.warn(`a search needs ${FEWEST_ROWS} rows with a label, so these are the defaults for the columns' types.`);
    const { recipe, width, ...finding } =
      labels === undefined || rowsSampled < FEWEST_ROWS ? this.defaults() : await this.search({ labels, report });
    const spec = this.specOf(recipe, width);
    const columns = features.map(({ name, kind }) => ({ name, kind }));
    const { rowsRead } = sample;
    return { spec, ...finding, columns, rowsRead, rowsSampled, timedOut: budget.isHit, warnings: this.warnings };
  }

  private readonly warn = (message: string): void => void this.warnings.push(message);

  private checkFeatures(): void {
    const usable = this.features.filter(({ kind }) => ["number", "category", "date", "text"].includes(kind));
    if (usable.length === 0) {
      const found = this.features.slice(0, 5).map(({ name, kind }) => `${quote(name)} (${kind})`);
      throw new DataError(`there is no column to make features of${found.length > 0 ? `: ${found.join(", ")}` : ""}.`);
    }
    for (const { name, type, stray } of usable) {
      if (stray !== undefined && !holdsText(type))
        this.warn(
          `column ${quote(name)}: what is no ${type} becomes a gap, like ${quote(stray.text)} (${stray.where}).`,
        );
    }
    for (const { name, kind, warning } of this.features) {
      if (warning !== undefined && kind !== "excluded") this.warn(`column ${quote(name)}: ${warning.message}`);
    }
    if (this.sample.skipped > 0) this.warn(`bad rows were skipped: ${this.sample.skipped}.`);
  }

  private defaults(): Finding {
    const recipe = defaultRecipe(this.features);
    const spec = { ...this.settings, steps: recipe.sampleSteps() };
    const batches = [...batchesOf(rowsOf(this.table))];
    const width = this.budget.within(SEARCHING, (check) => fitAndTransform(spec, batches, [], check).train.length);
    return { recipe, width, score: undefined, kept: [], tried: 0 };
  }

  private async search({ labels, report }: Pick<Setup, "labels" | "report">): Promise<Finding> {
    const { table, features, roles, timeline, options, budget, settings } = this;
    const splits = splitsOf(table, roles, labels, options);
    const judge = new Judge({ table, labels, splits, timeline, settings }, options);
    const { scoring, sign, foldCount: folds } = judge;
    if (sign < 0 && typeof scoring === "string") this.warn(`${scoring} is better when higher, and is being minimized.`);
    const feelsScale = typeof options.estimator !== "string";
    const search = new Search({ features, labels, judge, budget, menu: this.menu(labels.classes), feelsScale, report });
    await search.run().catch((error) => {
      // The models say so in this way when an estimator or a scoring does not go with the target.
      throw error instanceof RangeError ? new PipelineError(error.message) : error;
    });
    const { first, best, kept, tried } = search;
    const finding = { recipe: search.recipe(), kept: kept.map(changeOf), tried };
    if (kept.some(({ treatment }) => treatment.name === LABEL_WINDOW))
      this.warn(
        "a window reads the key's earlier labels, so each must be known by the time of its next row. If not, pass --no-label-windows.",
      );
    const texts = finding.recipe.columnsIn("native");
    if (texts.length > 0)
      this.warn(
        `no encoding did as well as the trees, so give these to your model as categories: ${texts.map(quote).join(", ")}.`,
      );
    if (first.length === 0) {
      this.warn("there was no time to score even the plain pipeline. Allow more time, or sample fewer rows.");
      return { ...finding, score: undefined };
    }
    const [before, after] = [first, best].map((trial) => sign * meritOf(trial));
    const name = typeof scoring === "string" ? scoring : "custom";
    return { ...finding, width: best[0].width - texts.length, score: { scoring: name, folds, before, after } };
  }

  private get isForTrees(): boolean {
    return this.options.estimator === "gradient_boosting";
  }

  private menu(classes: number): Menu {
    const { features, timeline, roles, options } = this;
    const menu = this.isForTrees ? treeMenu(features, classes) : generalMenu(features);
    if (timeline === undefined) return menu;
    return withWindows(menu, timeline, options.labelWindows ? roles.target : undefined);
  }

  /** A window over rows that are out of order would see the future, and not be the one that was scored. */
  private sorting(recipe: Recipe): Pick<PipelineOptions, "lateness"> {
    const delay = this.timeline?.lateness ?? 0;
    if (delay === 0 || recipe.stepsIn("windows").length === 0) return {};
    const lateness = `${Math.ceil(delay / 1000)}s`;
    this.warn(
      `some keys' rows are not in order of time, so the pipeline sorts rows that are up to ${lateness} late. It is better to sort the input.`,
    );
    return { lateness };
  }

  /** `width` is how many columns the recipe makes of the sample, if there was time to find out. */
  private specOf(recipe: Recipe, width: number | undefined): PipelineSpec {
    const { sample, settings } = this;
    const { onError, types, nullValues, dateFormat } = this.options;
    const spec = {
      ...settings,
      ...this.sorting(recipe),
      ...(onError === "skip" && { onError }),
      ...(types && { types }),
      ...(nullValues && { nullValues }),
      ...(dateFormat && { dateFormat }),
      steps: recipe.steps(),
    };
    if (sample.head.length === sample.rowsRead) return spec;
    const wanted = { takesGaps: this.isForTrees };
    const suffices =
      width === undefined
        ? undefined
        : this.budget.within(1, (check) => headSuffices(spec, sample, width, check, wanted));
    // Codes are put in order once, and the first thousand rows have too few of each category for that.
    const ordersCodes = spec.steps.some(({ transformer }) => transformer === "OrdinalEncoder");
    if (suffices) return ordersCodes ? { warmup: Math.min(sample.rowsRead, LONGEST_WARMUP), ...spec } : spec;
    if (sample.rowsRead <= LONGEST_WARMUP) return { warmup: sample.rowsRead, ...spec };
    const reason =
      suffices === false ? "the first rows are unlike the rest" : "there was no time to try the first rows";
    this.warn(`${reason}, so the pipeline's warm-up is the whole input. For a stream, fit it and apply the model.`);
    return { warmup: "all", ...spec };
  }
}
