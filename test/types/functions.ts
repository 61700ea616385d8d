// Steps that are functions of a row.
import { filterRows, mapRows, Pipeline, pipelineFor, standardScaler } from "fe-stream";
import { expectTypeOf } from "vitest";
import type { Event } from "./event.js";

new Pipeline([mapRows((row) => ({ pace: row.delay / row.distance })), filterRows((row) => row.pace < 1)]);
new Pipeline<Event>([
  mapRows((row) => {
    expectTypeOf(row).toEqualTypeOf<Event>();
    return { pace: row.delay / 2 };
  }),
  filterRows((row) => expectTypeOf(row.delay).toEqualTypeOf<number>() && row.pace < 1),
  filterRows((row: { pace: number }) => row.pace < 1),
  standardScaler({ columns: "pace" }),
]);
// @ts-expect-error: no such column
new Pipeline<Event>([mapRows((row) => ({ pace: row.dealy }))]);
expectTypeOf(new Pipeline<Event>([mapRows(() => ({ delay: "late" }))]).finish()[0].delay).toBeUnknown();

const paced = pipelineFor<Event>()
  .step(mapRows((row) => ({ pace: row.delay / 2, city: row.city.length })))
  .step(filterRows((row) => row.pace < row.city))
  .step(mapRows((row) => (row.pace > 0 ? { late: row.pace > 1 } : null)));
const [row] = paced.build().finish();
expectTypeOf(row.pace).toEqualTypeOf<number>();
expectTypeOf(row.city).toEqualTypeOf<number>();
expectTypeOf(row.late).toEqualTypeOf<boolean | null>();
// @ts-expect-error: no such column
paced.step(filterRows((row) => row.paec < 1));
