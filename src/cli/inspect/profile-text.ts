import stringWidth from "string-width";
import { hasNumbers } from "../../../operators/inspection/column-summary.js";
import { TRAITS } from "../../core/data/column-types.js";
import { type BadRows, badRowsTitle } from "../../report/bad-rows.js";
import { cell, distinctCount, figure, frequency, instant, percent, strayNote } from "../../report/format.js";
import { type Fields, hasSpread } from "../../report/shapes.js";
import type { NamedProfile, Profile } from "../../report/taps.js";
import { plural } from "../../report/words.js";
import type { Histogram } from "../../stats/quantiles/histogram.js";
import { page } from "../help/layout.js";
import { clipped, fitting, roomBeside, type TableColumn, table } from "./table.js";

const BARS = "▁▂▃▄▅▆▇█";
const MOST_BARS = 17;
const NAME_WIDTH = 14;
const SHAPE_WIDTH = 26;

/** A bin that holds anything shows. */
function sparkline({ counts, below, above }: Histogram): string {
  const group = Math.ceil(counts.length / MOST_BARS);
  const sums = Array.from({ length: Math.ceil(counts.length / group) }, (_, i) =>
    counts.slice(i * group, (i + 1) * group).reduce((a, b) => a + b),
  );
  const tallest = Math.max(...sums);
  const bars = sums.map((sum) => (sum === 0 ? " " : BARS[Math.ceil((BARS.length * sum) / tallest) - 1]));
  return `${below > 0 ? "<" : ""}${bars.join("")}${above > 0 ? ">" : ""}`;
}

/** As many as fit whole. */
function commonest({ commonest: values, count, distinct, exact }: NamedProfile, room: number): string {
  if (values.length === 0) return count === 0 || exact ? "" : "(none is common)";
  if (distinct === count && count > 1)
    return clipped(`(all differ) ${values.map(({ value }) => cell(value)).join(", ")}`, room);
  const entries = values.map(({ value, count: times }) => {
    const share = ` ${frequency(times, count)}`;
    return clipped(cell(value), room - share.length) + share;
  });
  while (entries.length > 1 && stringWidth(entries.join(", ")) > room) entries.pop();
  return entries.join(", ");
}

function overview(columns: readonly NamedProfile[], width: number): string[] {
  const gaps = ({ missing, count }: NamedProfile): string => (missing === 0 ? "-" : percent(missing, missing + count));
  const facts = [
    { title: "column", cells: columns.map(({ name }) => name), least: NAME_WIDTH },
    { title: "type", cells: columns.map(({ type }) => type) },
    { title: "gaps", cells: columns.map(gaps), right: true },
    { title: "distinct", cells: columns.map(distinctCount), right: true },
  ];
  const room = Math.max(SHAPE_WIDTH, roomBeside(facts, width));
  const cells = columns.map((column) => (hasSpread(column) ? sparkline(column.histogram) : commonest(column, room)));
  const legend = [
    ...(columns.some(({ exact }) => !exact) ? ["~ an estimate"] : []),
    ...(columns.some((column) => hasSpread(column) && column.histogram.below + column.histogram.above > 0)
      ? ["< > more values lie far out"]
      : []),
  ];
  const lines = table([...facts, { title: "histogram or commonest", cells }], width);
  return legend.length === 0 ? lines : [...lines, `(${legend.join("; ")})`];
}

function statistics(all: readonly NamedProfile[], type: "number" | "datetime" | "vector", width: number): string[] {
  const columns = all.filter(hasNumbers).filter((column) => column.type === type);
  if (columns.length === 0) return [];
  const isNumber = !TRAITS[type].isTime;
  const statistic = (title: string, of: (column: (typeof columns)[number]) => number): TableColumn => ({
    title,
    cells: columns.map((column) => (isNumber ? figure(of(column)) : instant(Math.floor(of(column) / 1000) * 1000))),
    right: isNumber,
  });
  const names = {
    title: TRAITS[type].isVector ? "vector's non-zeros" : type,
    cells: columns.map(({ name }) => name),
    least: NAME_WIDTH,
  };
  const [min, max] = [statistic("min", ({ min }) => min), statistic("max", ({ max }) => max)];
  const [p25, median, p75] = (["p25", "p50", "p75"] as const).map((p) =>
    statistic(p === "p50" ? "median" : p, ({ quantiles }) => quantiles[p]),
  );
  const [mean, std] = [statistic("mean", ({ mean }) => mean), statistic("std", ({ std }) => std)];
  // Figures are never cut. Where they do not all fit, the least needed go.
  const kept = fitting([names, min, max, median, ...(isNumber ? [mean, std, p25, p75] : [])], width);
  if (!kept.includes(p75) && kept.includes(p25)) kept.pop();
  return table(
    [names, min, p25, median, p75, max, mean, std].filter((column) => kept.includes(column)),
    width,
  );
}

/** Blocks of lines: every column, then the figures of those that have any. */
export function columnBlocks(columns: readonly NamedProfile[], width: number): string[][] {
  const strays = columns.flatMap((column) => (column.strays ? [`${column.name}: ${strayNote(column)}`] : []));
  return [
    overview(columns, width),
    statistics(columns, "number", width),
    statistics(columns, "datetime", width),
    statistics(columns, "vector", width),
    strays.map((line) => clipped(line, width)),
  ].filter(({ length }) => length > 0);
}

export function rowLines(head: readonly Fields[], names: readonly string[], width: number): string[] {
  const all = names.map((name): TableColumn => {
    const right = head.every((row) => typeof (row[name] ?? 0) === "number");
    return { title: name, cells: head.map((row) => cell(row[name])), right, least: 19 };
  });
  const shown = fitting(all, width);
  const rest = all.length - shown.length;
  return [...table(shown, width), ...(rest > 0 ? [`and ${plural(rest, "more column")}`] : [])];
}

export function badRowLines(bad: BadRows | undefined, width: number): string[] {
  if (bad === undefined) return [];
  const rows = bad.first.flatMap(({ reason, raw }) => (raw === undefined ? [reason] : [reason, `  ${raw}`]));
  return [`${badRowsTitle(bad)}:`, ...rows.map((line) => clipped(line, width))];
}

export function profileText({ rows, columns, head }: Profile, width: number, bad?: BadRows): string {
  const size = [`${plural(rows, "row")}, ${plural(columns.length, "column")}`];
  if (columns.length === 0) return page(size, badRowLines(bad, width));
  const first =
    head.length === 0
      ? []
      : [
          `The first ${plural(head.length, "row")}:`,
          ...rowLines(
            head,
            columns.map(({ name }) => name),
            width,
          ),
        ];
  return page(size, ...columnBlocks(columns, width), badRowLines(bad, width), first);
}
