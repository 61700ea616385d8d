import * as Plot from "@observablehq/plot";
import type { Overlay, Pair } from "../drift/tallies.js";
import { figure, percent } from "../format.js";
import { shortenedApart, visible } from "../words.js";
import { axis, BAR_HEIGHT, CHARACTER_WIDTH, draw, WIDTHS } from "./charts.js";
import type { Markup } from "./markup.js";

const REFERENCE = { fill: "var(--before)", fillOpacity: 0.45 };
const NOW = "var(--mark)";

const change = (shares: Pair): string => shares.map((share) => percent(share, 1)).join(" → ");

/** The reference as wide pale bars, and the present as narrow ones within them. */
function bars(overlay: Extract<Overlay, { kind: "bars" }>, label: string): Markup {
  const labels = shortenedApart(
    overlay.bars.map((bar) => visible(bar.label)),
    11,
  );
  const rows = overlay.bars.map(({ label: name, shares }, place) => ({
    place,
    shares,
    text: change(shares),
    title: `${visible(name)}: ${change(shares)}`,
  }));
  const room = (texts: readonly string[]): number =>
    8 + CHARACTER_WIDTH * Math.max(...texts.map(({ length }) => length));
  return draw(label, {
    width: WIDTHS.card,
    height: BAR_HEIGHT * rows.length + 4,
    margin: 2,
    marginLeft: room(labels) + 4,
    marginRight: room(rows.map(({ text }) => text)),
    x: { axis: null },
    y: { type: "band", label: null, tickSize: 0, tickFormat: (place) => labels[place], padding: 0.18, round: false },
    marks: [
      Plot.barX(rows, { x: ({ shares }) => shares[0], y: "place", title: "title", ...REFERENCE }),
      Plot.barX(rows, {
        x: ({ shares }) => shares[1],
        y: "place",
        title: "title",
        fill: NOW,
        insetTop: 4.5,
        insetBottom: 4.5,
      }),
      Plot.text(rows, { y: "place", text: "text", frameAnchor: "right", textAnchor: "start", dx: 6 }),
    ],
  });
}

/** The reference filled, and the present as an outline over it. */
function histogram({ edges, shares }: Extract<Overlay, { kind: "histogram" }>, label: string): Markup {
  const bins = shares.map((pair, i) => ({
    x1: edges[i],
    x2: edges[i + 1],
    y: pair[0],
    title: `${figure(edges[i])} to ${figure(edges[i + 1])}: ${change(pair)}`,
  }));
  const domain = [edges[0], edges[shares.length]];
  const outline = [
    [domain[0], 0],
    ...bins.flatMap(({ x1, x2 }, i) => [x1, x2].map((x) => [x, shares[i][1]])),
    [domain[1], 0],
  ];
  return draw(label, {
    width: WIDTHS.card,
    height: 124,
    marginTop: 6,
    marginBottom: 20,
    marginLeft: 14,
    marginRight: 14,
    x: { ...axis("number", domain, WIDTHS.card), domain, label: null, tickSize: 3 },
    y: { axis: null },
    marks: [
      Plot.rectY(bins, { x1: "x1", x2: "x2", y: "y", title: "title", ...REFERENCE }),
      Plot.line(outline, { stroke: NOW, strokeWidth: 1.75, fill: NOW, fillOpacity: 0.12, pointerEvents: "none" }),
      Plot.ruleY([0], { stroke: "var(--faint)" }),
    ],
  });
}

/** Two distributions, drawn over each other. */
export function overlayChart(overlay: Overlay, label: string): Markup {
  return overlay.kind === "bars" ? bars(overlay, label) : histogram(overlay, label);
}
