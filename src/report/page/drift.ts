import { type ColumnDrift, type Drift, verdictOf } from "../drift/comparison.js";
import { gapsText, LEGEND, notComparedText, psiText, unseenText } from "../drift/wording.js";
import { grouped } from "../words.js";
import { MOST_CARDS, table } from "./columns.js";
import { type Content, html, type Markup } from "./markup.js";
import { overlayChart } from "./overlay-chart.js";

function chartOf({ name, distribution, type }: ColumnDrift): Content {
  if (distribution !== undefined) return overlayChart(distribution, `${name}, in the reference and now`);
  return html`<p class="note">${type === "text" ? "No value is common." : "Only its gaps are compared."}</p>`;
}

function card(column: ColumnDrift, rows: number): Markup {
  const verdict = verdictOf(column);
  const unseen = unseenText(column, rows);
  return html`<article class="card">
    <header><h3 title="${column.name}">${column.name}</h3><span class="verdict ${verdict}">${verdict}</span></header>
    <div class="plot">${chartOf(column)}</div>
    <dl><div><dt>PSI</dt><dd>${psiText(column)}</dd></div><div><dt>gaps</dt><dd>${gapsText(column).replace(/^-$/, "none")}</dd></div></dl>
    ${column.unseen !== undefined && column.unseen.count > 0 && html`<p class="warning">Unseen in ${unseen}</p>`}
  </article>`;
}

export function driftTotals({ rows, reference, columns }: Drift): [term: string, text: string][] {
  const shifted = columns.filter((column) => ["shifted", "absent"].includes(verdictOf(column))).length;
  return [
    ["rows", grouped(rows)],
    ["rows of reference", grouped(reference.rows)],
    ["columns shifted", `${grouped(shifted)} of ${grouped(columns.length)}`],
  ];
}

export function driftSection(drift: Drift): Markup {
  const { columns, rows, reference } = drift;
  const lines = columns.map((column) => [
    column.name,
    column.type,
    psiText(column),
    verdictOf(column),
    gapsText(column),
    unseenText(column, rows),
  ]);
  return html`<h2>Columns, <span class="key before">in ${reference.name}</span> and <span class="key now">now</span></h2>
    <p class="note">${LEGEND} ${notComparedText(drift)}</p>
    <div class="cards">${columns.slice(0, MOST_CARDS).map((column) => card(column, rows))}</div>
    <details${columns.length > MOST_CARDS && " open"}><summary>All columns as a table</summary>
    ${table(["column", "type", "PSI", "", "gaps", "unseen values"], lines, (i) => i === 2)}</details>`;
}
