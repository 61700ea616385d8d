import { RowBatch, Shape } from "../data/batch.js";
import { CellReader } from "../data/cell-reader.js";
import { Layout, type Sink } from "../data/layout.js";
import { explainRejection, PipelineError, type Rejection } from "../errors.js";

const SHAPE = /* @__PURE__ */ new Shape([["error"]], { typed: true, fixed: false, unit: "row" });
const FIRST_ROW = /* @__PURE__ */ new Int32Array(1);
let layout: Layout | undefined;

/** Refuses an output that has no room for `{"error": ...}`. */
export function checkTakesErrors(sink: Sink): void {
  if (sink.form?.()?.fixesColumns)
    throw new PipelineError("--on-error report writes a JSON object in a bad row's place, so pass --to ndjson.");
}

/** Writes why a row was bad, where the row would have stood. */
export function writeError(sink: Sink, rejection: Rejection): void {
  checkTakesErrors(sink);
  const column = { name: "error", path: ["error"], type: "text", output: undefined, at: 0, late: false } as const;
  layout ??= new Layout([column], new CellReader());
  const { line, raw } = rejection;
  sink.write(layout, new RowBatch([{ shape: SHAPE, cells: [explainRejection(rejection)], line, raw }]), FIRST_ROW, 1);
}
