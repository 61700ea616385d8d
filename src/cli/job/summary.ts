import { explainRejection, type Rejection } from "../../core/errors.js";
import type { Summary } from "../../core/run/journal.js";
import { grouped, plural } from "../../report/words.js";

/** The closing line, if anything happened that a user should know of. */
export function summaryLine(
  summary: Summary,
  escapedFormulas: number = 0,
  firstRejection?: Rejection,
): string | undefined {
  const { rowsIn, rowsOut, dropped, added, absorbed, rejected, evicted, nonFinite, late, unkeyed, unknown } = summary;
  const { unmatched } = summary;
  if (rejected + evicted + nonFinite + late + unkeyed + unknown + unmatched + escapedFormulas === 0) return undefined;
  const counts: [number, string][] = [
    [dropped, "dropped"],
    [absorbed, "taken into windows or as labels"],
    [absorbed > 0 ? 0 : added, "added"],
    [rejected, "skipped as bad"],
    [late, "late"],
    [unmatched, `label${unmatched === 1 ? "" : "s"} for no row that waits`],
    [unkeyed, "with no key"],
    [unknown, `value${unknown === 1 ? "" : "s"} unknown to the model`],
    [evicted, "keys or categories evicted"],
    [nonFinite, "non-finite results left as gaps"],
    [escapedFormulas, "spreadsheet formulas escaped with '"],
  ];
  const notable = counts.filter(([count]) => count > 0).map(([count, what]) => `, ${grouped(count)} ${what}`);
  const first = firstRejection === undefined ? "" : ` The first bad row: ${explainRejection(firstRejection)}.`;
  return `${plural(rowsIn, "row")} in, ${grouped(rowsOut)} out${notable.join("")}.${first}`;
}
