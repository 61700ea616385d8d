import { LF } from "../ascii.js";
import { type ByteBatch, viewOf } from "../spans/byte-batch.js";
import { type ByteBuffer, move } from "./byte-buffer.js";
import type { CsvField, CsvPlan } from "./csv-plan.js";
import type { CsvSpans } from "./csv-spans.js";
import { NUMBER_ROOM } from "./number-writer.js";

/**
 * Writes rows of two fields or more from the input's bytes, neighbouring cells in one move. The position stays in a
 * local; a cell that cannot be copied, or does not fit, is left to its field, which also makes the buffer grow.
 */
export function copyCsvRows(
  out: ByteBuffer,
  { fields, leaders }: CsvPlan,
  spans: CsvSpans,
  batch: ByteBatch,
  rows: Readonly<Int32Array>,
  count: number,
): void {
  const allStand = spans.allStand(batch);
  if (allStand && batch.isBare) {
    copyBareRows(out, leaders, batch, rows, count);
    return;
  }
  const { starts, ends } = batch;
  const width = batch.width | 0;
  const separator = spans.separator | 0;
  const source = viewOf(batch.bytes);
  const joins = batch.separator === separator;
  let { view } = out;
  let limit = out.limit | 0;
  let at = out.size | 0;
  for (let i = 0; i < count; i++) {
    const row = rows[i];
    for (let f = 0; f < fields.length; f++) {
      const field = fields[f];
      const first = row * width + field.at;
      let end = -1;
      if (!field.keepsInput(row)) {
        if (field.numbers !== undefined && at + NUMBER_ROOM < limit) end = field.numbers.put(out, at, row) | 0;
      } else if (field.copies && (allStand || spans.stands(batch, first))) {
        const stop = joins ? first + field.run : first;
        let last = first;
        while (last < stop && starts[last + 1] === ends[last] + 1 && (allStand || spans.stands(batch, last + 1)))
          last++;
        const start = starts[first];
        const length = ends[last] - start;
        if (at + length < limit) {
          move(view, at, source, start, length);
          end = at + length;
          f += last - first;
        }
      }
      if (end < 0) {
        out.size = at;
        field.write(out, batch, row);
        out.reserve(NUMBER_ROOM);
        view = out.view;
        limit = out.limit | 0;
        end = out.size | 0;
      }
      view.setUint8(end, separator);
      at = end + 1;
    }
    view.setUint8(at - 1, LF);
  }
  out.size = at;
}

/** The same for the commonest batches, where no cell has to be looked at: each run of fields is one span of the input. */
function copyBareRows(
  out: ByteBuffer,
  leaders: readonly CsvField[],
  batch: ByteBatch,
  rows: Readonly<Int32Array>,
  count: number,
): void {
  const { starts, ends } = batch;
  const width = batch.width | 0;
  const separator = (batch.separator ?? 0) | 0;
  const source = viewOf(batch.bytes);
  let { view } = out;
  let limit = (out.limit - NUMBER_ROOM) | 0;
  let at = out.size | 0;
  for (let i = 0; i < count; i++) {
    const row = rows[i];
    for (let f = 0; f < leaders.length; f++) {
      const field = leaders[f];
      const { numbers, span } = field;
      let end = -1;
      if (span === 0 && !field.keepsInput(row)) {
        if (numbers !== undefined && at < limit) end = numbers.put(out, at, row) | 0;
      } else if (span > 0 || field.copies) {
        const first = row * width + field.at;
        const start = starts[first];
        const length = ends[span > 0 ? first + span - 1 : first] - start;
        if (at + length > limit) {
          out.size = at;
          out.reserve(length + NUMBER_ROOM);
          view = out.view;
          limit = (out.limit - NUMBER_ROOM) | 0;
        }
        move(view, at, source, start, length);
        end = at + length;
      }
      if (end < 0) {
        out.size = at;
        field.write(out, batch, row);
        out.reserve(NUMBER_ROOM);
        view = out.view;
        limit = (out.limit - NUMBER_ROOM) | 0;
        end = out.size | 0;
      }
      view.setUint8(end, separator);
      at = end + 1;
    }
    view.setUint8(at - 1, LF);
  }
  out.size = at;
}
