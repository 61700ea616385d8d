import { CellReader } from "../data/cell-reader.js";
import type { InputColumn } from "../data/column.js";
import { Intake } from "../input/intake.js";
import { Frame } from "./frame.js";
import type { Environment } from "./schema.js";

export type Setting = Pick<Environment, "settings" | "wholeInput" | "journal">;

export function environmentFor(setting: Setting, columns: readonly InputColumn[]): Environment {
  const { nullValues, dateFormat } = setting.settings;
  const inputs = columns.map((column) => ({ ...column, format: dateFormat }));
  return { ...setting, intake: new Intake(inputs, new CellReader(nullValues)), frame: new Frame() };
}
