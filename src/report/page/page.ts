import { type BadRows, badRowsTitle } from "../bad-rows.js";
import type { Report } from "../gather.js";
import type { Profile } from "../taps.js";
import { grouped, listed } from "../words.js";
import { changes } from "./changes.js";
import { cards, columnTable, MOST_CARDS, rowTable } from "./columns.js";
import { type Content, html, type Markup } from "./markup.js";
import { stepSection } from "./steps.js";
import { STYLE } from "./style.js";

/** The browser is told to fetch nothing and run nothing, whatever the page holds. */
const POLICY = "default-src 'none'; style-src 'unsafe-inline'";

function totals({ input, output, steps, tally }: Report): Markup {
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
  const entries = [
    ["rows", change(tally.rowsIn, output.rows)],
    ["columns", change(input.columns.length, output.columns.length)],
    ...Object.entries(counts).flatMap(([term, count]) => (count > 0 ? [[term, grouped(count)]] : [])),
  ];
  return html`<dl class="totals">${entries.map(([term, text]) => html`<div><dt>${term}</dt><dd>${text}</dd></div>`)}</dl>`;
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

/** The report as one HTML document, which needs nothing else. */
export function reportPage(report: Report, title: string, bad?: BadRows): string {
  const { lateColumns, steps } = report;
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
    <header class="top"><div><p class="note">fe-stream profile</p><h1>${title}</h1></div>${totals(report)}</header>
    <main>
    ${lateColumns.length > 0 && html`<p class="warning">These columns came after the warm-up, and are left out: ${listed(lateColumns, 12)}. Pass --warmup all to see them.</p>`}
    ${steps.length === 0 ? dataAlone(report) : withSteps(report)}
    ${bad && badRows(bad)}
    </main>
    <footer class="note">Times are in UTC. Where a distinct count has a ~, it is an estimate, and so are that column's quantiles and chart.</footer>
    </body>
    </html>
  `.source;
}
