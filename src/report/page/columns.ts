import { hasNumbers } from "../../../operators/inspection/column-summary.js";
import { TRAITS } from "../../core/data/column-types.js";
import { cell, distinctCount, instant, measure, percent, strayNote } from "../format.js";
import { frequencyBars } from "../painters.js";
import { type Fields, hasSpread } from "../shapes.js";
import type { NamedProfile } from "../taps.js";
import { grouped, plural, shortened, shortenedApart } from "../words.js";
import { barChart, histogramChart, WIDTHS } from "./charts.js";
import { type Content, html, type Markup } from "./markup.js";

/** More would make the page slow to draw and to open. The table has every column. */
export const MOST_CARDS = 240;
const CARD_BARS = 6;
const MOST_HEAD_COLUMNS = 200;

function chartOf(column: NamedProfile): Content {
  const { name, type, count } = column;
  if (hasSpread(column))
    return histogramChart(
      { kind: "histogram", histogram: column.histogram, type },
      `Histogram of ${name}`,
      WIDTHS.card,
    );
  const bars = frequencyBars(column).slice(0, CARD_BARS);
  if (bars.length > 0 && (column.distinct < count || count === 1))
    return barChart({ kind: "bars", bars }, `Commonest values of ${name}`, WIDTHS.card);
  if (count === 0) return html`<p class="note">No values.</p>`;
  if (bars.length === 0) return html`<p class="note">No value is common.</p>`;
  const examples = shortenedApart(
    bars.slice(0, 3).map(({ label }) => label),
    30,
  );
  return html`<p class="note">All values differ, such as ${examples.join(", ")}.</p>`;
}

function figuresOf(column: NamedProfile): [term: string, text: string][] {
  const { type, count, missing } = column;
  const counts: [string, string][] = [
    ["gaps", missing === 0 ? "none" : percent(missing, missing + count)],
    ["distinct", distinctCount(column)],
  ];
  if (!hasNumbers(column)) return counts;
  const { min, max, mean, std, quantiles } = column;
  const figures = TRAITS[type].isTime ? { min, max } : { min, max, median: quantiles.p50, mean, std };
  const toMinute = (x: number): string => instant(x).slice(0, 16);
  return [
    ...counts,
    ...Object.entries(figures).map(([term, x]): [string, string] => [
      term,
      TRAITS[type].isTime ? toMinute(x) : measure(x, type),
    ]),
  ];
}

/** One column: its chart and its figures. `tag` says what became of it, or where it came from. */
export function card(column: NamedProfile, tag?: Content, isOutput: boolean = false): Markup {
  const { name, type, histogram, count } = column;
  const beyond = histogram ? histogram.below + histogram.above : 0;
  const strays = strayNote(column);
  const isLong = (term: string, text: string): boolean =>
    text.length > 11 || (TRAITS[type].isTime && /min|max/.test(term));
  return html`<article class="card ${isOutput ? "after" : "before"}">
    <header><h3 title="${name}">${name}</h3><span class="type">${TRAITS[type].isVector ? "vector's non-zeros" : type}</span></header>
    <div class="plot">${chartOf(column)}</div>
    <dl>${figuresOf(column).map(([term, text]) => html`<div${isLong(term, text) && html` class="long"`}><dt>${term}</dt><dd>${text}</dd></div>`)}
    ${beyond > 0 && html`<div title="${plural(beyond, "value")} too far out to draw"><dt>off chart</dt><dd>${percent(beyond, count)}</dd></div>`}</dl>
    ${strays && html`<p class="warning">${strays}</p>`}${tag && html`<p class="tag">${tag}</p>`}
  </article>`;
}

export function cards(columns: readonly NamedProfile[]): Markup {
  return html`<div class="cards">${columns.slice(0, MOST_CARDS).map((column) => card(column))}</div>`;
}

export function table(
  titles: readonly string[],
  rows: readonly (readonly Content[])[],
  isFigure: (i: number) => boolean,
): Markup {
  const align = (i: number): Content => isFigure(i) && html` class="figure"`;
  return html`<div class="scroll" tabindex="0"><table>
    <thead><tr>${titles.map((title, i) => html`<th${align(i)}>${title}</th>`)}</tr></thead>
    <tbody>${rows.map((row) => html`<tr>${row.map((text, i) => html`<td${align(i)}>${text}</td>`)}</tr>`)}</tbody>
  </table></div>`;
}

/** Every column in a row of its own. It is open if `isPartial` says that the cards left some out. */
export function columnTable(columns: readonly NamedProfile[], what: string, isPartial: boolean): Markup {
  const titles = ["column", "type", "gaps", "distinct", "min", "p25", "median", "p75", "max", "commonest"];
  const rows = columns.map((column) => {
    const { name, type, missing, min, max, quantiles } = column;
    const figures = [min, quantiles?.p25, quantiles?.p50, quantiles?.p75, max];
    const bars = frequencyBars(column).slice(0, 3);
    const common = shortenedApart(
      bars.map(({ label }) => label),
      24,
    ).map((label, i) => `${label} (${bars[i].text})`);
    return [
      name,
      type,
      grouped(missing),
      distinctCount(column),
      ...figures.map((x) => x !== undefined && measure(x, type)),
      common.join(", "),
    ];
  });
  return html`<details${isPartial && " open"}><summary>All ${plural(columns.length, what)} as a table</summary>
    ${table(titles, rows, (i) => i >= 2 && i <= 8)}</details>`;
}

export function rowTable(head: readonly Fields[], all: readonly string[]): Markup {
  const columns = all.slice(0, MOST_HEAD_COLUMNS);
  const rows = head.map((row) => columns.map((name) => shortened(cell(row[name]), 60)));
  const figures = columns.map((name) => head.every((row) => typeof (row[name] ?? 0) === "number"));
  return html`${table(columns, rows, (i) => figures[i])}
    ${all.length > columns.length && html`<p class="note">The first ${columns.length} of ${plural(all.length, "column")}.</p>`}`;
}
