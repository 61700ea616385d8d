import { batchesOf, type Dialect, type InputRow } from "../data/batch.js";
import { type Column, Output } from "../data/column.js";
import { isUntyped } from "../data/column-types.js";
import type { SinkForm } from "../data/layout.js";
import { PipelineError, quote } from "../errors.js";
import { MissingColumn } from "../input/match-columns.js";
import { foldName } from "../names.js";
import type { Plan } from "../spec/plan.js";
import type { Chain } from "./chain.js";
import { fitSteps } from "./fitting.js";
import { Journal } from "./journal.js";
import type { Stage } from "./stage.js";

/** What more rows could still change, and what would settle it without them. */
interface Obstacle {
  readonly reason: string;
  readonly remedy?: string;
}

const declare = (name: string): string => `declare it, as in --types ${name}=number`;

/** Fields come and go in JSON and logs. A program's own objects, which are counted in rows, are taken to be alike. */
const mayGrow = ({ fixed, unit }: Dialect): boolean => !fixed && unit !== "row";

/** Sets the steps up on the rows so far, and leaves no trace. */
function rehearsal(plan: Plan, rows: readonly InputRow[]): Chain | undefined {
  const journal = new Journal({}, true);
  const passes = fitSteps(plan, { wholeInput: false, journal });
  for (let pass = passes.next(); ; pass = passes.next()) {
    if (pass.done) return pass.value;
    for (const batch of batchesOf(rows)) pass.value(batch);
  }
}

function ofColumn({ name, type, store }: Column): Obstacle | undefined {
  const isInput = !(store instanceof Output);
  if (isUntyped(type)) {
    const reason = `column ${quote(name)} has had no value to tell its type by`;
    return isInput ? { reason, remedy: declare(store.name) } : { reason };
  }
  if (!isInput || !store.hasOpenOrder) return undefined;
  return { reason: `the dates of column ${quote(name)} fit more than one order`, remedy: "pass --date-format" };
}

function first<Item>(items: Iterable<Item>, judge: (item: Item) => Obstacle | undefined): Obstacle | undefined {
  for (const item of items) {
    const obstacle = judge(item);
    if (obstacle !== undefined) return obstacle;
  }
  return undefined;
}

function ofStage({ step, main }: Stage, after: readonly Column[], dialect: Dialect): Obstacle | undefined {
  const { schema, read, chosen, looksAround } = main;
  const hasHeader = dialect.fixed;
  if (main.isSupervised) return { reason: `${step.label} finds the target's classes in them` };
  if (looksAround && schema.open && (mayGrow(dialect) || (!hasHeader && read.size === 0)))
    return {
      reason: `${step.label} picks its own columns, and more fields may come`,
      remedy: "name them with --columns",
    };
  const decoded = [...read.values()].filter(
    ({ store }) => store instanceof Output || main.environment.intake.isDecoded(store),
  );
  // Without a header, a field that is null may yet be an object, and then its name means all that is within.
  const used = [...decoded, ...(hasHeader ? [] : chosen.values())];
  const cut = step.definition.findsTypes ? after.filter(({ lineage }) => lineage?.step === step.label) : [];
  if (step.definition.findsTypes && cut.length === 0) return { reason: `${step.label} has made no column yet` };
  return first([...used, ...(looksAround ? schema.columns : []), ...cut], ofColumn);
}

function ofOutput({ schema }: Chain, dialect: Dialect, form: SinkForm): Obstacle | undefined {
  const { fixed, typed } = dialect;
  if (form.fixesColumns && schema.open && mayGrow(dialect))
    return {
      reason: "the output's header needs the fields that may still come",
      remedy: "fix them with select-columns",
    };
  // The type says whether `NA` goes out as text or as a gap.
  if (!fixed || typed || form.writesText) return undefined;
  return first(
    schema.columns.filter(({ type }) => isUntyped(type)),
    ofColumn,
  );
}

function findObstacle(plan: Plan, rows: readonly InputRow[], form: SinkForm): Obstacle | undefined {
  if (Object.entries(plan.spec).some(([name, value]) => foldName(name) === "warmup" && value !== undefined))
    return { reason: `--warmup asks for ${plan.settings.warmup}` };
  const { dialect } = (rows.find(({ shape }) => !shape.dialect.fixed) ?? rows[0]).shape;
  try {
    const chain = rehearsal(plan, rows);
    if (chain === undefined) return undefined;
    const after = (i: number): readonly Column[] => (chain.stages[i + 1]?.main ?? chain).schema.columns;
    return (
      first(chain.stages.entries(), ([i, stage]) => ofStage(stage, after(i), dialect)) ?? ofOutput(chain, dialect, form)
    );
  } catch (error) {
    if (!(error instanceof PipelineError)) throw error;
    if (!(error instanceof MissingColumn)) return { reason: `those so far would not do (${error.message})` };
    // What a header lacks will never come, so the error need not wait. But a step may make it of a column that is empty.
    const hasEmpty = rows[0].cells.some((_, at) => rows.every(({ cells }) => (cells[at] ?? "") === ""));
    if (dialect.fixed && (plan.steps.length <= 1 || !hasEmpty)) return undefined;
    return { reason: `column ${quote(error.column)} has not come`, remedy: declare(error.column) };
  }
}

/**
 * Why a pause must not end the warm-up of steps that have nothing to fit, as a message; undefined if it may, because
 * the rows so far give the columns and values that a full warm-up would.
 */
export function reasonToWait(plan: Plan, rows: readonly InputRow[], form: SinkForm): string | undefined {
  const obstacle = findObstacle(plan, rows, form);
  if (obstacle === undefined) return undefined;
  const remedy = obstacle.remedy === undefined ? "" : `${obstacle.remedy}, or `;
  return (
    `the input is quiet, but the warm-up waits for more rows, since ${obstacle.reason}. ` +
    `To get rows sooner, ${remedy}pass a smaller --warmup or --warmup-timeout 1s.`
  );
}
