import type { Column, InputColumn } from "../data/column.js";
import type { Intake } from "../input/intake.js";
import { findColumn } from "../input/match-columns.js";
import type { LabelQueue } from "../labels/label-queue.js";
import type { Settings } from "../spec/settings.js";
import type { Frame } from "./frame.js";
import type { Journal } from "./journal.js";

/** The columns between two steps, and what the earlier steps have settled about them. */
export interface Schema {
  readonly columns: readonly Column[];
  /** Columns that turn up after the warm-up are passed on. */
  readonly open: boolean;
  readonly target: string | undefined;
  /** Objects come out as `{features, target}` pairs. */
  readonly paired?: boolean | undefined;
  readonly key: readonly string[];
  readonly time: string | undefined;
  /** The first step whose learning decides which rows get this far. */
  readonly filteredBy: string | undefined;
  /** Some earlier step holds rows back, so warm-up rows may arrive after the warm-up. */
  readonly delayed: boolean;
}

/** What all the steps of one pipeline share. */
export interface Environment {
  readonly settings: Settings;
  readonly wholeInput: boolean;
  readonly intake: Intake;
  readonly frame: Frame;
  readonly journal: Journal;
  /** Where labels come late. */
  labels?: LabelQueue;
}

export function inputSchema(inputs: readonly InputColumn[], settings: Settings): Schema {
  const { target, key = [], time, labelId, labelTime } = settings;
  const ofLabels = [labelId, labelTime].map((name) => name && findColumn(inputs, name));
  const columns = inputs.map((store) => {
    const { name, path, type, supplied, reserved } = store;
    return { name, path, type, supplied, reserved: ofLabels.includes(store) || reserved, store };
  });
  return { columns, open: true, target, key, time, filteredBy: undefined, delayed: false };
}
