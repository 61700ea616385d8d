import * as Plot from "@observablehq/plot";
import { parseHTML } from "linkedom/worker";
import type { ColumnType } from "../../core/data/column.js";
import { TRAITS } from "../../core/data/column-types.js";
import { figure, measure } from "../format.js";
import type { BarsPicture, HistogramPicture, ScatterPicture } from "../picture.js";
import { plural, shortened, shortenedApart, visible } from "../words.js";
import { html, Markup } from "./markup.js";

// Charts are drawn here, as SVG, so the page runs no script. Their colours are the style sheet's variables.

export const WIDTHS = { card: 250, half: 390, bars: 560, wide: 800 };

const INK = "var(--ink)";
const FAINT = "var(--faint)";
const MARK = "var(--mark)";
export const CHARACTER_WIDTH = 6.8;
export const BAR_HEIGHT = 17;
const MOST_CUTS = 100;

const { document } = parseHTML("<html></html>");
const compact = new Intl.NumberFormat("en-US", { notation: "compact", maximumSignificantDigits: 4 });

export function draw(label: string, options: Plot.PlotOptions): Markup {
  const svg = Plot.plot({ document, className: "chart", ...options });
  svg.querySelector("style")?.remove();
  // Pixels need one decimal. Only tags are touched: users' text lies between them, escaped, and in no attribute.
  const source = svg.outerHTML.replace(/<[^>]+>/g, (tag: string) => tag.replace(/(\.\d)\d{3,}/g, "$1"));
  return html`<div role="img" aria-label="${label}">${new Markup(source)}</div>`;
}

/** Ticks of four digits where those tell them apart, and else in full. */
function numberTicks(values: readonly number[]): (x: number) => string {
  const [low, high] = [Math.min(...values), Math.max(...values)];
  const size = Math.max(-low, high);
  if (high - low < size / 200) return (x) => String(Number(x.toPrecision(15)));
  return (x) => (size >= 1e4 && size < 1e15 ? compact.format(x) : figure(x));
}

function longestTick(values: readonly number[]): number {
  const format = numberTicks(values);
  return Math.max(...values.map((x) => format(Math.round(x)).length));
}

export function axis(type: ColumnType, values: readonly number[], room: number): Plot.ScaleOptions {
  if (TRAITS[type].isTime) return { type: "utc", ticks: Math.floor(room / 65) };
  const [tickFormat, longest] = [numberTicks(values), longestTick(values)];
  return { type: "linear", tickFormat, ticks: Math.max(1, Math.floor(room / Math.max(55, 11 * longest))) };
}

export function histogramChart(picture: HistogramPicture, label: string, width: number): Markup {
  const { histogram, type, bounds } = picture;
  const { counts } = histogram;
  const isPoint = histogram.edges[0] === histogram.edges[1];
  const edges = isPoint ? [histogram.edges[0] - 0.5, histogram.edges[0] + 0.5] : histogram.edges;
  const [first, last] = [edges[0], edges[counts.length]];
  // A line that lies a little way off widens the chart. One that lies far off is named only in the caption.
  const reach = (last - first) * (bounds ? 0.75 : 0.25);
  const near = (bounds ?? picture.cuts ?? []).filter((x) => x >= first - reach && x <= last + reach);
  const cuts = near.length > MOST_CUTS ? [] : near;
  const margin = bounds ? (last - first) / 20 : 0;
  const [low, high] = [Math.min(first, ...cuts.map((x) => x - margin)), Math.max(last, ...cuts.map((x) => x + margin))];
  const outside = bounds
    ? [
        [low, Math.min(bounds[0], high)],
        [Math.max(bounds[1], low), high],
      ].filter(([a, b]) => a < b)
    : [];
  const byValue = TRAITS[type].isNumeric && edges[1] - edges[0] === 1 && Math.abs(first % 1) === 0.5;
  const range = (i: number): string =>
    byValue || isPoint ? measure(edges[i] + 0.5, type) : `${measure(edges[i], type)} to ${measure(edges[i + 1], type)}`;
  const bins = counts.flatMap((count, i) =>
    count > 0 ? [{ count, x1: edges[i], x2: edges[i + 1], title: `${range(i)}: ${plural(count, "row")}` }] : [],
  );
  const x = axis(type, [low, high], width);
  if (byValue && high - low <= 8) x.ticks = counts.map((_, i) => edges[i] + 0.5);
  // Half of a tick's label may stand out at either end.
  const overhang = TRAITS[type].isTime ? 14 : Math.max(14, (CHARACTER_WIDTH * longestTick([low, high])) / 2 - 10);
  const isCard = width === WIDTHS.card;
  return draw(label, {
    width,
    height: isCard ? 104 : 160,
    marginTop: 6,
    marginBottom: TRAITS[type].isTime ? 32 : 20,
    marginLeft: Math.max(overhang, isCard ? 0 : 38),
    marginRight: overhang,
    x: { ...x, domain: [low, high], label: null, tickSize: 3 },
    y: {
      axis: isCard ? null : "left",
      ticks: 3,
      tickFormat: (y) => (Number.isInteger(y) ? compact.format(y) : ""),
      tickSize: 0,
      label: null,
      grid: !isCard,
    },
    marks: [
      Plot.rectX(outside, { x1: "0", x2: "1", fill: MARK, fillOpacity: 0.14 }),
      Plot.rectY(bins, {
        x1: "x1",
        x2: "x2",
        y: "count",
        fill: INK,
        fillOpacity: cuts.length > 0 ? 0.6 : 1,
        title: "title",
        insetLeft: 0.5,
        insetRight: 0.5,
        insetTop: -0.6,
      }),
      Plot.ruleY([0], { stroke: FAINT }),
      Plot.ruleX(cuts, { stroke: MARK, strokeWidth: 1.5 }),
    ],
  });
}

export function barChart({ bars, mark }: BarsPicture, label: string, width: number): Markup {
  const most = Math.floor((0.45 * width) / CHARACTER_WIDTH);
  const rows = bars.map((bar, place) => ({
    ...bar,
    place,
    label: visible(bar.label),
    text: bar.text ?? figure(bar.value),
  }));
  const labels = shortenedApart(
    rows.map((row) => row.label),
    most,
  );
  const room = (texts: readonly string[]): number =>
    10 + CHARACTER_WIDTH * Math.max(...texts.map(({ length }) => length));
  const values = [0, mark ?? 0, ...rows.map(({ value }) => value)];
  const [low, high] = [Math.min(...values), Math.max(...values)];
  return draw(label, {
    width,
    height: BAR_HEIGHT * rows.length + 4,
    margin: 2,
    marginLeft: room(labels) + 6,
    marginRight: room(rows.map(({ text }) => text)),
    x: { axis: null, domain: [low, high > low ? high : 1] },
    y: { type: "band", label: null, tickSize: 0, tickFormat: (place) => labels[place], padding: 0.22, round: false },
    marks: [
      Plot.barX(rows, {
        x: "value",
        y: "place",
        fill: ({ faint }) => (faint ? FAINT : INK),
        title: (row) => `${row.label}: ${row.text}`,
      }),
      Plot.text(rows, { y: "place", text: "text", frameAnchor: "right", textAnchor: "start", dx: 6 }),
      Plot.ruleX(mark === undefined ? [] : [mark], { stroke: MARK, strokeWidth: 1.5 }),
    ],
  });
}

export function scatterChart({ x, y, points, lines, cuts }: ScatterPicture, label: string, width: number): Markup {
  const all = [...points, ...lines.flat()];
  const ys = all.map((point) => point[1]);
  const tickFormat = numberTicks(ys);
  return draw(label, {
    width,
    height: 280,
    marginTop: 24,
    marginLeft: 16 + CHARACTER_WIDTH * Math.max(4, longestTick(ys)),
    marginBottom: TRAITS[x.type].isTime ? 44 : 36,
    x: {
      ...axis(
        x.type,
        all.map((point) => point[0]),
        width,
      ),
      label: shortened(visible(x.name), 60),
      tickSize: 3,
      inset: 4,
    },
    y: { label: shortened(visible(y), 60), ticks: 5, tickFormat, tickSize: 0, grid: true, inset: 4 },
    marks: [
      Plot.ruleX(cuts.length > MOST_CUTS ? [] : cuts, { stroke: FAINT, strokeDasharray: "3 3" }),
      Plot.dot(points, { r: 1.7, fill: INK, fillOpacity: points.length > 300 ? 0.45 : 0.9 }),
      ...lines.map((line) => Plot.line(line, { stroke: MARK, strokeWidth: 2 })),
    ],
  });
}
