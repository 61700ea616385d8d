import {
  type BoundMeasure,
  type BoundValue,
  bindMeasure,
  type Column,
  type ColumnType,
  holdsText,
  type Output,
  type OutputOptions,
  type StepContext,
  TRAITS,
  type Value,
} from "../../src/core/contract/index.js";
import { textFingerprint } from "../../src/stats/hashing/fingerprint.js";
import {
  type Needs,
  needsAny,
  type Observation,
  type Part,
  type WindowSummary,
} from "../../src/stats/windows/window-summary.js";
import {
  type FunctionTable,
  functionNamed,
  functionsOf,
  type MeasureOptions,
  type WindowFunction,
} from "./functions.js";

/** One value, or one pair, for each row. All the functions and windows of a series share its state. */
export class Series implements Observation {
  x = Number.NaN;
  y = 0;
  text: string | undefined;
  readonly needs: Needs & { parts: Set<Part>; levels: number[] } = { parts: new Set(), levels: [] };
  /** Takes the row's value. It may reject the row, so read every series before any state changes. */
  read: (row: number) => void = () => {
    this.x = 0;
  };

  /** `name` is unique in the step, and part of its saved state. */
  constructor(readonly name: string) {}

  /** Call it once all the functions are known. */
  readValues(at: (row: number) => Value): void {
    const keepsTexts = needsAny(this.needs, "ends", "frequencies");
    const standIn = keepsTexts || this.needs.parts.has("distinct") ? textFingerprint : (): number => 0;
    this.read = (row) => {
      const value = at(row) ?? Number.NaN;
      this.x = typeof value === "string" ? standIn(value) : value;
      this.text = keepsTexts && typeof value === "string" ? value : undefined;
    };
  }

  readPairs(first: (row: number) => number, second: (row: number) => number): void {
    this.read = (row) => {
      const x = first(row);
      this.y = second(row);
      this.x = Number.isNaN(this.y) ? Number.NaN : x;
    };
  }
}

/** Where a statistic comes from, and what it is called. */
interface Origin {
  /** `rows`, `{column}_{function}`, or the name of a measure. */
  readonly name: string;
  readonly isMeasure: boolean;
  /** The columns of one group stand together, whatever their windows. */
  readonly group: string;
  readonly from: readonly Column[];
  /** That of the values. */
  readonly type: ColumnType;
}

/** A function of a series: one output column for each window. */
export class Statistic<Summary extends WindowSummary = WindowSummary> {
  readonly name: string;
  /** For `Outputs.append`. */
  readonly column: OutputOptions & { readonly type: ColumnType };
  private readonly index: number;

  constructor(
    readonly series: Series,
    private readonly formula: WindowFunction<Summary>,
    readonly origin: Origin,
  ) {
    const { name, type, from } = origin;
    const { parts, levels } = series.needs;
    this.name = name;
    this.column = {
      type: formula.picks && (formula.takes === "anything" || TRAITS[type].isTime) ? type : "number",
      from,
    };
    parts.add(formula.part);
    this.index = formula.level === undefined ? 0 : levels.push(formula.level) - 1;
  }

  write(output: Output, row: number, window: Summary, minPeriods: number): void {
    const { formula } = this;
    const { count } = window;
    if (formula.fewest > 0 && (count < formula.fewest || count < minPeriods)) output.set(row, Number.NaN);
    else {
      const result = formula.read(window, this.index);
      if (typeof result === "number") output.setResult(row, result);
      else output.set(row, result);
    }
  }
}

/** The statistics that a step's options ask for, in the order of their output. Call it in `create`. */
export function statisticsOf<Summary extends WindowSummary>(
  step: StepContext,
  options: MeasureOptions,
  table: FunctionTable<Summary>,
): Statistic<Summary>[] {
  const names = functionsOf(options);
  const rows = new Series("rows");
  const origin: Origin = { name: "rows", isMeasure: false, group: "rows", from: [], type: "number" };
  return [
    ...(names.includes("rows") ? [new Statistic(rows, table.rows, origin)] : []),
    ...ofColumns(step, options, table),
    ...ofMeasures(
      (options.measures ?? []).map((item) => bindMeasure(step, item)),
      table,
    ),
  ];
}

/** The series behind some statistics, each once. */
export function seriesOf(statistics: readonly { readonly series: Series }[]): Series[] {
  return [...new Set(statistics.map(({ series }) => series))];
}

function ofColumns<Summary extends WindowSummary>(
  step: StepContext,
  options: MeasureOptions,
  table: FunctionTable<Summary>,
): Statistic<Summary>[] {
  const names = functionsOf(options).filter((name) => name !== "rows");
  if (names.length === 0) return [];
  const formulas = names.map((name) => functionNamed(table, name));
  const against = formulas.some(({ part }) => part === "pairs") ? secondColumn(step, options.against) : undefined;
  const takesAnything = options.columns !== undefined && formulas.every(({ takes }) => takes === "anything");
  const columns = takesAnything ? step.values() : step.numbers(step.choose("number", [options.against]));
  return columns.flatMap((column) => {
    const [single, pairs] = [new Series(`column ${column.name}`), new Series(`pairs ${column.name}`)];
    const statistics = formulas.map((formula, i) => {
      const second = formula.part === "pairs" ? against : undefined;
      const from = second ? [column, second.column] : [column];
      const origin = {
        name: `${column.name}_${names[i]}`,
        isMeasure: false,
        group: single.name,
        from,
        type: column.type,
      };
      return new Statistic(second ? pairs : single, formula, origin);
    });
    if ("at" in column) single.readValues(column.at);
    else {
      const { values } = column;
      single.read = (row) => {
        single.x = values[row];
      };
      if (against) pairs.readPairs((row) => values[row], against.at);
    }
    return statistics;
  });
}

function secondColumn(step: StepContext, name: string | undefined): { column: Column; at(row: number): number } {
  if (name === undefined && step.timeName === undefined)
    step.fail("corr and slope need a second column. Name it with against (--against), or name a time (--time).");
  const isTime = name === undefined || TRAITS[step.column(name).type].isTime;
  const [column] = name === undefined ? [step.time()] : isTime ? step.times([name]) : step.numbers([name]);
  const unit = isTime ? 1000 : 1;
  return { column, at: (row) => column.values[row] / unit };
}

function ofMeasures<Summary extends WindowSummary>(
  measures: readonly BoundMeasure[],
  table: FunctionTable<Summary>,
): Statistic<Summary>[] {
  const bySubject = new Map(measures.map(({ subject }) => [subject, new Series(`measure ${subject}`)]));
  const statistics = measures.map(({ name, function: formula, subject, operands, columns }) => {
    const origin = {
      name,
      isMeasure: true,
      group: `measure ${name}`,
      from: columns,
      type: operands[0]?.type ?? "number",
    };
    return new Statistic(bySubject.get(subject) as Series, functionNamed(table, formula), origin);
  });
  for (const [subject, series] of bySubject) {
    const sharing = measures.filter((measure) => measure.subject === subject);
    const demanding = sharing.find(({ function: name, operands }) =>
      needsNumbers(functionNamed(table, name), operands[0]),
    );
    readMeasure(series, demanding ?? sharing[0], demanding !== undefined);
  }
  return statistics;
}

function needsNumbers({ takes }: WindowFunction<never>, operand: BoundValue | undefined): boolean {
  return operand !== undefined && takes !== "anything" && !(takes === "times" && TRAITS[operand.type].isTime);
}

function readMeasure(series: Series, { function: name, operands, when }: BoundMeasure, asNumbers: boolean): void {
  const [first, second] = operands;
  if (operands.length === 2) series.readPairs(measured(first, name), measured(second, name));
  else if (asNumbers) {
    const at = first.numbers(name);
    series.read = (row) => {
      series.x = at(row);
    };
  } else if (operands.length === 1) {
    series.readValues(holdsText(first.type) ? first.categories() : first.values());
  }
  if (when === undefined) return;
  const { read } = series;
  series.read = (row) => {
    if (when.isMet(row)) read(row);
    else series.x = Number.NaN;
  };
}

/** One of a pair. A time counts in seconds, so that a slope against it is a change each second. */
function measured(operand: BoundValue, user: string): (row: number) => number {
  if (!TRAITS[operand.type].isTime) return operand.numbers(user);
  const at = operand.values();
  return (row) => Number(at(row)) / 1000;
}
