import { linesOf } from "../caret.js";
import type { Batch } from "../data/batch.js";
import { CellReader } from "../data/cell-reader.js";
import type { InputColumn } from "../data/column.js";
import { Intake } from "../input/intake.js";
import { columnNamed, findColumn, MissingColumn } from "../input/match-columns.js";
import { Survey } from "../input/survey.js";
import { idleOptions, isFitted, type PlannedStep } from "../spec/plan.js";
import type { Settings } from "../spec/settings.js";
import { Chain } from "./chain.js";
import { Frame, WARMUP } from "./frame.js";
import type { Journal } from "./journal.js";
import type { Environment } from "./schema.js";
import { forWarmupRows, Stage } from "./stage.js";
import { StepColumns } from "./step-columns.js";
import { type Classes, ClassSurvey } from "./target.js";

/** Asks for passes over the rows to fit on: each function that it yields is to be given all of them, in order. */
type Passes<Result> = Generator<(batch: Batch) => void, Result>;

type Setting = Pick<Environment, "settings" | "wholeInput" | "journal">;

export function environmentFor(setting: Setting, columns: readonly InputColumn[]): Environment {
  const { nullValues, dateFormat } = setting.settings;
  const inputs = columns.map((column) => ({ ...column, format: dateFormat }));
  return { ...setting, intake: new Intake(inputs, new CellReader(nullValues)), frame: new Frame() };
}

/** Runs the rows through the stages so far, for the sake of `tail`, and leaves no trace of it. */
function* rehearse(chain: Chain, journal: Journal, tail: () => void): Passes<void> {
  const tally = { ...journal.tally };
  chain.tail = tail;
  journal.rehearsing = true;
  try {
    yield (batch) => chain.push(batch, WARMUP);
    chain.flush();
  } finally {
    journal.rehearsing = false;
    Object.assign(journal.tally, tally);
    chain.rewind();
  }
}

function* findClasses(chain: Chain, step: PlannedStep): Passes<Classes> {
  const supervision = step.definition.supervision?.(step.options);
  if (supervision === undefined) return undefined;
  const columns = new StepColumns(step, chain.schema, chain.environment);
  const survey = new ClassSurvey(columns, supervision);
  yield* rehearse(chain, chain.environment.journal, () => forWarmupRows(columns, (row) => survey.add(row)));
  return survey.classes();
}

/** A slip in the target's name would otherwise go unseen, and the label be scaled along with the features. */
function checkNamedColumns({ stages, schema }: Chain, { target, key = [], time }: Settings): void {
  const schemas = [...stages.map(({ main }) => main.schema), schema];
  const named = [["target", target], ["time", time], ...key.map((part) => ["key", part] as const)] as const;
  for (const [role, name] of named) {
    if (name !== undefined && !schemas.some(({ columns }) => findColumn(columns, name)))
      columnNamed(schemas[0].columns, name, role);
  }
}

/** Fits the steps in order, each on the output of those before it. With no rows there is nothing to fit. */
export function* fitSteps(steps: readonly PlannedStep[], setting: Setting): Passes<Chain | undefined> {
  const { settings, journal } = setting;
  for (const warning of steps.flatMap(idleOptions)) journal.warn(warning);
  const survey = new Survey(new CellReader(settings.nullValues), settings);
  yield (batch) => survey.add(batch);
  if (survey.rows === 0) return undefined;
  for (const warning of survey.slips()) journal.warn(warning);
  const environment = environmentFor(setting, survey.columns());
  try {
    return yield* fitChain(steps, environment);
  } catch (error) {
    if (!(error instanceof MissingColumn) || survey.hasHeaders || setting.wholeInput) throw error;
    const hint = `If it comes only after the warm-up, declare it: --types ${error.column}=number, or =text.`;
    const [problem, ...place] = linesOf(error.message);
    throw new MissingColumn([`${problem} ${hint}`, ...place].join("\n"), error.column);
  }
}

function* fitChain(steps: readonly PlannedStep[], environment: Environment): Passes<Chain> {
  const { intake, journal, settings } = environment;
  for (;;) {
    const chain = new Chain(environment);
    let strictAtFirst: number | undefined;
    for (const step of steps) {
      const stage = new Stage(step, chain.schema, environment, yield* findClasses(chain, step));
      if (isFitted(step)) strictAtFirst ??= intake.strictViews;
      if (isFitted(step) || step.definition.findsTypes) {
        stage.startFitting();
        yield* rehearse(chain, journal, () => stage.fit());
      }
      chain.append(stage);
    }
    checkNamedColumns(chain, settings);
    // A row that a later step cannot read must teach the earlier ones nothing, but what a step reads is known
    // only once those before it are fitted. Where that turns out to matter, fit again.
    if (strictAtFirst === undefined || strictAtFirst === intake.strictViews) return chain;
  }
}
