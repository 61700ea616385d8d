// All that an operator needs of the core.
export type { Column, ColumnType, NumberColumn, Output, TextColumn, Value, ValueColumn } from "../data/column.js";
export { valueText } from "../data/column.js";
export { holdsNumbers, holdsText, isUntyped, TRAITS } from "../data/column-types.js";
export { quote } from "../errors.js";
export * from "../expressions/bind.js";
export type { Local } from "../expressions/columns.js";
export * from "../expressions/options.js";
export { Box } from "../state/box.js";
export { milliseconds, TIME_UNITS } from "../time/duration.js";
export type * from "./context.js";
export * from "./estimate.js";
export * from "./kernels.js";
export * from "./named-columns.js";
export { defineOperator, type Options } from "./operator.js";
export * from "./options.js";
export * from "./sample.js";
export { Streak } from "./streak.js";
export * from "./values.js";
