import type { BadRows } from "../../report/bad-rows.js";
import { type Drift, verdictOf } from "../../report/drift/comparison.js";
import { gapsText, LEGEND, notComparedText, psiText, unseenText } from "../../report/drift/wording.js";
import { plural } from "../../report/words.js";
import { page } from "../help/layout.js";
import { badRowLines } from "./profile-text.js";
import { clipped, table } from "./table.js";

export function driftText(drift: Drift, width: number, bad?: BadRows): string {
  const { rows, reference, columns } = drift;
  const lines = table(
    [
      { title: "column", cells: columns.map(({ name }) => name), least: 14 },
      { title: "type", cells: columns.map(({ type }) => type) },
      { title: "PSI", cells: columns.map(psiText), right: true },
      { title: "", cells: columns.map(verdictOf) },
      { title: "gaps", cells: columns.map(gapsText) },
      { title: "unseen values", cells: columns.map((column) => unseenText(column, rows)), least: 18 },
    ],
    width,
  );
  const notes = [notComparedText(drift) ?? [], LEGEND].flat().map((line) => clipped(line, Math.max(width, 100)));
  const title = clipped(`${plural(rows, "row")} against ${plural(reference.rows, "row")} of ${reference.name}`, width);
  return page([title], lines, notes, badRowLines(bad, width));
}
