import * as is from "../../stats/forms.js";
import { Shape } from "../data/batch.js";
import type { HeldRow } from "./context.js";

/** The form of a held row in saved history. */
export const isHeldRow = is.record<HeldRow>(
  {
    shape: (shape) => shape instanceof Shape,
    cells: is.list(is.anything),
    line: is.finite,
    raw: is.optional(is.text),
    values: is.list(is.optional(is.present)),
    number: is.count,
    role: is.count,
    isCopy: is.optional(is.flag),
  },
  ({ shape, cells }) => cells.length === shape.names.length,
);
