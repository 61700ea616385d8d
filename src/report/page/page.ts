import { type BadRows, badRowsTitle } from "../bad-rows.js";
import type { Drift } from "../drift/comparison.js";
import type { Report } from "../gather.js";
import type { Profile } from "../taps.js";
import { grouped, listed } from "../words.js";
import { changes } from "./changes.js";
import { cards, columnTable, MOST_CARDS, rowTable } from "./columns.js";
import { driftSection, driftTotals } from "./drift.js";
import { type Content, html, type Markup } from "./markup.js";
import { stepSection } from "./steps.js";
import { STYLE } from "./style.js";

/** The browser is told to fetch nothing and run nothing, whatever the page holds. */
const POLICY = "default-src 'none'; style-src 'unsafe-inline'";

function totals({ input, output, steps, tally }: Report): string[][] {
  const change = (before: number, after: number): string =>
    before === after ? grouped(before) : `${grouped(before)} → ${grouped(after)}`;
  const counts = {
    steps: steps.length,
    dropped: tally.dropped,
    added: tally.added,
    "skipped as bad": tally.rejected,
    late: tally.late,
    "non-finite results": tally.nonFinite,
  };
  return [
    ["rows", change(tally.rowsIn, output.rows)],
    ["columns", change(input.columns.length, output.columns.length)],
    ...Object.entries(counts).flatMap(([term, count]) => (count > 0 ? [[term, grouped(count)]] : [])),
  ];
}

function firstRows(title: string, { head, columns }: Profile): Content {
  return (
    head.length > 0 &&
    html`<h2>${title}</h2>${rowTable(
      head,
      columns.map(({ name }) => name),
    )}`
  );
}

function badRows(bad: BadRows): Markup {
  const entries = bad.first.map(
    ({ reason, raw }) => html`<p>${reason}</p>${raw && html`<p class="note"><code>${raw}</code></p>`}`,
  );
  return html`<h2>${badRowsTitle(bad)}</h2>${entries}`;
}

function dataAlone({ input }: Report): Markup {
  const isPartial = input.columns.length > MOST_CARDS;
  return html`<h2>Columns</h2>${cards(input.columns)}
    ${isPartial && html`<p class="note">The charts stop after ${MOST_CARDS} columns. The table has them all.</p>`}
    ${columnTable(input.columns, "column", isPartial)}${firstRows("First rows", input)}`;
}

function withSteps(report: Report): Markup {
  const caveat = "The steps went on learning as the rows came. This is what they knew at the end.";
  return html`<h2>Columns, <span class="key before">before</span> and <span class="key after">after</span></h2>
    ${changes(report)}
    <h2 id="steps">Steps</h2>${report.online && html`<p class="note">${caveat}</p>`}
    ${report.steps.map(stepSection)}
    ${firstRows("First rows in", report.input)}${firstRows("First rows out", report.output)}`;
}

/** One HTML document, which needs nothing else. */
function page(title: string, entries: readonly (readonly string[])[], main: Content, footer: string): string {
  const figures = entries.map(([term, text]) => html`<div><dt>${term}</dt><dd>${text}</dd></div>`);
  return html`<!doctype html>
    <html lang="en">
    <head>
    <meta charset="utf-8">
    <meta http-equiv="Content-Security-Policy" content="${POLICY}">
    <meta name="viewport" content="width=device-width, initial-scale=1">
    <title>${title} · fe-stream profile</title>
    <style>${STYLE}</style>
    </head>
    <body>
    <header class="top"><div><p class="note">fe-stream profile</p><h1>${title}</h1></div><dl class="totals">${figures}</dl></header>
    <main>
    ${main}
    </main>
    <footer class="note">${footer}</footer>
    </body>
    </html>
  `.source;
}

export function reportPage(report: Report, title: string, bad?: BadRows): string {
  const { lateColumns, steps } = report;
  const main = html`${lateColumns.length > 0 && html`<p class="warning">These columns came after the warm-up, and are left out: ${listed(lateColumns, 12)}. Pass --warmup all to see them.</p>`}
    ${steps.length === 0 ? dataAlone(report) : withSteps(report)}
    ${bad && badRows(bad)}`;
  const footer =
    "Times are in UTC. Where a distinct count has a ~, it is an estimate, and so are that column's quantiles and chart.";
  return page(title, totals(report), main, footer);
}

export function driftPage(drift: Drift, title: string, bad?: BadRows): string {
  const footer =
    "Charts show shares of the values that are no gap. A histogram leaves out the outer hundredth at each end.";
  return page(title, driftTotals(drift), [driftSection(drift), bad && badRows(bad)], footer);
}
